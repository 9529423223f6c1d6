//! A gate fails on every change of the output, and never passes what it could not check.

use serde_json::{Value, json};

use crate::support::{Folder, HASTY_CC, Ran, codes, repo};

const PROFILE: &str = r#"{"name": "short", "tests": [
    {"part": "main", "kind": "random", "low": 256, "high": 255, "blocks": 1000,
     "limits": {"ame": 0.1, "ome": 0.01}}]}"#;

pub fn edits() -> Folder {
    let folder = Folder::with_cases();
    folder.write("short.json", PROFILE);
    folder.library("edits");
    folder
}

pub fn check(folder: &Folder, arguments: &str) -> Ran {
    folder.shell(&format!("idct-runner check --profile short.json {arguments}"))
}

/// With the baseline of `original` in `b.json`.
fn gated() -> Folder {
    let folder = edits();
    let save = "edits.so:original --no-warnings --save-baseline b.json";
    folder.made_once(save.into(), "b.json", || _ = check(&folder, save).exits(0));
    folder
}

fn gate(folder: &Folder, function: &str, options: &str) -> Ran {
    check(folder, &format!("edits.so:{function} --baseline b.json {options}"))
}

fn changed(folder: &Folder, function: &str) -> (Vec<String>, Value) {
    let mut report = gate(folder, function, "--no-warnings --format json").exits(1).json();
    let comparison = report["targets"][0]["baseline"].take();
    let families = comparison["families"].as_array().unwrap().iter();
    (families.map(|family| family["name"].as_str().unwrap().into()).collect(), comparison)
}

#[test]
#[ignore = "takes seconds"]
fn a_change_on_any_path_fails_and_names_its_family() {
    let folder = gated();
    gate(&folder, "original", "--no-warnings").exits(0).prints("output as in the baseline");

    let (families, comparison) = changed(&folder, "dc_shortcut");
    assert_eq!(families[0], "dc-only");
    assert!(comparison["message"].as_str().unwrap().ends_with("dense blocks unchanged"));
    assert_eq!(comparison["moved"], json!([]));
    gate(&folder, "dc_shortcut", "--no-warnings").exits(1).prints("compare OLD NEW");

    let (families, comparison) = changed(&folder, "drops_a_row");
    assert!(families.contains(&"shapes".into()) && !families.contains(&"dc-only".into()));
    let peak = |when: &str| comparison["families"][0][when]["metrics"]["pae"].as_u64().unwrap();
    assert!(peak("was") == 1 && peak("now") > 100, "{comparison}");
    let example = &comparison["example"];
    let set = example["coefficients"].as_array().unwrap().iter().enumerate();
    let rows: Vec<_> = set.filter(|(_, value)| **value != 0).map(|(i, _)| i / 8).collect();
    assert_eq!(rows, [3]);
    assert_ne!(example["actual"], example["expected"]);

    assert_eq!(changed(&folder, "less_headroom").0, ["out-of-range"]);
    let allowed = gate(&folder, "less_headroom", "--no-warnings --allow overflow");
    allowed.exits(0).prints("allowed by --allow overflow");
}

#[test]
fn a_failed_gate_leads_with_what_changed() {
    let folder = gated();
    let ran = gate(&folder, "drops_a_row", "--no-warnings --also r.md");
    ran.exits(1).prints("wrong now: F[3]").prints("1 defect (corrupt)");
    assert!(ran.stdout.lines().nth(1).unwrap().starts_with("  baseline: the output differs"));
    let page = folder.read("r.md");
    assert!(page.find("peak error").unwrap() < page.find("Worst figure").unwrap(), "{page}");
}

#[test]
#[ignore = "takes seconds"]
fn a_crash_or_an_unrepeatable_output_is_a_change_and_a_defect() {
    let folder = gated();
    let now = changed(&folder, "crashes_on_a_flat_block").1["families"][0]["now"].take();
    assert_eq!([&now["name"], &now["fault"]], ["dc-only", "crash"]);
    let now = changed(&folder, "counts_flat_blocks").1["families"][0]["now"].take();
    assert_eq!(now, json!({"name": "dc-only", "sha256": null, "fault": "unrepeatable"}));
    let save = "edits.so:counts_flat_blocks --no-warnings --save-baseline b.json";
    check(&folder, save).exits(1).prints("defect state");
    check(&folder, &format!("{save} --allow state")).exits(0);
    gate(&folder, "counts_flat_blocks", "--no-warnings --allow state")
        .exits(0)
        .prints("no repeatable output")
        .prints("dense blocks as in the baseline");
}

