//! A baseline's one rule holds for the files of every release, and saving one loses nothing.

use crate::gate::{check, edits};
use crate::support::{Folder, repo};

/// Runs a gate whose baseline lacks `what`, then the command that it names, and then the gate again.
#[track_caller]
fn assert_completes(folder: &Folder, gate: &str, what: &str) {
    let ran = folder.shell(gate);
    ran.refuses(&[what]);
    let command = ran.stderr.lines().last().unwrap().split_once("to complete it, run: ").unwrap().1;
    folder.shell(command).exits(0);
    folder.shell(gate).exits(0).prints("output as in the baseline");
}

fn copy(folder: &Folder, stored: &str) {
    folder.write("b.json", std::fs::read(repo(&format!("runner/tests/{stored}"))).unwrap());
}

#[test]
#[ignore = "takes seconds"]
fn a_file_with_only_figures_is_compared_and_completed_one_target_at_a_time() {
    let folder = Folder::new();
    folder.plugin("signatures", &[]);
    copy(&folder, "stored-report.json");
    let gate = |target: &str| {
        format!("idct-runner check {target} --profile h263 --no-warnings --baseline b.json")
    };
    let changed =
        folder.shell(&gate("builtin:iso23002-2 --name builtin:fast --save-baseline b.json"));
    changed.exits(1).prints("Dense blocks: ");
    assert_completes(&folder, &gate("builtin:fast"), "lacks the digest of the output");
    assert_completes(&folder, &gate("signatures.so:add,signature=add"), "the families dc-only");
    assert!(folder.read("b.json").contains("signatures.so:put"));
}

#[test]
fn files_that_lack_families_are_compared_and_completed() {
    for (stored, lacking, changed) in [
        ("stored-report-2.json", "lacks the families dc-only", "builtin:fast"),
        (
            "stored-baseline.json",
            "families few-coefficients, like-a-stream",
            "edits.so:dc_shortcut",
        ),
    ] {
        let folder = edits();
        copy(&folder, stored);
        let (before, options) = (folder.read("b.json"), "--name k --no-warnings --baseline b.json");
        check(&folder, &format!("{changed} {options} --save-baseline b.json")).exits(1);
        assert_eq!(folder.read("b.json"), before);
        let gate = format!("idct-runner check edits.so:original --profile short.json {options}");
        assert_completes(&folder, &gate, lacking);
    }
}

#[test]
#[ignore = "takes seconds"]
fn a_report_without_the_searches_is_incomplete() {
    let folder = edits();
    check(&folder, "edits.so:original --name k --no-warnings -o b.json").exits(0);
    let gate =
        "idct-runner check edits.so:original --profile short.json --name k --baseline b.json";
    assert_completes(&folder, gate, "the searches for crash");
}

#[test]
#[cfg(target_arch = "x86_64")]
#[ignore = "takes seconds"]
fn a_new_warning_fails_until_it_is_stored_and_a_defect_is_never_stored() {
    let folder = edits();
    copy(&folder, "stored-baseline.json");
    let gate = |arguments: &str| {
        check(&folder, &format!("edits.so:{arguments} --baseline b.json --name k"))
    };
    gate("needs_alignment").exits(1).prints("a warning that the baseline does not have");
    gate("column_clobbers --save-baseline b.json").exits(1).prints("1 defect (registers)");
    gate("needs_alignment --save-baseline b.json").exits(0).prints("did not have: alignment");
    gate("needs_alignment").exits(0);
}

#[test]
#[ignore = "takes seconds"]
fn the_users_blocks_are_gated_and_then_required() {
    let folder = edits();
    folder.write("own.txt", format!("123 -45 {} 67 0\n", "0 ".repeat(60)));
    folder.write("other.txt", "1 ".repeat(64));
    let check = |arguments: &str| check(&folder, &format!("--no-warnings edits.so:{arguments}"));
    check("original --input own.txt --save-baseline b.json").exits(0);
    let ran = check("misses_one_value --input own.txt --baseline b.json");
    ran.exits(1).prints("The blocks of --input: ");
    check("original --baseline b.json --save-baseline b.json").refuses(&["saved with --input"]);
    check("original --input other.txt --baseline b.json").refuses(&["other blocks"]);
    check("original --input own.txt -o own.txt").refuses(&["is an input"]);
}

#[test]
#[ignore = "takes seconds"]
fn a_kernel_that_does_not_conform_can_be_gated() {
    let folder = edits();
    let check =
        |arguments: &str| check(&folder, &format!("--allow nonconforming edits.so:{arguments}"));
    check("rough").refuses(&["needs --baseline or --save-baseline"]);
    // It truncates everywhere, so no shortcut is blamed for that.
    let ran = check("rough --strict --save-baseline r.json --also r.tap");
    ran.exits(0).prints("main fail, allowed to be nonconforming, no warnings");
    assert!(
        folder.read("r.tap").lines().all(|it| !it.starts_with("not ok") || it.contains("# TODO"))
    );
    check("rougher --baseline r.json").exits(1).prints("warning sparse").prints("output differs");
    folder.write("crashing.c", "void idct(short *block) { (void)block; __builtin_trap(); }");
    let crashing = "idct-runner check crashing.c --allow nonconforming --save-baseline c.json";
    folder.shell(crashing).exits(1);
}

#[test]
#[ignore = "takes seconds"]
fn saving_replaces_only_a_baseline_and_drops_no_target() {
    let folder = edits();
    let save =
        |arguments: &str| check(&folder, &format!("--no-warnings --save-baseline {arguments}"));
    folder.write("Makefile", "all:\n");
    save("Makefile builtin:fast").refuses(&["replaces only a baseline or an empty file"]);
    assert_eq!(folder.read("Makefile"), "all:\n");

    folder.write("b.json", "");
    save("b.json builtin:fast builtin:ideal").exits(0);
    save("b.json builtin:fast").refuses(&["would drop some"]);
    save("b.json builtin:ideal builtin:fast --name a --name b").refuses(&["without a name"]);
    save("b.json builtin:fast builtin:ideal --name a --name a")
        .refuses(&["two targets are named a"]);
    save("b.json builtin:fast builtin:ideal --name a --name b").exits(0);
    let both = folder.read("b.json");
    save("b.json builtin:fast").refuses(&["holds a and b"]);
    save("b.json builtin:ideal --name b").exits(0);
    assert_eq!(folder.read("b.json"), both);
}

#[test]
fn no_output_replaces_another_or_a_read_only_file() {
    let folder = Folder::new();
    folder.shell("ln -s r.txt link.txt; echo kept >kept.json; chmod a-w kept.json").exits(0);
    for (outputs, cause) in [
        ("-o r.txt --also ./r.txt", "two outputs go to r.txt"),
        ("--also link.txt --also tmp/../r.txt", "two outputs go to link.txt"),
        ("-o kept.json", "read-only"),
        ("--also kept.json", "read-only"),
    ] {
        folder.shell(&format!("idct-runner check builtin:fast {outputs}")).refuses(&[cause]);
    }
    assert!(!folder.path("r.txt").exists() && folder.read("kept.json") == "kept\n");
}
