//! Each warning, with a plugin that has the fault and one that does not.

use crate::support::{Folder, codes, side_by_side};

/// A symbol with its options, and its warnings as (their codes, part of the last one's message).
type Case<'a> = (&'a str, Option<(&'a str, &'a str)>);

const DEFECTS: [&str; 5] = ["crash", "corrupt", "out-of-bounds", "state", "registers"];

#[track_caller]
fn assert_warnings(cases: &[Case]) {
    assert_warnings_under("quick.json", &[], cases);
}

/// For the warnings that the host finds, which need none of the long searches.
#[track_caller]
fn assert_host_warnings(cases: &[Case]) {
    let long = ["crash", "corrupt", "dc-bias", "sparse", "overflow", "state"];
    assert_warnings_under("brief.json", &long, cases);
}

#[track_caller]
fn assert_warnings_under(profile: &str, unchecked: &[&str], cases: &[Case]) {
    let folder = Folder::new();
    folder.plugin("suspect", &[]);
    for (symbol, warning) in cases {
        let expected = Vec::from_iter(warning.iter().flat_map(|(codes, _)| codes.split(' ')));
        let status = expected.iter().any(|code| DEFECTS.contains(code)).into();
        let report =
            folder.report(&[&format!("suspect.so:{symbol}"), "--profile", profile], status);
        let warnings = &report["warnings"];
        assert_eq!(codes(warnings), expected, "{symbol}: {warnings}");
        match warning {
            Some((_, text)) => assert!(
                warnings[expected.len() - 1]["message"].as_str().unwrap().contains(text),
                "{symbol}: {warnings}"
            ),
            None => assert_eq!(codes(&report["unchecked"]), unchecked, "{symbol}"),
        }
    }
}

#[test]
fn each_long_search_finds_a_fault() {
    assert_warnings(&[
        ("dc_floored", Some(("dc-bias", "mean error of -0.44"))),
        ("first_row_floored", Some(("sparse", "only in row 0"))),
        ("wraps_on_a_single", Some(("overflow", "F[1][1] = -1701"))),
    ]);
}

#[test]
#[ignore = "takes seconds"]
fn dc_bias() {
    assert_warnings(&[
        ("dc_divided", Some(("dc-bias", "+0.44 for negative DC and -0.44 for positive"))),
        ("mismatch_floored", Some(("dc-bias", "mismatch control"))),
        ("dc_halves_up", None),
        ("dc_halves_down", None),
    ]);
}

#[test]
#[ignore = "takes seconds"]
fn sparse() {
    assert_warnings(&[
        ("forgets_a_coefficient", Some(("corrupt sparse", "F[7][6] ="))),
        ("skips_a_row", Some(("corrupt sparse", "empty rows or columns"))),
        ("three_coefficients_floored", Some(("sparse", "zigzag index 2"))),
        ("tests_low_bytes", Some(("corrupt sparse", "256"))),
        ("vendor_idct", None),
    ]);
}

#[test]
#[ignore = "takes seconds"]
fn overflow() {
    assert_warnings(&[
        ("wraps_on_a_sum", Some(("overflow", "H.262"))),
        ("crashes_on_an_extreme", Some(("crash", "F[1][1] = 20"))),
        ("wraps_on_illegal_input", None),
    ]);
}

#[test]
fn alignment() {
    assert_host_warnings(&[
        ("needs_32_bytes", Some(("alignment", "aligned to 32 bytes"))),
        ("rounds_its_address_down", Some(("alignment", "aligned to 8 bytes"))),
    ]);
}

#[test]
fn out_of_bounds() {
    assert_warnings(&[("writes_before_large_blocks", Some(("out-of-bounds", "at byte -2")))]);
    assert_host_warnings(&[
        ("writes_after", Some(("out-of-bounds", "writes outside its block, at byte 128"))),
        ("reads_before", Some(("out-of-bounds", "reads before"))),
        ("reads_after", Some(("out-of-bounds", "reads past"))),
    ]);
}

#[test]
fn state() {
    assert_warnings(&[("stale_buffer", Some(("state", "earlier calls")))]);
}

