//! What can be said of a function that is seen only through pixels.

use serde_json::{Value, json};

use crate::support::{Folder, codes};

fn shapes() -> Folder {
    let folder = Folder::new();
    folder.plugin("shapes", &[]);
    folder
}

fn cases() -> Folder {
    let folder = Folder::with_cases();
    folder.library("pixels");
    folder
}

fn report(folder: &Folder, target: &str, more: &[&str], status: i32) -> Value {
    folder.report(
        &[&[target, "--profile", "quick.json", "--allow-incomplete"], more].concat(),
        status,
    )
}

fn message(report: &Value) -> &str {
    report["warnings"][0]["message"].as_str().unwrap()
}

#[test]
fn add_is_judged_on_every_prediction() {
    let (cases, shapes) = (cases(), shapes());
    let bitwise = report(&cases, "pixels.so:bitwise_add,signature=add", &["--no-warnings"], 1);
    assert_eq!(bitwise["tests"][0]["flaw"]["block"], 0);
    // Far too rare to move a mean, so the pixel's own error decides.
    let on_one_grey = |function: &str, status| {
        let target = format!("shapes.so:{function},signature=add,profile=h263");
        report(&shapes, &target, &["--no-warnings"], status)
    };
    let far = on_one_grey("add_far_off_on_one_grey", 1);
    assert_eq!(far["tests"][0]["exceeded"], json!(["pae"]));
    assert!(far["tests"][0]["flaw"]["message"].as_str().unwrap().contains("prediction of 77"));
    assert_eq!(on_one_grey("add_off_on_one_grey", 0)["same_as"], json!([]));
    shapes
        .run(&[
            "compare",
            "shapes.so:add",
            "shapes.so:add_off_on_one_grey",
            "--signature",
            "add",
            "--blocks",
            "9000",
        ])
        .exits(1);
}

#[test]
fn a_put_that_provably_breaks_a_limit_fails() {
    let folder = cases();
    let truncating = report(
        &folder,
        "pixels.so:truncating_put,signature=put,profile=h263",
        &["--no-warnings"],
        1,
    );
    assert_eq!(truncating["tests"][0]["exceeded"], json!(["mse", "omse"]));
    assert_eq!(codes(&truncating["failure"]["causes"]), ["truncation"]);
    let sound = report(&folder, "pixels.so:sound_put,signature=put", &["--no-warnings"], 0);
    assert_eq!(sound["verdict"], "incomplete");
}

#[test]
fn faults_of_stride_and_input_are_warnings() {
    let (cases, shapes) = (cases(), shapes());
    for (folder, target, warning) in [
        (&cases, "pixels.so:short_stride_add,signature=add", Some(("stride", "above 32,767"))),
        (
            &cases,
            "pixels.so:unsigned_stride_add,signature=add",
            Some(("stride", "negative stride (-192 pixels) it crashed")),
        ),
        (&shapes, "shapes.so:even_stride_put,signature=put", Some(("stride", "odd"))),
        (
            &shapes,
            "shapes.so:first_stride_put,signature=put",
            Some(("stride", "than the last call's")),
        ),
        (&cases, "pixels.so:half_clearing_add,signature=add", Some(("input", "cleared"))),
        (&cases, "spoils_input.c,signature=out-of-place", Some(("input", "const"))),
        (&shapes, "shapes.so:jpeg_spoiling_its_table,signature=jpeg", Some(("input", "const"))),
        (&shapes, "shapes.so:clearing_add,signature=add", None),
        (&cases, "pixels.so:sound_add,signature=add", None),
    ] {
        let report = folder.report(&[target, "--profile", "brief.json", "--allow-incomplete"], 0);
        assert_eq!(
            codes(&report["warnings"]),
            Vec::from_iter(warning.map(|(code, _)| code)),
            "{target}"
        );
        assert!(
            warning.is_none_or(|(_, text)| message(&report).contains(text)),
            "{}",
            message(&report)
        );
    }
}

#[test]
#[ignore = "takes seconds"]
fn the_headroom_is_where_it_starts_to_wrap() {
    let folder = cases();
    let wrapping = report(&folder, "pixels.so:wrapping_add,signature=add", &["--strict"], 0);
    assert_eq!(wrapping["headroom"], 1023);
    assert_eq!(report(&folder, "builtin:fast", &[], 0)["headroom"], Value::Null);
    assert!(report(&folder, "builtin:annex-w", &[], 0)["headroom"].as_u64().unwrap() < 300);
}

#[test]
#[ignore = "takes seconds"]
fn deep_pixels_have_16_bits_and_a_stride_in_bytes() {
    let folder = shapes();
    for (target, verdict, status) in [
        ("add10,signature=add", "pass", 0),
        ("put10,signature=put", "incomplete", 0),
        ("add10_of_8_bits,signature=add", "fail", 1),
        ("put10_without_ceiling,signature=put", "fail", 1),
        ("add,signature=add", "fail", 1),
    ] {
        let report = report(
            &folder,
            &format!("shapes.so:{target}"),
            &["--bit-depth", "10", "--no-warnings"],
            status,
        );
        assert_eq!(report["verdict"], verdict, "{target}");
    }
}

#[test]
#[ignore = "takes seconds"]
fn a_level_shifted_kernel_is_seen_whole_only_if_its_windows_agree() {
    let folder = shapes();
    let whole =
        report(&folder, "shapes.so:shifted_put,signature=put,level-shift", &["--no-warnings"], 0);
    assert_eq!(
        (&whole["verdict"], &whole["tests"][0]["limits"]["ome"]),
        (&json!("pass"), &json!(0.0015))
    );
    assert!(whole["unseen"].as_str().unwrap().contains("windows agreed"));
    let deep = report(
        &folder,
        "shapes.so:shifted_put12,signature=put,level-shift,bit-depth=12",
        &["--no-warnings"],
        0,
    );
    assert_eq!(deep["verdict"], "pass");

    let unsteady =
        report(&folder, "shapes.so:unsteady_put,signature=put,level-shift", &["--no-warnings"], 0);
    assert_eq!(unsteady["verdict"], "incomplete");
    assert!(unsteady["notices"][0].as_str().unwrap().contains("shifting DC changes"));
    assert!(unsteady["unseen"].as_str().unwrap().contains("only -128..127"));
}
