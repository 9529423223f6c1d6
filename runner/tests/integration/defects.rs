//! A defect fails a plain check, hides no other, and is never false.

use serde_json::{Value, json};

use crate::support::{Folder, codes};

fn unsafe_kernels() -> Folder {
    let folder = Folder::with_cases();
    folder.library("unsafe");
    folder
}

#[track_caller]
fn warnings(folder: &Folder, arguments: &str, status: i32) -> Value {
    let arguments: Vec<_> = arguments.split(' ').collect();
    let profile =
        if arguments.contains(&"--profile") { &[][..] } else { &["--profile", "quick.json"] };
    folder.report(&[profile, &arguments].concat(), status)["warnings"].take()
}

#[test]
#[ignore = "takes seconds"]
fn a_kernel_that_conforms_and_crashes_fails_and_gets_no_baseline() {
    let folder = unsafe_kernels();
    let check = |arguments: &str| {
        folder.shell(&format!("idct-runner check --profile quick.json unsafe.so:{arguments}"))
    };
    let ran = check("crashes_on_flat --save-baseline c.json --also r.json");
    ran.exits(1).prints("main pass, 1 defect (crash)").prints("(illegal instruction): F[0][0] =");
    assert!(!folder.path("c.json").exists());
    let report: Value = serde_json::from_str(&folder.read("r.json")).unwrap();
    let target = &report["targets"][0];
    assert_eq!([&report["verdict"], &target["verdict"]], ["fail", "pass"]);
    assert_eq!(target["warnings"][0]["defect"], true);

    // The blocks that crash it are left out, and the rest are still gated and searched.
    check("crashes_on_flat --allow crash --strict --save-baseline c.json").exits(0);
    let ran = check("crashes_and_corrupts --allow crash --baseline c.json");
    ran.exits(1).prints("output differs from the baseline").prints("1 defect (corrupt)");
    check("crashes_on_many --allow crash --no-warnings --save-baseline m.json")
        .refuses(&["too often"]);
}

#[test]
fn allowing_one_defect_turns_off_no_other_search() {
    let arguments =
        ["unsafe.so:two_faults", "--profile", "quick.json", "--strict", "--allow", "crash"];
    let report = unsafe_kernels().report(&arguments, 1);
    assert_eq!(codes(&report["warnings"]), ["crash", "out-of-bounds"]);
    assert_eq!(report["unchecked"], json!([]));
}

#[test]
fn output_that_is_not_repeatable_is_state_on_any_blocks() {
    let toggling = "unsafe.so:toggles --no-warnings --save-baseline b.json";
    assert_eq!(codes(&warnings(&unsafe_kernels(), toggling, 1)), ["state"]);
    assert!(
        codes(&warnings(&unsafe_kernels(), "unsafe.so:reads_past_table", 1)).contains(&"state")
    );
}

#[test]
#[cfg(target_arch = "x86_64")]
fn the_callers_frame_is_guarded_and_a_coroutine_is_sound() {
    let folder = unsafe_kernels();
    for function in ["uses_callers_frame", "writes_above_its_frame"] {
        let found = warnings(&folder, &format!("unsafe.so:{function} --profile brief.json"), 1);
        assert_eq!(codes(&found), ["stack"], "{function}");
        assert!(found[0]["message"].as_str().unwrap().contains("caller's frame"), "{found}");
    }
    assert_eq!(warnings(&folder, "unsafe.so:on_a_coroutine --profile brief.json", 0), json!([]));
}

#[test]
fn the_very_first_call_is_interrupted() {
    let folder = unsafe_kernels();
    let found = warnings(&folder, "unsafe.so:first_call_race --strict", 1);
    assert_eq!(codes(&found), ["threads"]);
    assert!(found[0]["message"].as_str().unwrap().contains("very first call"), "{found}");
    assert_eq!(warnings(&folder, "unsafe.so:first_call_once --profile brief.json", 0), json!([]));
}

#[test]
fn a_gross_error_in_a_shortcut_is_corrupt() {
    let folder = Folder::with_cases();
    folder.library("mistakes");
    let found = warnings(&folder, "mistakes.so:skips_a_row", 1);
    assert_eq!(codes(&found), ["corrupt", "sparse"]);
    assert_eq!([&found[0]["defect"], &found[1]["defect"]], [true, false]);
    let example = &found[0]["example"];
    let replayed = folder.shell(example["replay"].as_str().unwrap());
    let samples = replayed.exits(0).stdout.split_whitespace().map(|it| it.parse().unwrap());
    assert_eq!(json!(samples.collect::<Vec<i32>>()), example["actual"]);
}

#[test]
fn a_forward_dct_that_rounds_down_is_warned_of() {
    let folder = Folder::with_cases();
    folder.library("mistakes");
    let test = r#"{"part": "residual", "kind": "residual", "pattern": "noise", "blocks": 100}"#;
    folder.write("residual.json", format!(r#"{{"name": "few", "tests": [{test}]}}"#));
    let found =
        warnings(&folder, "mistakes.so:floors --signature forward --profile residual.json", 0);
    assert_eq!(codes(&found), ["accuracy"]);
    assert!(found[0]["message"].as_str().unwrap().contains("downward"), "{found}");
}

#[test]
#[cfg(target_arch = "x86_64")]
#[ignore = "takes seconds"]
fn the_calling_convention_is_checked_on_every_family() {
    let folder = Folder::with_cases();
    folder.library("edits");
    for (function, code, status) in [
        ("column_clobbers", "registers", 1),
        ("pattern_reads_on", "out-of-bounds", 1),
        ("pattern_needs_alignment", "alignment", 0),
    ] {
        assert_eq!(codes(&warnings(&folder, &format!("edits.so:{function}"), status)), [code]);
    }
}

#[test]
#[ignore = "needs the sanitizers"]
fn a_sanitizers_report_is_a_defect() {
    let folder = Folder::with_cases();
    let sanitized = |target: &str, sanitizer: &str, status| {
        warnings(
            &folder,
            &format!("{target} --profile brief.json -- -fsanitize={sanitizer}"),
            status,
        )
    };
    let found = sanitized("unsafe.c:negative_shift", "undefined", 1);
    assert_eq!(codes(&found), ["sanitizer"]);
    assert!(found[0]["message"].as_str().unwrap().contains("left shift of negative"), "{found}");
    assert_eq!(codes(&sanitized("shared_scratch.c", "thread", 1)), ["sanitizer", "threads"]);
    for sanitizer in ["address,undefined", "thread"] {
        assert_eq!(sanitized("unsafe.c:first_call_once", sanitizer, 0), json!([]), "{sanitizer}");
    }
}

#[test]
#[ignore = "needs gcov"]
fn gcov_shows_the_lines_that_never_ran() {
    let folder = Folder::with_cases();
    warnings(&folder, "edits.c:dc_shortcut --profile brief.json -- --coverage", 0);
    let listing = folder.shell("gcov --stdout $(find . -name '*.gcda')").exits(0).stdout.clone();
    let has_run =
        |text: &str| !listing.lines().find(|it| it.contains(text)).unwrap().contains("#####");
    assert!(has_run("dc < 0 ?") && !has_run("block[i] /= 2"), "{listing}");
}
