//! A report is written whole or not at all, and one that is lost never looks like a pass.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::support::{Folder, RUNNER};

const CHECK: &str = "idct-runner check builtin:fast --profile quick.json --no-warnings";

#[test]
fn one_run_gives_a_person_text_and_a_machine_its_file() {
    let folder = Folder::new();
    folder.shell(&format!("{CHECK} -o report.XML")).exits(0).prints("PASS builtin:fast");
    assert!(folder.read("report.XML").starts_with("<?xml"));

    let quiet = folder.shell(&format!("{CHECK} --quiet --format tap -o report.XML"));
    assert_eq!(quiet.exits(0).stdout, "");
    assert!(folder.read("report.XML").starts_with("TAP"));

    assert_eq!(folder.shell(&format!("{CHECK} --format json -o -")).json()["verdict"], "pass");
    assert!(!folder.path("-").exists());
}

#[test]
fn a_write_that_fails_half_way_leaves_the_old_report_and_nothing_else() {
    let folder = Folder::new();
    fs::create_dir(folder.path("out")).unwrap();
    folder.write("out/old.html", "old");
    for file in ["out/old.html", "out/new.html"] {
        let ran = folder.shell(&format!("ulimit -f 8; {CHECK} -o {file}"));
        ran.prints("PASS builtin:fast").refuses(&[&format!("cannot write {file}"), "too large"]);
    }
    assert_eq!(folder.read("out/old.html"), "old");
    assert_eq!(fs::read_dir(folder.path("out")).unwrap().count(), 1);
}

#[test]
#[ignore = "takes seconds"]
fn a_full_disk_is_no_pass() {
    let folder = Folder::new();
    for format in ["text", "json", "junit", "tap", "html"] {
        for destination in [">/dev/full", "-o /dev/full"] {
            folder
                .shell(&format!("{CHECK} --format {format} {destination}"))
                .refuses(&["cannot write", "No space left"]);
        }
    }
    folder.shell(&format!("{CHECK} -o kept.tap >/dev/full 2>/dev/full")).exits(2);
    assert!(folder.read("kept.tap").contains("ok 3"));
}

#[test]
fn a_closed_pipe_is_no_pass_and_no_panic() {
    let folder = Folder::new();
    folder.write("block", "0 ".repeat(64));
    for arguments in [
        "check builtin:fast --profile brief.json",
        "check builtin:fast --profile brief.json --format html",
        "compare builtin:fast builtin:fast --blocks 10",
        "apply builtin:fast block",
        "vectors --profile brief.json -o set",
        "list",
        "completions bash",
    ] {
        let (_, writer) = std::io::pipe().unwrap();
        let output =
            folder.command(RUNNER).args(arguments.split(' ')).stdout(writer).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(2), "{arguments}: {message}");
        assert!(
            message.contains("Broken pipe") && !message.contains("panicked"),
            "{arguments}: {message}"
        );
    }
}

#[test]
fn links_and_permissions_are_kept() {
    let folder = Folder::new();
    folder.shell("touch real.tap && chmod 600 real.tap && ln -s real.tap link.tap && ln -s later.tap dangling.tap").exits(0);
    for (link, file) in [("link.tap", "real.tap"), ("dangling.tap", "later.tap")] {
        folder.shell(&format!("{CHECK} -o {link}")).exits(0);
        assert!(folder.path(link).is_symlink() && folder.read(file).starts_with("TAP"));
    }
    assert_eq!(fs::metadata(folder.path("real.tap")).unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
fn a_bad_destination_is_refused_before_the_tests() {
    let folder = Folder::new();
    folder.write("idct.c", "mine");
    for (file, cause) in [
        ("./idct.c", "is an input"),
        ("none/report", "a folder that exists"),
        ("tmp", "name a file"),
    ] {
        let ran = folder.run(&["check", "idct.c", "-o", file]);
        ran.refuses(&[file, cause]);
        assert_eq!(ran.stdout, "");
    }
    assert_eq!(folder.read("idct.c"), "mine");
}

#[test]
fn no_name_of_a_file_that_the_run_reads_is_replaced() {
    let folder = Folder::new();
    let order: String = (0..64).map(|place| format!("{place} ")).collect();
    folder.write("mine", &order);
    folder.write("idct.c", "void idct(short *block) { (void)block; }");
    folder.shell("ln mine hard && ln -s mine soft && mkdir sub").exits(0);
    for arguments in [
        "check idct.c --permutation mine -o hard",
        "check idct.c,permutation=soft -o sub/../mine",
        "check idct.c -o mine -- @mine",
        "check idct.c -o soft -- -Wl,--version-script=mine",
        "compare builtin:fast builtin:fast --input hard -o mine",
        "drift builtin:fast builtin:fast --clip - <mine -o mine",
        "sweep --profile mine -o soft",
    ] {
        folder.shell(&format!("idct-runner {arguments}")).refuses(&["is an input"]);
    }
    assert_eq!(folder.read("mine"), order);
}

#[test]
fn a_name_that_promises_a_format_gets_it_or_is_refused() {
    let folder = Folder::new();
    let compare = "idct-runner compare builtin:fast builtin:annex-w --blocks 5000";
    folder.shell(&format!("{compare} -o c.html")).exits(1);
    let page = folder.read("c.html");
    assert!(page.starts_with("<!DOCTYPE html>") && page.contains("The first difference"));
    for (command, file) in [
        (compare, "c.xml"),
        ("idct-runner bench builtin:fast", "b.HTML"),
        ("idct-runner drift builtin:fast builtin:fast", "d.csv"),
        ("idct-runner sweep --paper", "s.tap"),
        (CHECK, "r.pdf"),
    ] {
        folder.shell(&format!("{command} -o {file}")).refuses(&["cannot write .", "text, json"]);
        assert!(!folder.path(file).exists());
    }
    folder.shell(&format!("{compare} -o c.xml --format text; {compare} -o c.log")).exits(1);
    assert_eq!(folder.read("c.xml"), folder.read("c.log"));
}
