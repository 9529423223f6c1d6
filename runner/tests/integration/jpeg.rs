//! The `jpeg` profile: T.83's rule, and the warnings on what JPEG calls legal.

use serde_json::{Value, json};

use crate::support::{Folder, codes};

fn shapes() -> Folder {
    let folder = Folder::new();
    folder.plugin("shapes", &[]);
    let test =
        |table| format!(r#"{{"part": "t83", "kind": "t83", "table": {table}, "blocks": 4000}}"#);
    folder.write(
        "short.json",
        format!(r#"{{"name": "short", "tests": [{}, {}]}}"#, test(1), test(2)),
    );
    folder
}

fn report(folder: &Folder, target: &str, status: i32) -> Value {
    folder.report(&[&format!("shapes.so:{target}"), "--profile", "short.json"], status)
}

#[test]
fn it_is_the_default_for_jpeg_kernels_and_claims_no_more_than_was_tested() {
    let folder = shapes();
    for target in [
        "jpeg,signature=jpeg",
        "shifted_put,signature=put,level-shift",
        "forward,signature=forward",
    ] {
        let ran = folder.run(&["check", &format!("shapes.so:{target}"), "--no-warnings"]);
        ran.exits(0).prints("profile jpeg").prints("T.83's rule on generated data").prints("OMSE");
    }
}

#[test]
#[ignore = "takes seconds"]
fn sound_kernels_pass_without_a_warning() {
    let folder = shapes();
    for target in [
        "jpeg,signature=jpeg",
        "jpeg12,signature=jpeg,bit-depth=12",
        "put,signature=put",
        "vendor_idct",
        "forward,signature=forward",
        "forward,signature=forward,bit-depth=12",
    ] {
        let report = report(&folder, target, 0);
        assert_eq!([&report["warnings"], &report["unchecked"]], [&json!([]); 2], "{target}");
        assert_eq!(report["tests"][0]["quantised_error"]["limit"], 1);
    }
}

#[test]
fn a_kernel_that_breaks_the_rule_fails_with_a_block_that_replays() {
    let folder = shapes();
    for target in [
        "jpeg_transposed_table,signature=jpeg",
        "jpeg12_narrow,signature=jpeg,bit-depth=12",
        "forward_without_last,signature=forward",
        "drops_row_7",
    ] {
        let target = format!("shapes.so:{target}");
        let report = folder.report(&[&target, "--profile", "short.json", "--no-warnings"], 1);
        assert!(report["tests"][0]["quantised_error"]["peak"].as_u64() > Some(1), "{target}");
        let example = &report["failure"]["example"];
        let replayed = folder.shell(example["replay"].as_str().unwrap());
        let samples: Vec<i64> =
            replayed.exits(0).stdout.split_whitespace().map(|word| word.parse().unwrap()).collect();
        assert_eq!(json!(samples), example["actual"], "{target}");
    }
}

#[test]
fn an_inaccuracy_that_the_rule_lets_pass_is_a_warning() {
    assert_warned(&[
        ("jpeg_biased,signature=jpeg", "accuracy", "mean error"),
        ("jpeg_one_sample_off,signature=jpeg", "accuracy", "peak error is 2"),
        ("forward_wrapping,signature=forward", "overflow", "hard edges"),
    ]);
}

#[test]
#[ignore = "takes seconds"]
fn a_mishandled_table_is_a_warning() {
    assert_warned(&[
        ("jpeg_signed_bytes,signature=jpeg", "overflow", "large quantisers"),
        ("jpeg_bytes,signature=jpeg", "overflow", "large quantisers"),
        ("jpeg_wrapping,signature=jpeg", "overflow", "products"),
        ("jpeg_keeping_its_first_table,signature=jpeg", "state", "other quantisers"),
    ]);
}

/// Each case is a target, a code, and a part of its message.
#[track_caller]
fn assert_warned(cases: &[(&str, &str, &str)]) {
    let folder = shapes();
    folder.write("few.json", folder.read("short.json").replace("4000", "400"));
    for &(target, code, text) in cases {
        let profile = if code == "accuracy" { "few.json" } else { "short.json" };
        let options = [&format!("shapes.so:{target}"), "--profile", profile];
        // A table of bytes with a sign corrupts moderate blocks.
        let is_defect = code == "state" || target.starts_with("jpeg_signed_bytes");
        let warnings = folder.report(&options, is_defect.into())["warnings"].take();
        let index = codes(&warnings).iter().position(|other| *other == code);
        let message = index.map(|index| warnings[index]["message"].as_str().unwrap());
        assert!(message.is_some_and(|message| message.contains(text)), "{target}: {warnings}");
    }
}

#[test]
#[ignore = "takes seconds"]
fn a_missing_clamp_is_named() {
    let call = "in_place(block, 1); for (int i = 0; i < 64; i++) dest[i / 8 * stride + i % 8] = block[i] + 128";
    let options = ["sound.h", "--signature", "put", "--level-shift", "--call", call];
    let folder = Folder::with_cases();
    folder.write("short.json", shapes().read("short.json"));
    let report = folder.report(&[&options[..], &["--profile", "short.json"]].concat(), 1);
    assert!(report["failure"]["causes"].to_string().contains("a missing clamp"), "{report}");
    assert!(report["warnings"].to_string().contains("does not clamp"), "{report}");
}

#[test]
fn jpeg_kernels_are_compared_on_jpeg_blocks() {
    let folder = shapes();
    let compare = |other: &str| {
        folder.run(&["compare", "shapes.so:jpeg,signature=jpeg", other, "--blocks", "4000"])
    };
    compare("shapes.so:shifted_put,signature=put,level-shift").exits(0);
    compare("shapes.so:jpeg_transposed_table,signature=jpeg").exits(1);
    compare("shapes.so:forward,signature=forward").refuses(&["forward"]);
    compare("shapes.so:jpeg12,signature=jpeg,bit-depth=12").refuses(&["bit depth"]);
}

#[test]
fn hardware_can_be_held_to_it() {
    let folder = shapes();
    folder.run(&["vectors", "--profile", "short.json", "-o", "set"]).exits(0);
    folder.shell("rm -rf set/output; cp -r set/expected set/output").exits(0);
    let recorded = folder.report(&["recorded:set"], 0);
    assert_eq!(recorded["tests"][1]["quantised_error"]["peak"], 0);
    assert!(!codes(&recorded["unchecked"]).contains(&"accuracy"));
}
