//! A plugin that misbehaves gets a clear report, and leaves nothing behind.

use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;
use std::time::{Duration, Instant};

use crate::support::{Folder, RUNNER, Ran, codes, repo, side_by_side};
use rustix::process::{Pid, Signal, kill_process};

const MISDEEDS: [(&str, &str); 5] = [
    ("crash", "SIGSEGV"),
    ("abort", "SIGABRT"),
    ("illegal", "illegal instruction"),
    ("exit", "exited with status 0"),
    ("loop", "timed out"),
];

fn unruly() -> Folder {
    let folder = Folder::new();
    folder.plugin("unruly", &[]);
    folder
}

pub fn eventually(what: &str, condition: impl Fn() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(60), "never: {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// Every process that a test starts inherits its folder.
pub fn assert_no_process_is_left(folder: &Folder) {
    let ours = folder.path("").canonicalize().unwrap();
    eventually("all processes end", || {
        let mut processes = std::fs::read_dir("/proc").unwrap().flatten();
        !processes.any(|process| {
            process.path().join("cwd").read_link().is_ok_and(|current| current == ours)
        })
    });
}

fn check(folder: &Folder, how: &str, when: &str, arguments: &str) -> Ran {
    let ran = folder.shell(&format!(
        "HOW='{how}' WHEN={when} idct-runner check --no-warnings --timeout 1.5 {arguments}"
    ));
    assert_no_process_is_left(folder);
    ran
}

#[test]
#[ignore = "takes seconds"]
fn while_loading_or_initialising_there_is_no_verdict() {
    let source = repo("runner/tests/plugins/unruly.c");
    let stages = [
        ("load", "while loading", "unruly.so"),
        ("load", "while loading", &source),
        ("init", "init function", "unruly.so"),
    ];
    side_by_side(stages, |(when, stage, target)| {
        let folder = unruly();
        for (how, text) in MISDEEDS {
            let ran = check(
                &folder,
                how,
                when,
                &format!("'{target},init=setup' builtin:fast --profile brief.json"),
            );
            ran.prints("PASS builtin:fast").refuses(&[text, stage]);
        }
    });
}

#[test]
fn a_late_fault_is_a_failure_that_names_the_test_and_the_block() {
    side_by_side(MISDEEDS, |(how, text)| {
        let ran = check(&unruly(), how, "3900", "unruly.so --profile quick.json");
        ran.exits(1).prints(text).prints("at block 3900").prints("failed: main random (256,255) +");
    });
    let ran = check(&unruly(), "crash", "900000", "unruly.so");
    ran.exits(1).prints("at block 900000").prints("failed: annex-b random (256,255) +");
    ran.prints("main pass, annex-a pass, annex-b fail");
}

#[test]
fn a_fault_skips_the_later_tests_but_not_the_other_targets() {
    let ran =
        check(&unruly(), "exit", "0", "unruly.so builtin:fast --profile quick.json --format json");
    let targets = &ran.exits(1).json()["targets"];
    assert_eq!(
        [
            &targets[0]["tests"][0]["verdict"],
            &targets[0]["tests"][1]["verdict"],
            &targets[1]["verdict"]
        ],
        ["fail", "skipped", "pass"]
    );
}

#[test]
fn a_block_that_crashes_it_is_reduced() {
    let folder = unruly();
    let example = &folder.report(&["unruly.so:dislikes_large_dc"], 1)["failure"]["example"];
    assert!(
        example["coefficients"].as_array().unwrap().iter().eq([301].iter().chain(&[0; 63])),
        "{example}"
    );
    folder.shell(example["replay"].as_str().unwrap()).exits(1);
}

#[test]
fn printing_and_reading_disturb_nothing() {
    let arguments = [
        "check",
        "unruly.so:chatty",
        "--profile",
        "quick.json",
        "--no-warnings",
        "--format",
        "json",
    ];
    let ran = unruly().run_with_input(&arguments, b"not for the plugin");
    let output = ran.exits(0).json()["targets"][0]["output"].take();
    assert!(
        output
            .as_str()
            .is_some_and(|output| output.starts_with("block 118\n") && output.len() < 4000)
    );
}

#[test]
fn a_slow_idct_is_not_a_hang() {
    let folder = unruly();
    folder.write("short.json", r#"{"name": "short", "tests": [{"part": "main", "kind": "random", "low": 0, "high": 0, "blocks": 16}]}"#);
    // These blocks are one batch, which takes longer than the timeout.
    let target = "unruly.so:slow_when_empty,timeout=1";
    let report = folder.report(&[target, "--profile", "short.json", "--no-warnings"], 0);
    assert_eq!(report["verdict"], "pass");
}

#[test]
#[ignore = "waits for 30 seconds"]
fn a_slow_idct_is_spared_the_long_searches() {
    let folder = unruly();
    folder.write("short.json", r#"{"name": "short", "tests": [{"part": "main", "kind": "random", "low": 0, "high": 0, "blocks": 128}]}"#);
    let report = folder.report(&["unruly.so:slow", "--profile", "short.json", "--timeout", "1"], 0);
    assert!(codes(&report["unchecked"]).contains(&"sparse"));
}

#[test]
fn an_interrupt_leaves_nothing_behind() {
    for signal in [Signal::INT, Signal::TERM] {
        let folder = Folder::new();
        let mut command = folder.command(RUNNER);
        command.args([
            "check",
            &repo("runner/tests/plugins/unruly.c"),
            "--timeout",
            "100",
            "--output",
            "report.json",
        ]);
        let mut runner = command
            .envs([("HOW", "fork and loop"), ("WHEN", "5")])
            .stdout(Stdio::null())
            .spawn()
            .unwrap();
        eventually("the plugin starts", || folder.path("started").exists());
        kill_process(Pid::from_child(&runner), signal).unwrap();
        assert_eq!(runner.wait().unwrap().signal(), Some(signal.as_raw()));
        assert_no_process_is_left(&folder);
        assert_eq!(std::fs::read_dir(folder.path("tmp")).unwrap().count(), 0);
        assert!(!folder.path("report.json").exists());
    }
}

#[test]
fn a_host_ends_when_the_runner_is_killed() {
    for target in ["unruly.so", &repo("runner/tests/plugins/unruly.c")] {
        let folder = unruly();
        let mut command = folder.command(RUNNER);
        command.args(["check", target, "--timeout", "100"]).envs([("HOW", "tick"), ("WHEN", "5")]);
        let mut runner = command.spawn().unwrap();
        eventually("the plugin starts", || folder.path("ticks").exists());
        runner.kill().unwrap();
        runner.wait().unwrap();
        assert_no_process_is_left(&folder);
    }
}
