//! A plugin cannot disturb the conversation with its host.

use crate::support::{Folder, HASTY_CC, repo};

#[test]
#[ignore = "takes seconds"]
fn meddling_with_descriptors_the_environment_or_forks_changes_no_verdict() {
    let folder = Folder::new();
    folder.plugin("meddling", &[]);
    folder.compile("cc", &["-c", &repo("runner/tests/plugins/meddling.c")]);
    let check = |how: &str, when: &str| {
        // Behind the relay, an object differs from a library only in how it is loaded.
        let far_object = if when == "call" { "" } else { "meddling.o,run-with=env" };
        let targets = format!("meddling.so meddling.o meddling.so,run-with=env {far_object}");
        folder.shell(&format!(
            "{HASTY_CC} HOW={how} WHEN={when} idct-runner check {targets} --init setup --profile quick.json --no-warnings --format json"
        ))
    };
    let quiet = check("nothing", "never").exits(0).json()["targets"][0]["output_sha256"].take();
    for (how, when) in [
        ("close", "load"),
        ("close", "call"),
        ("write", "load"),
        ("write", "call"),
        ("clear", "load"),
        ("fork", "load"),
        ("fork", "init"),
        ("fork", "call"),
        ("fork-and-wait", "call"),
        ("clone", "call"),
    ] {
        for target in check(how, when).exits(0).json()["targets"].as_array().unwrap() {
            assert_eq!(target["output_sha256"], quiet, "{how} {when}: {}", target["name"]);
        }
    }
    for when in ["load", "call"] {
        for target in check("daemon", when).exits(2).json()["targets"].as_array().unwrap() {
            assert!(target["error"].as_str().unwrap().contains("it forked"), "{when}: {target}");
        }
    }
}

#[test]
fn closing_inherited_files_is_harmless() {
    let folder = Folder::with_cases();
    folder.library("closes_files");
    folder.report(&["closes_files.so", "--profile", "quick.json", "--no-warnings"], 0);
}
