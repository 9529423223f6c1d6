//! `--baseline`: a change of output fails, and what cannot be compared never passes.

use serde_json::{Value, json};

use crate::support::{Folder, Ran, repo};

const PROFILE: &str = r#"{"name": "short", "tests": [
    {"part": "main", "kind": "random", "low": 256, "high": 255, "blocks": 10000},
    {"part": "main", "kind": "zero"}]}"#;

/// `lib.so` is the one in `base.json`. `finer.c` conforms too, with other samples.
fn prepared() -> Folder {
    let folder = Folder::new();
    folder.write("short.json", PROFILE);
    let source = std::fs::read_to_string(repo("c-examples/vendor_idct.c")).unwrap();
    folder.write("finer.c", source.replace("GUARD_BITS = 5", "GUARD_BITS = 6"));
    folder.write("crashing.c", "void idct(short *block) { (void)block; __builtin_trap(); }");
    build(&folder, &repo("c-examples/vendor_idct.c"));
    folder.made_once("lib.so".into(), "base.json", || report(&folder, "lib.so", "base.json"));
    folder
}

/// Stores a report that has the families, as one does that goes with a baseline.
fn report(folder: &Folder, targets: &str, file: &str) {
    check(folder, &format!("{targets} -o {file} --save-baseline /dev/null")).exits(0);
}

fn build(folder: &Folder, source: &str) {
    folder.shared_library(&folder.read(source), &[source], "lib.so");
}

fn check(folder: &Folder, arguments: &str) -> Ran {
    folder.shell(&format!("idct-runner check --profile short.json --no-warnings {arguments}"))
}

fn gate(folder: &Folder, arguments: &str) -> Ran {
    check(folder, &format!("lib.so --baseline base.json {arguments}"))
}

fn edit(folder: &Folder, file: &str, change: impl FnOnce(&mut Value)) {
    let mut report = serde_json::from_str(&folder.read(file)).unwrap();
    change(&mut report);
    folder.write(file, report.to_string());
}

#[test]
fn another_conforming_output_fails_and_every_format_shows_what_moved() {
    let folder = prepared();
    let same = gate(&folder, "--format json").exits(0).json();
    assert_eq!(same["targets"][0]["baseline"]["verdict"], "pass");

    build(&folder, "finer.c");
    let formats = "--format json --also r.txt --also r.md --also r.html --also r.tap --also r.xml";
    let report = gate(&folder, formats).exits(1).json();
    let target = &report["targets"][0];
    assert_eq!([&report["verdict"], &target["verdict"]], ["fail", "pass"]);
    let moved = target["baseline"]["moved"].as_array().unwrap();
    let runs: Vec<_> = moved.iter().map(|run| &run["test"]).collect();
    assert_eq!(runs, ["main random (256,255) +", "main random (256,255) -"]);
    let omse = |report: &Value| report["targets"][0]["tests"][0]["metrics"]["omse"].clone();
    let (was, now) = (omse(&same), omse(&report));
    let last = moved[0]["changes"].as_array().unwrap().last().unwrap();
    assert_eq!(*last, json!({"figure": "omse", "was": was, "now": now}));

    let figures = format!("OMSE {:.4} to {:.4}", was.as_f64().unwrap(), now.as_f64().unwrap());
    for (file, mark) in [
        ("r.txt", "FAIL lib.so: main pass, output differs from the baseline"),
        ("r.md", "## IDCT check: FAIL"),
        ("r.html", "<h3>Baseline</h3> <p class=\"banner fail\">"),
        ("r.tap", "not ok 4 - lib.so: baseline # the output differs"),
        ("r.xml", "<failure message=\"the output differs"),
    ] {
        folder.shell(&format!("cat {file}")).prints(mark).prints("Dense blocks: ").prints(&figures);
    }
    folder.shell(target["repeat"].as_str().unwrap()).exits(1).prints(&figures);
}

