//! `check` gives the standard's verdict, and says why.

use crate::support::{Folder, codes, listing, repo};
use serde_json::json;
use sha2::{Digest, Sha256};

#[test]
fn the_example_passes_everything_on_one_screen() {
    let (folder, source) = (Folder::new(), repo("c-examples/vendor_idct.c"));
    let ran = folder.run(&["check", &source, "--strict", "--output", "report.json"]);
    let digest = format!("{:x}", Sha256::digest(std::fs::read(&source).unwrap()));
    ran.exits(0).prints(&digest).prints("main pass, annex-a pass, annex-b pass, no warnings");
    ran.prints("annex-a and annex-b are reconstructed");
    assert!(
        ran.stdout.lines().count() <= 24 && !ran.stdout.contains('\x1b') && ran.stderr.is_empty()
    );
    assert!(ran.stdout.lines().all(|line| line.len() <= 80 || line.contains(&source)));

    let report: serde_json::Value = serde_json::from_str(&folder.read("report.json")).unwrap();
    let target = &report["targets"][0];
    assert_eq!((&report["schema"], &report["verdict"]), (&json!(1), &json!("pass")));
    assert_eq!((&target["sha256"], &target["profile"]), (&json!(digest), &json!("23002-1")));
    assert_eq!(target["reconstructed"], json!(["annex-a", "annex-b"]));
    let tests = target["tests"].as_array().unwrap();
    assert_eq!(tests.iter().map(|test| test["blocks"].as_u64().unwrap()).sum::<u64>(), 6_064_097);
    assert_eq!(
        tests[0]["limits"],
        json!({"pae": 1, "ame": 0.015, "mse": 0.06, "ome": 0.0015, "omse": 0.02})
    );
    assert_eq!([&tests[1]["low"], &tests[1]["high"], &tests[1]["sign"]], [256, 255, -1]);
}

#[test]
#[ignore = "needs ../shared"]
fn the_annex_w_listing_fails_annex_b_alone() {
    let folder = Folder::new();
    let report = folder.report(&[&listing()], 1);
    assert_eq!(report["parts"], json!({"main": "pass", "annex-a": "pass", "annex-b": "fail"}));
    assert_eq!(report["tests"][0]["metrics"]["omse"], 0.009_317_187_5);
    assert_eq!(report["failure"]["example"]["coefficients"][1], -1477);
    assert_eq!(codes(&report["failure"]["causes"]), ["wrap"]);
    folder.run(&["check", &listing(), "--profile", "h263"]).exits(0);
}

#[test]
#[ignore = "needs ../shared"]
fn our_copy_of_the_known_answers_is_current() {
    let read = |path| std::fs::read(repo(path)).unwrap();
    assert!(
        read("idct-core/tests/data/known-answers.json") == read("../shared/known-answers.json")
    );
}