#[test]
fn threads() {
    assert_host_warnings(&[
        ("static_buffer", Some(("threads", "share memory"))),
        ("locked_buffer", None),
        ("thread_buffer", None),
        ("with_watchdog", None),
    ]);
    assert_host_warnings(&[("static_buffer_for_dc", Some(("threads", "share memory"))); 3]);
}

#[test]
#[ignore = "takes seconds"]
fn a_function_that_cannot_be_interrupted_is_not_blamed_for_it() {
    side_by_side(["blocking_signals", "waiting_for_a_device"], |symbol| {
        let folder = Folder::new();
        folder.plugin("suspect", &[]);
        let report =
            folder.report(&["suspect.so", "--symbol", symbol, "--profile", "brief.json"], 0);
        assert_eq!(codes(&report["warnings"]), [""; 0], "{symbol}");
        let mut unchecked = report["unchecked"].as_array().unwrap().iter();
        assert!(unchecked.any(|it| it["code"] == "threads" && it["needed"] == true), "{report}");
    });
}

#[test]
fn a_line_that_is_printed_just_before_a_crash_is_kept() {
    let folder = Folder::new();
    folder.plugin("suspect", &[]);
    folder.run(&["check", "suspect.so:saying_why_it_aborts"]).exits(1).prints("no device");
}

#[test]
fn float_state() {
    assert_host_warnings(&[
        ("changes_rounding", Some(("fp-state", "a call changes"))),
        ("vendor_idct,init=round_upward", Some(("fp-state", "initialising"))),
        ("restores_rounding", None),
    ]);
}

#[test]
#[cfg(target_arch = "x86_64")]
fn mmx_and_registers() {
    assert_host_warnings(&[
        ("leaves_mmx", Some(("fp-state", "emms"))),
        ("ends_mmx", None),
        ("clobbers", Some(("registers", "rbx, r13"))),
        ("uses_scratch", None),
    ]);
}

#[test]
#[ignore = "takes seconds"]
fn a_crash_outside_the_required_tests_is_a_defect() {
    assert_warnings(&[
        ("crashes_on_a_single", Some(("crash", "SIGABRT (abort): F[2][4] = 77"))),
        ("crashes_on_empty_after_dense", Some(("crash", "only after earlier calls"))),
    ]);
}

#[test]
#[ignore = "takes seconds"]
fn a_hang_outside_the_required_tests_is_a_defect() {
    let folder = Folder::new();
    folder.plugin("suspect", &[]);
    // With so many jobs, the searches that meet the hang wait for it together.
    let options = ["suspect.so:hangs_on_dc_alone,timeout=1", "--profile", "quick.json", "-j16"];
    let warnings = &folder.report(&options, 1)["warnings"];
    assert_eq!(codes(warnings), ["crash"]);
    assert!(warnings[0]["message"].as_str().unwrap().contains("timed out"), "{warnings}");
}

#[test]
fn strict_fails_on_a_warning_but_leaves_the_standards_verdict() {
    let folder = Folder::new();
    folder.plugin("suspect", &[]);
    let report = folder
        .run(&[
            "check",
            "suspect.so:dc_floored",
            "--profile",
            "quick.json",
            "--strict",
            "--format",
            "json",
        ])
        .exits(1)
        .json();
    assert_eq!([&report["verdict"], &report["targets"][0]["verdict"]], ["fail", "pass"]);
}

#[test]
#[ignore = "takes seconds"]
fn our_kernels_get_only_the_warnings_that_are_true() {
    let folder = Folder::new();
    for (name, expected) in [
        ("fast", &[][..]),
        ("ideal", &[]),
        ("iso23002-2", &[]),
        ("tdc1010", &[]),
        ("annex-w", &["overflow"]),
    ] {
        let report = folder.report(&[&format!("builtin:{name}"), "--profile", "quick.json"], 0);
        assert_eq!(codes(&report["warnings"]), expected, "{name}");
    }
}

#[test]
fn an_idct_that_is_wrong_everywhere_gets_no_accuracy_warning() {
    let folder = Folder::new();
    folder.plugin("inaccurate", &["-DEXTRA=0"]);
    let report = folder.report(&["inaccurate.so:transposed", "--profile", "quick.json"], 1);
    assert_eq!(
        (codes(&report["warnings"]), codes(&report["unchecked"])),
        (vec![], vec!["dc-bias", "sparse", "overflow"])
    );
}