#[test]
fn a_crash_that_only_a_family_meets_is_a_defect() {
    check(&edits(), "edits.so:crashes_on_a_large_corner").exits(1).prints("defect crash");
}

#[test]
fn a_crash_that_comes_only_after_many_calls_is_not_taken_for_other_samples() {
    let arguments = "edits.so:wears_out --no-warnings --save-baseline b.json --format json";
    let target = check(&edits(), arguments).exits(1).json()["targets"][0].take();
    assert_eq!(codes(&target["warnings"]), ["crash"]);
    assert_eq!(target["families"][0]["fault"], "crash");
}

#[test]
fn a_filter_that_loses_its_link_saves_no_baseline() {
    let folder = edits();
    folder.compile(
        "cc",
        &["-Doriginal=idct", &repo("c-examples/filter.c"), "edits.c", "-o", "filter"],
    );
    for options in ["--no-warnings --save-baseline b.json", "--strict"] {
        let ran = folder.shell(&format!(
            "rm -f count; GOOD=6 COUNT=count idct-runner check 'exec:./flaky.sh ./filter' \
             --profile short.json -j1 {options}"
        ));
        ran.prints("main: pass").refuses(&["the command has stopped working"]);
        assert!(!ran.stdout.contains("on legal input") && !folder.path("b.json").exists());
    }
}

#[test]
#[ignore = "takes seconds"]
fn another_call_than_the_stored_one_cannot_be_compared() {
    let folder = gated();
    let options = "--no-warnings --signature auto";
    gate(&folder, "halved", options).refuses(&["this run has an input scale of 2"]);
    gate(&folder, "transposed", options).refuses(&["this run has the permutation transpose"]);
}

#[test]
#[ignore = "takes seconds"]
fn a_baseline_depends_on_the_output_alone() {
    let folder = gated();
    let filter = repo("c-examples/filter.c");
    folder.compile("cc", &["-Doriginal=idct", &filter, "edits.c", "-o", "filter"]);
    for target in ["$PWD/edits.c:original -- -O1", "exec:./filter"] {
        check(&folder, &format!("--no-warnings --save-baseline again.json {target}")).exits(0);
        assert_eq!(folder.read("again.json"), folder.read("b.json"), "{target}");
    }
    let text = folder.read("b.json");
    assert!(text.lines().count() < 30 && !text.contains("edits"), "{text}");
}

#[test]
fn a_baseline_is_saved_only_after_a_pass_and_only_to_a_file_of_its_own() {
    let folder = gated();
    let saved = folder.read("b.json");
    let ran = check(&folder, "edits.so:halved --no-warnings --save-baseline b.json");
    assert!(ran.exits(1).stderr.contains("b.json was not saved"));
    check(&folder, "edits.so:original --save-baseline b.json -o ./b.json").refuses(&["of its own"]);
    check(&folder, "edits.so:original --save-baseline short.json").refuses(&["would replace it"]);
    assert_eq!(folder.read("b.json"), saved);
}

#[test]
#[ignore = "takes seconds"]
fn targets_are_matched_by_name_or_else_by_place() {
    let folder = edits();
    let check = |arguments: &str| check(&folder, &format!("--no-warnings {arguments}"));
    check("builtin:fast builtin:ideal --name ours --save-baseline b.json").exits(0);
    check("builtin:fast builtin:ideal --name ours --baseline b.json").exits(0);
    check("builtin:fast builtin:fast --name ours --baseline b.json").exits(1);
    check("builtin:fast --name ours --baseline b.json").exits(0);
    check("builtin:ideal --baseline b.json").refuses(&["only ours and one without a name"]);
    check("builtin:fast builtin:ideal builtin:ideal --name ours --baseline b.json")
        .refuses(&["it has 2 targets and this run has 3"]);
}

#[test]
#[ignore = "takes seconds"]
fn a_change_in_one_kind_of_block_fails_and_compare_finds_it() {
    let folder = gated();
    let (families, comparison) = changed(&folder, "forgets_one");
    assert!(families.contains(&"few-coefficients".into()), "{families:?}");
    assert_ne!(comparison["example"]["coefficients"][10], 0);
    assert_eq!(changed(&folder, "flattens_slopes").0, ["like-a-stream"]);
    let ran = folder.shell("idct-runner compare edits.so:original edits.so:flattens_slopes");
    ran.exits(1).prints("F[2][0] =");
}

