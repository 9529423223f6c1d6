//! Findings are not lost or understated, and causes are named.

use serde_json::{Value, json};

use crate::support::{Folder, RUNNER, codes};

fn texts(list: &Value) -> String {
    list.as_array().unwrap().iter().map(|entry| entry["message"].as_str().unwrap()).collect()
}

#[test]
fn a_crash_hides_no_other_finding_of_its_search() {
    let folder = Folder::new();
    folder.plugin("suspect", &[]);
    let warnings =
        &folder.report(&["suspect.so:wrong_then_fatal", "--profile", "quick.json"], 1)["warnings"];
    assert_eq!(codes(warnings), ["crash", "corrupt", "sparse"]);
    assert!(texts(warnings).contains("errors above 1") && texts(warnings).contains("SIGABRT"));
}

#[test]
fn what_it_prints_in_a_search_reaches_the_user_once() {
    let folder = Folder::new();
    folder.plugin("suspect", &[]);
    let report = folder.report(&["suspect.so:complains_of_a_single", "--profile", "quick.json"], 0);
    assert_eq!(report["output"], "vendor IDCT 1.0\nlonely coefficient");
}

#[test]
fn the_worst_error_stands_beside_the_smallest_block() {
    let folder = Folder::new();
    folder.plugin("shapes", &[]);
    let arguments = ["shapes.so:drops_row_7", "--profile", "quick.json", "--no-warnings"];
    let files = ["r.txt", "r.html", "r.xml", "r.tap", "r.md"];
    let also = files.map(|file| ["--also", file]);
    let report = folder.report(&[&arguments, also.as_flattened()].concat(), 1);
    let worst = &report["tests"][0]["metrics"]["pae"];
    assert!(worst.as_u64().unwrap() > 100 && report["failure"]["example"]["worst_error"] == *worst);
    for file in files {
        folder.shell(&format!("cat {file}")).prints(&format!("the worst error found is {worst}"));
    }
}

#[test]
fn a_short_timeout_shortens_no_search() {
    let folder = Folder::with_cases();
    folder.library("switch");
    let report = folder.report(&["switch.so", "--profile", "quick.json", "--timeout", "0.5"], 0);
    assert_eq!(report["unchecked"], json!([]));
}

#[test]
fn limits_that_were_left_to_a_default_are_named_in_every_format() {
    let folder = Folder::with_cases();
    folder.library("biased");
    let check = |profile: &str, format: &str| {
        folder.run(&[
            "check",
            "biased.so",
            "--profile",
            profile,
            "--no-warnings",
            "--format",
            format,
        ])
    };
    for format in ["text", "json", "html", "junit", "tap", "markdown"] {
        check("longer.json", format)
            .exits(0)
            .prints("above 10,000 blocks")
            .prints("taken by default");
    }
    let test = r#""part": "main", "kind": "random", "low": 5, "high": 5, "blocks": 100"#;
    let limits = r#""pae": 9, "ame": 9, "mse": 9, "ome": 9"#;
    folder.write(
        "some.json",
        format!(r#"{{"name": "some", "tests": [{{{test}, "limits": {{{limits}}}}}]}}"#),
    );
    check("some.json", "text").prints("up to 10,000 blocks (OMSE 0.02) were taken by default");
    folder.write(
        "all.json",
        format!(r#"{{"name": "all", "tests": [{{{test}, "limits": {{{limits}, "omse": 9}}}}]}}"#),
    );
    assert!(!check("all.json", "text").exits(0).stdout.contains("default"));
}

#[test]
#[ignore = "takes seconds"]
fn a_wrong_way_to_call_it_is_named() {
    let folder = Folder::new();
    folder.plugin("shapes", &[]);
    for (target, code, text) in [
        ("prescaled", "aan", "pre-scaled"),
        ("forward", "forward", "--signature forward"),
        ("vendor_idct,signature=forward,profile=jpeg", "inverse", "leave out"),
        ("add", "signature", "--signature add"),
        ("put10,signature=put", "signature", "--signature put --bit-depth 10"),
        ("jpeg,signature=put", "signature", "--signature jpeg"),
        ("vendor_idct,signature=int32", "signature", "--signature in-place"),
        ("shifted_put,signature=put", "level-shift", "--level-shift"),
        ("times_8", "scale", "--output-scale 8"),
    ] {
        let report = folder.report(
            &[&format!("shapes.so:{target}"), "--profile", "quick.json", "--no-warnings"],
            1,
        );
        let causes = &report["failure"]["causes"];
        assert!(
            codes(causes).contains(&code) && texts(causes).contains(text),
            "{target}: {causes}"
        );
    }
}

#[test]
fn truncation_is_named_in_a_recording() {
    let folder = Folder::with_cases();
    let filter = crate::support::repo("c-examples/filter.c");
    folder.compile("cc", &["-DROUNDS=0", &filter, "switch.c", "-o", "filter"]);
    folder.run(&["vectors", "--profile", "h263", "-o", "set"]).exits(0);
    let record =
        "mkdir -p set/output; cd set/input; for f in *; do ../../filter <$f >../output/$f; done";
    folder.shell(record).exits(0);
    assert_eq!(codes(&folder.report(&["recorded:set"], 1)["failure"]["causes"]), ["truncation"]);
}

#[test]
fn shared_memory_is_found_every_time_and_on_one_cpu() {
    let folder = Folder::with_cases();
    folder.library("shared_scratch");
    let check = format!("'{RUNNER}' check shared_scratch.so --profile brief.json --format json");
    let one_cpu = format!("taskset -c {} {check}", rustix::thread::sched_getcpu());
    for command in [&check, &one_cpu].repeat(5) {
        assert_eq!(
            codes(&folder.shell(command).exits(0).json()["targets"][0]["warnings"]),
            ["threads"]
        );
    }
}

#[test]
fn same_as_names_the_built_ins_with_its_bits() {
    let folder = Folder::new();
    let same_as = |target: &str| {
        folder.report(&[target, "--profile", "quick.json", "--no-warnings"], 0)["same_as"].take()
    };
    assert_eq!(same_as("builtin:fast,isa=scalar"), json!(["fast"]));
    assert_eq!(same_as("builtin:matrix"), json!(["tdc1010"]));
    assert_eq!(same_as("builtin:ffmpeg-simple10,isa=scalar"), json!(["ffmpeg-simple10"]));
    assert_eq!(same_as("builtin:matrix,b=17"), json!([]));
}
