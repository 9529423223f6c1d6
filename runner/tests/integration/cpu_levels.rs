//! A kernel that chooses its code by the CPU is checked, and gated, on every level.

#![cfg(target_arch = "x86_64")]

use serde_json::{Value, json};

use crate::support::{Folder, RUNNER, Ran, codes};

fn levels() -> Folder {
    let folder = Folder::with_cases();
    folder.library("levels");
    folder
}

fn check(folder: &Folder, arguments: &str) -> Ran {
    folder.shell(&format!(
        "idct-runner check --profile quick.json --no-warnings levels.so:{arguments}"
    ))
}

fn verdicts(target: &Value) -> Vec<&Value> {
    target["cpus"].as_array().unwrap().iter().map(|cpu| &cpu["verdict"]).collect()
}

#[test]
#[ignore = "needs qemu-x86_64, and AVX2"]
fn a_level_that_fails_the_standard_fails_the_check() {
    let folder = levels();
    let ran = check(&folder, "bad_fallback --also r.json --also r.xml");
    ran.exits(1)
        .prints("main pass, fails on x86-64-v2 and x86-64")
        .prints("Likely cause: truncation");
    assert_eq!(folder.read("r.xml").matches("<failure").count(), 2);
    let report: Value = serde_json::from_str(&folder.read("r.json")).unwrap();
    let target = &report["targets"][0];
    assert_eq!(verdicts(target), ["pass", "pass", "fail", "fail"]);
    assert_eq!(target["verdict"], "fail");
    let example = &target["cpus"][3]["example"];
    let replayed = folder.shell(example["replay"].as_str().unwrap());
    let samples = replayed.exits(0).stdout.split_whitespace().map(|it| it.parse().unwrap());
    assert_eq!(json!(samples.collect::<Vec<i32>>()), example["actual"]);

    check(&folder, "bad_fallback --cpus host,x86-64-v3").exits(0);
    check(&folder, "bad_fallback --cpus x86-64").exits(1).prints("main fail");
    let ran = folder
        .shell("idct-runner compare levels.so:bad_fallback levels.so:same_everywhere --blocks 99");
    ran.exits(1).prints("They differ on the CPU level x86-64-v2");
}

#[test]
#[ignore = "needs qemu-x86_64, and AVX2"]
fn a_level_that_cannot_run_it_is_a_warning() {
    let target = check(&levels(), "needs_avx --format json").exits(0).json()["targets"][0].take();
    assert_eq!(verdicts(&target), ["pass", "pass", "skipped", "skipped"]);
    assert_eq!(codes(&target["warnings"]), ["cpu"]);
    // That excuses no other fault of the level.
    for function in ["bad_and_too_new --save-baseline b.json", "crashing_fallback"] {
        check(&levels(), &format!("{function} --cpus host,x86-64"))
            .exits(1)
            .prints("fails on x86-64");
    }
}

#[test]
#[ignore = "needs qemu-x86_64, and SSE 4.2"]
fn a_baseline_holds_its_levels_and_passes_on_a_machine_that_is_one_of_them() {
    let folder = levels();
    check(&folder, "two_paths --cpus host --save-baseline b.json").exits(0);
    let both = "--cpus host,x86-64 --baseline b.json";
    check(&folder, &format!("same_everywhere {both}")).refuses(&["lacks the CPU levels x86-64"]);
    let ran = check(&folder, &format!("two_paths {both} --save-baseline b.json"));
    ran.exits(0).prints("DC-only blocks on x86-64 is not that on host");
    check(&folder, &format!("same_everywhere {both}")).exits(1).prints("changed on x86-64");
    // An old machine takes the oldest path.
    check(&folder, "oldest --cpus host --baseline b.json").exits(0).prints("that of x86-64 in");
    let completing = "--cpus host --baseline b.json --save-baseline b.json";
    check(&folder, &format!("oldest {completing}")).refuses(&["complete it there"]);
    let stored = folder.read("b.json");
    check(&folder, &format!("two_paths {completing}")).exits(0);
    assert_eq!(folder.read("b.json"), stored);
    folder.library("edits");
    let other = "idct-runner check edits.so:less_headroom --profile quick.json --no-warnings";
    folder.shell(&format!("{other} --cpus host --baseline b.json")).exits(1);
}

#[test]
fn without_qemu_only_a_plain_check_passes() {
    let folder = levels();
    let check = |options: &str| {
        folder.shell(&format!(
            "PATH=/nowhere '{RUNNER}' check levels.so:bad_fallback --profile brief.json {options}"
        ))
    };
    check("--no-warnings").exits(0).prints("cpu (x86-64, x86-64-v2 and x86-64-v3 need qemu-x86_64");
    for options in ["--no-warnings --allow cpu --save-baseline b.json", "--cpus x86-64"] {
        check(options).refuses(&["install it", "--cpus host"]);
    }
    assert!(!folder.path("b.json").exists());
    let refused = folder.run(&["check", "builtin:fast", "--cpus", "x86-64"]);
    refused.refuses(&["--cpus needs an x86-64 library"]);
}