#[test]
#[ignore = "takes seconds"]
fn the_fractions_of_a_scaled_input_are_gated() {
    let folder = edits();
    let options = "--input-scale 16 --no-warnings";
    let saved = check(
        &folder,
        &format!("edits.so:fractions {options} --save-baseline b.json --format json"),
    );
    let families = saved.exits(0).json()["targets"][0]["families"].take();
    assert_eq!(
        [&families[7]["name"], &families[7]["metrics"]["pae"]],
        [&json!("fractions"), &json!(1)]
    );
    gate(&folder, "drops_fractions", options).exits(1).prints("Blocks with fractions: ");
    let compare =
        "idct-runner compare edits.so:fractions edits.so:drops_fractions --input-scale 16";
    folder.shell(compare).exits(1);
}

#[test]
fn same_as_covers_the_shortcuts_at_any_effort() {
    let folder = edits();
    folder.write(
        "ideal.c",
        "#include <idct.h>\nvoid idct(int16_t *block) {\n\
         int is_flat = 1; for (int i = 1; i < 64; i++) is_flat &= !block[i];\n\
         int dc = block[0]; idct_ideal(block);\n\
         if (is_flat && FLOORS) for (int i = 0; i < 64; i++) block[i] = dc >> 3; }",
    );
    folder.write("brief.json", PROFILE.replace("1000", "50"));
    let library = crate::libidct::libidct();
    for profile in ["short.json", "brief.json"] {
        for (floors, expected) in [("-DFLOORS=0", json!(["ideal"])), ("-DFLOORS=1", json!([]))] {
            let include = format!("-I{}", repo("include"));
            let options = [
                "ideal.c",
                "--no-warnings",
                "--cpus=host",
                "--profile",
                profile,
                "--",
                floors,
                &include,
                &library,
            ];
            assert_eq!(folder.report(&options, 0)["same_as"], expected, "{profile} {floors}");
        }
    }
}

#[test]
fn an_option_after_the_double_dash_is_refused() {
    let folder = edits();
    for (arguments, option) in [
        ("builtin:fast -- -lm --strict", "--strict"),
        ("edits.so:original -- --baseline=b.json", "--baseline=b.json"),
        ("edits.c:original -- -j1", "-j1"),
    ] {
        check(&folder, arguments).refuses(&[&format!("{option} is an option of idct-runner")]);
    }
    check(&folder, "edits.so:original --no-warnings -- -lm -O3 --std=c99").exits(0);
}

#[test]
fn a_lost_link_is_no_pass() {
    let folder = gated();
    let flaky = |options: &str| {
        folder.shell(&format!(
            "rm -f count; {HASTY_CC} GOOD=3 COUNT=count idct-runner check edits.so:original --profile short.json \
             -j1 --run-with ./flaky.sh {options}"
        ))
    };
    let ran = flaky("--strict --format junit --also r.json");
    ran.prints("<error message=\"not everything").refuses(&["not everything could be checked"]);
    let report: Value = serde_json::from_str(&folder.read("r.json")).unwrap();
    assert_eq!([&report["verdict"], &report["targets"][0]["verdict"]], ["error", "pass"]);
    assert!(codes(&report["targets"][0]["unchecked"]).contains(&"sparse"));
    flaky("--no-warnings --baseline b.json").refuses(&["not everything could be checked"]);
    flaky("--no-warnings --save-baseline new.json").refuses(&["was not saved"]);
    assert!(!folder.path("new.json").exists());
    flaky("").exits(2).prints("not checked");
}

#[test]
#[cfg(target_os = "linux")]
fn a_host_that_runs_out_of_memory_is_no_pass_and_no_warning() {
    let folder = edits();
    // Enough for the first thread's buffers, but not for those of the second.
    folder.write(
        "limit.c",
        "#include <stdio.h>\n#include <sys/resource.h>\nvoid limit(void) {\n\
         unsigned long pages = 0; FILE *file = fopen(\"/proc/self/statm\", \"r\");\n\
         if (fscanf(file, \"%lu\", &pages) != 1) return;\n\
         struct rlimit bytes = {pages * 4096 + 6000000, RLIM_INFINITY}; setrlimit(RLIMIT_AS, &bytes); }",
    );
    let ran = check(&folder, "edits.c:original --init limit --strict --format json -- limit.c");
    ran.refuses(&["the host cannot get memory"]);
    assert_eq!(ran.json()["targets"][0]["warnings"], json!([]));
}