#[test]
fn bit_exact_runs_are_compared_too() {
    let folder = Folder::new();
    let test = r#"{"part": "w", "kind": "bit-exact", "reference": "annex-w", "blocks": 3000}"#;
    folder.write("short.json", format!(r#"{{"name": "w", "tests": [{test}]}}"#));
    check(&folder, "builtin:annex-w-published -o base.json").exits(1);
    edit(&folder, "base.json", |report| report["targets"][0]["name"] = "builtin:annex-w".into());
    let ran = check(&folder, "builtin:annex-w --baseline base.json");
    ran.exits(1).prints("matches was annex-w-published, now annex-w");
}

#[test]
#[ignore = "takes seconds"]
fn a_baseline_of_other_tests_is_an_error() {
    let folder = prepared();
    let uncompared =
        |ran: Ran, cause| ran.refuses(&["cannot be compared with the baseline", cause]);
    uncompared(
        check(&folder, "./lib.so --baseline base.json"),
        "no target of that name, only lib.so",
    );
    uncompared(
        gate(&folder, "--bit-depth 9"),
        "a bit depth of 8, and this run has a bit depth of 9",
    );
    uncompared(gate(&folder, "--signature out-of-place"), "the signature in-place");
    let other = "idct-runner check lib.so --no-warnings --baseline base.json --profile h263";
    uncompared(folder.shell(other), "profile short, and this run has the profile 23002-1-main");
    for (old, new, cause) in [
        (r#""short","#, r#""short", "revision": 2,"#, "revision 1 of short"),
        ("10000", "9999", "of 10000 blocks is now main random (256,255) + of 9999"),
        ("255", "254", "is now main random (256,254) +"),
        ("10000", r#"10000, "limits": {"omse": 0.5}"#, "has other limits"),
        ("]}", r#", {"part": "main", "kind": "zero"}]}"#, "it had 3 runs, and now has 4"),
    ] {
        folder.write("short.json", PROFILE.replace(old, new));
        uncompared(gate(&folder, ""), cause);
    }
    let ran = gate(&folder, "--format json --also r.xml --also r.tap");
    assert_eq!(ran.exits(2).json()["verdict"], "error");
    assert!(folder.read("r.xml").contains("<error message=\"cannot be compared"));
    assert!(folder.read("r.tap").contains("not ok 5 - lib.so: baseline"));
}

#[test]
fn a_crash_fails_now_and_is_no_baseline_later() {
    let folder = prepared();
    build(&folder, "crashing.c");
    gate(&folder, "-o crashed.json").exits(1).prints("fault was none, now crashed");
    check(&folder, "lib.so --baseline crashed.json").refuses(&["there the target crashed"]);
    check(&folder, "lib.so --symbol absent -o unloaded.json").exits(2);
    check(&folder, "lib.so --baseline unloaded.json").refuses(&["could not be tested"]);
}

#[test]
#[ignore = "takes seconds"]
fn a_name_may_come_twice_only_with_one_result() {
    let folder = prepared();
    report(&folder, "lib.so builtin:fast lib.so", "base.json");
    gate(&folder, "lib.so").exits(0);
    edit(&folder, "base.json", |report| report["targets"][1]["name"] = "lib.so".into());
    gate(&folder, "").refuses(&["several targets of that name"]);
}

#[test]
fn a_named_target_keeps_its_baseline_when_its_path_changes() {
    let folder = prepared();
    gate(&folder, "--name codec -o named.json").exits(0);
    let moved = check(&folder, "./lib.so --name codec --baseline named.json --format json");
    let target = &moved.exits(0).json()["targets"][0];
    assert_eq!(target["name"], "codec");
    folder.shell(target["repeat"].as_str().unwrap()).exits(0).prints("PASS codec");
    gate(&folder, "--name codec --name other").refuses(&["more --name options than targets"]);
}

#[test]
fn the_file_is_read_as_people_save_it_and_never_replaced() {
    let folder = prepared();
    let stored = folder.read("base.json");
    gate(&folder, "-o ./base.json").refuses(&["--output would replace it"]);
    gate(&folder, "--also base.json").refuses(&["would replace it"]);
    assert_eq!(folder.read("base.json"), stored);
    folder.write("base.json", format!("\u{feff}{}", stored.replace('\n', "\r\n")));
    gate(&folder, "").exits(0);

    let comparison = folder.shell("idct-runner compare lib.so lib.so --blocks 9 --format json");
    for (contents, cause) in [
        ("", "it is empty"),
        ("PASS lib.so", "not what `idct-runner check` writes"),
        (&stored[..stored.len() / 2], "EOF while parsing"),
        (PROFILE, "missing field `schema`"),
        (&comparison.stdout, "missing field `profile`"),
        (r#"{"schema": 2}"#, "use a newer idct-runner"),
        (r#"{"schema": 1, "targets": []}"#, "it has no targets"),
    ] {
        folder.write("base.json", contents);
        gate(&folder, "").refuses(&["the baseline base.json", cause]);
    }
    check(&folder, "lib.so --baseline absent.json").refuses(&["absent.json", "no such file"]);
}
