//! A report is written whole or not at all, and one that is lost never looks like a pass.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::support::{Folder, RUNNER};

const CHECK: &str = "idct-runner check builtin:fast --profile h263 --no-warnings";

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
    assert!(folder.read("kept.tap").contains("ok 7"));
}

#[test]
fn a_closed_pipe_is_no_pass_and_no_panic() {
    let folder = Folder::new();
    folder.write("block", "0 ".repeat(64));
    for arguments in [
        "check builtin:fast --profile h263",
        "check builtin:fast --profile h263 --format html",
        "compare builtin:fast builtin:fast --blocks 10",
        "apply builtin:fast block",
        "vectors --profile h263 -o set",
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