#[test]
fn each_limit_passes_exactly_on_it_and_fails_just_over_it() {
    let folder = Folder::new();
    // A set on which no sample is a tie, so that the plugin's errors are the only ones.
    folder.write("one.json", r#"{"name": "one", "tests": [{"part": "main", "kind": "random", "low": 100, "high": 100, "blocks": 10000}]}"#);
    for extra in [0, 1] {
        folder.plugin("inaccurate", &[&format!("-DEXTRA={extra}")]);
        for statistic in ["pae", "ame", "mse", "ome", "omse"] {
            let arguments =
                ["inaccurate.so", "--symbol", statistic, "--profile", "one.json", "--no-warnings"];
            let test = &folder.report(&arguments, extra)["tests"][0];
            if extra == 0 {
                assert_eq!(test["metrics"][statistic], test["limits"][statistic]);
            } else {
                assert_eq!(test["exceeded"], json!([statistic]));
                let ran = folder.run(&[&["check"], &arguments[..]].concat());
                ran.prints(&format!("(100,100) +: {} ", statistic.to_uppercase()));
            }
        }
    }
}

#[test]
fn the_zero_and_near_dc_tests_fail_by_themselves() {
    let folder = Folder::new();
    folder.plugin("inaccurate", &["-DEXTRA=0"]);
    let whole = folder.run(&["list", "--profile", "23002-1"]).stdout;
    folder.write("shorter.json", whole.replace("1000000", "10001"));
    for (symbol, complaint, conclusion) in [
        ("not_zero", "main zero: PAE 1 > 0", "main fail, annex-a pass, annex-b pass"),
        ("near_dc", "annex-a near-dc: PAE 2 > 1", "main pass, annex-a fail, annex-b pass"),
    ] {
        let ran = folder.shell(&format!(
            "idct-runner check inaccurate.so:{symbol} --profile shorter.json --no-warnings"
        ));
        ran.exits(1).prints(complaint).prints(conclusion);
    }
}

#[test]
#[ignore = "takes seconds"]
fn a_failure_gets_its_cause_and_a_small_block_that_replays() {
    let folder = Folder::new();
    folder.plugin("inaccurate", &["-DEXTRA=1"]);
    for (symbol, cause) in [
        ("transposed", "transposed"),
        ("permuted", "permuted"),
        ("doubled", "scale"),
        ("eighth", "scale"),
        ("level_shifted", "level-shift"),
        ("as_jpeg_pixels", "level-shift"),
        ("clamped", "clamped"),
        ("floored", "truncation"),
        ("cast", "truncation"),
        ("half_added_and_cast", "truncation"),
        ("coarse", "precision"),
        ("wrapping", "wrap"),
    ] {
        let report = folder.report(
            &["inaccurate.so", "--symbol", symbol, "--profile", "quick.json", "--no-warnings"],
            1,
        );
        let (failure, example) = (&report["failure"], &report["failure"]["example"]);
        assert_eq!(codes(&failure["causes"]), [cause], "{symbol}");
        assert_eq!(failure["map"].as_array().unwrap().len(), 64);
        let set = example["coefficients"].as_array().unwrap().iter().filter(|value| **value != 0);
        assert!(set.count() <= 3, "{symbol}: {example}");
        let replayed = folder.shell(example["replay"].as_str().unwrap());
        let samples: Vec<i32> =
            replayed.exits(0).stdout.split_whitespace().map(|word| word.parse().unwrap()).collect();
        assert!(
            json!(samples) == example["actual"] && example["actual"] != example["expected"],
            "{symbol}"
        );
    }
}

#[test]
fn small_biases_are_told_apart() {
    let folder = Folder::new();
    folder.plugin("inaccurate", &["-DEXTRA=0"]);
    for (target, cause) in [
        ("inaccurate.so:clipped_short", "-255..255"),
        ("builtin:matrix,rounding=floor", "an inner step truncates"),
    ] {
        folder.run(&["check", target, "--profile", "h263", "--no-warnings"]).exits(1).prints(cause);
    }
}

#[test]
fn without_clear_evidence_no_cause_is_named() {
    let folder = Folder::new();
    folder.plugin("inaccurate", &["-DEXTRA=1"]);
    for symbol in ["pae", "omse", "not_zero", "one_position", "limited_input"] {
        let report = folder.report(
            &["inaccurate.so", "--symbol", symbol, "--profile", "h263", "--no-warnings"],
            1,
        );
        assert_eq!(report["failure"]["causes"], json!([]), "{symbol}");
    }
}

#[test]
#[ignore = "takes seconds"]
fn the_report_is_the_same_for_any_number_of_jobs() {
    let folder = Folder::new();
    folder.plugin("inaccurate", &["-DEXTRA=1"]);
    folder.plugin("unruly", &[]);
    let targets =
        ["inaccurate.so:ome", "unruly.so:dislikes_large_dc", "unruly.so:chatty", "builtin:fast"];
    let report = |jobs| {
        folder.run(
            &[
                &["check", "--profile", "quick.json", "--format", "json", "--jobs", jobs],
                &targets[..],
            ]
            .concat(),
        )
    };
    let alone = report("1");
    alone.exits(1);
    assert_eq!(alone, report("9"));
}

#[test]
#[ignore = "takes seconds"]
fn bit_depths() {
    let folder = Folder::new();
    folder.plugin("signatures", &[]);
    let search = |target: &str, bits: &str| {
        folder.run(&["check", target, "--profile", "h263", "--bit-depth", bits])
    };
    let check = |target: &str, bits: &str| {
        folder.run(&["check", target, "--profile", "h263", "--bit-depth", bits, "--no-warnings"])
    };
    search("signatures.so:unclipped", "12").exits(0).prints("(4096,4095)").prints("no warnings");
    search("signatures.so:wide,signature=int32", "16")
        .exits(0)
        .prints("(76800,76800)")
        .prints("no warnings");
    check("builtin:ideal", "14").exits(0);
    check("signatures.so:vendor_idct", "9").exits(1);
    check("signatures.so:unclipped", "13").refuses(&["--signature int32"]);
    check("signatures.so:add,signature=add", "9")
        .exits(1)
        .prints("try --signature add --bit-depth 8");
    check("builtin:fast", "9").refuses(&["its bit depth is 8, not 9"]);
    check("builtin:ideal", "17").refuses(&["8 to 16"]);
}

#[test]
fn a_users_profile_runs_and_cannot_pass_for_ours() {
    let folder = Folder::new();
    let ours = folder.run(&["list", "--profile", "h263"]).stdout;
    folder.write("mine.json", ours.replace("10000", "20"));
    let report = folder.report(&["builtin:ideal", "--profile", "mine.json"], 0);
    assert_eq!(
        (&report["profile_builtin"], &report["tests"][0]["blocks"]),
        (&json!(false), &json!(20))
    );
    assert_eq!(folder.report(&["builtin:ideal", "--profile", "h263"], 0)["profile_builtin"], true);
}

#[test]
#[ignore = "takes seconds"]
fn list_names_what_check_accepts() {
    let folder = Folder::new();
    let listing = folder.run(&["list", "--format", "json"]).json();
    assert_eq!(listing["profiles"][1]["aliases"], json!(["ieee1180", "h261", "h263"]));
    let text = folder.run(&["list"]);
    for idct in listing["idcts"].as_array().unwrap() {
        let name = idct["name"].as_str().unwrap();
        text.prints(name);
        // As its peer does, the 12-bit twin misses the limits on squared errors.
        let status = i32::from(name == "builtin:ffmpeg-simple12");
        folder.run(&["check", name, "--profile", "ieee1180", "--no-warnings"]).exits(status);
    }
}

#[test]
#[ignore = "needs `script` for a terminal"]
fn a_terminal_gets_colour_and_progress() {
    let ran = Folder::new()
        .shell("env -u NO_COLOR TERM=xterm script -qec 'idct-runner check builtin:fast' /dev/null");
    ran.exits(0).prints("\x1b[32mPASS").prints("%");
}
