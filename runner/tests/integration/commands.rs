//! An `exec:` command is identified by what it runs, and its daemons are left alone.

use std::fs;

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

use crate::support::{Folder, Ran};
use crate::survival::{assert_no_process_is_left, eventually};

const PROFILE: &str = r#"{"name": "p", "tests": [{"part": "p", "kind": "zero"}]}"#;

fn prepared() -> Folder {
    let folder = Folder::new();
    folder.write("p", PROFILE);
    folder
}

fn check(folder: &Folder, command: &str) -> Ran {
    folder.write("command", command);
    folder.shell(
        r#"PATH=$PWD/bin:$PATH idct-runner check "exec:$(cat command)" --profile p --no-warnings --format json"#,
    )
}

fn digest(folder: &Folder, script: &str) -> Value {
    folder.shell(script).exits(0).stdout[..64].into()
}

#[test]
fn the_digest_is_that_of_the_script_however_it_is_started() {
    let folder = prepared();
    // A stand-in for the interpreter, and one script in each place.
    let setup = r"mkdir -p bin venv/bin 'a dir' lib; echo 1 >table
        printf '#!/bin/sh\nexec cat\n' >bin/python3; cp bin/python3 venv/bin/python
        for file in model.py model 'a dir/inner.py' lib/far.py bin/on-path; do
            printf '#!/bin/sh\nexec cat # %s\n' $((n += 1)) >$file
        done; chmod +x bin/* venv/bin/*";
    folder.shell(&setup.replace("$file", "\"$file\"")).exits(0);
    for (command, script) in [
        ("./venv/bin/python model.py", "model.py"),
        ("./venv/bin/python -u model table", "model"),
        ("/usr/bin/env python3 model.py --table=table", "model.py"),
        ("/bin/sh -c 'python3 model.py 2>errors'", "model.py"),
        ("python3 \"$PWD/model.py\";true", "model.py"),
        ("cd 'a dir'&&python3 inner.py", "a dir/inner.py"),
        ("(cd lib); python3 -m model", "model.py"),
        ("PYTHONPATH=lib python3 -m far", "lib/far.py"),
        ("A=1 timeout 100 on-path table", "bin/on-path"),
    ] {
        let target = check(&folder, command).exits(0).json()["targets"][0].take();
        assert_eq!(
            target["sha256"],
            digest(&folder, &format!("sha256sum '{script}'")),
            "{command}"
        );
        assert!(target["files"][0]["path"].as_str().unwrap().ends_with(script), "{command}");
    }
    let target = check(&folder, "sh model | sh model.py").exits(0).json()["targets"][0].take();
    assert_eq!(target["sha256"], digest(&folder, "sha256sum model model.py | sha256sum"));
}

#[test]
fn a_file_that_changes_during_the_run_gives_no_verdict() {
    let folder = prepared();
    for (file, ending) in [("model.sh", "cat"), ("table", "cat"), ("model.sh", "[ $n = 2 ] || cat")]
    {
        // The starts before the last are trials.
        let last = if file == "table" { 3 } else { 2 };
        folder.write("table", "1");
        folder.write("starts", "");
        let script = format!(
            "echo >>starts; n=$(wc -l <starts); [ $n != {last} ] || echo >>{file}; {ending}"
        );
        folder.write("model.sh", script);
        let command = if file == "table" { "sh model.sh table" } else { "sh model.sh" };
        check(&folder, command).refuses(&[&format!("{file} changed during the run")]);
    }
}

#[test]
fn a_log_of_the_command_is_not_among_its_files() {
    let folder = prepared();
    folder.write("model.sh", "tee -a \"$1\"");
    folder.write("trace", "from the last run");
    for command in ["sh model.sh trace", "sh model.sh /dev/null 2>>trace|tee trace"] {
        let files = check(&folder, command).exits(0).json()["targets"][0]["files"].take();
        assert!(files[0]["path"] == "model.sh" && files[1].is_null(), "{files}");
    }
}

/// It talks on the streams that it inherited until it is told to stop.
const DAEMON: &str =
    "echo $$ >pid; until [ -e stop ]; do sleep 0.02; done; echo a; echo b >&2; touch done";

#[test]
fn a_daemon_outlives_the_run_even_if_it_holds_our_pipes() {
    for (start, filter, status) in [
        ("setsid sh daemon &", "cat", 0),
        ("(env -i setsid sh daemon >/dev/null 2>&1 &);", "cat", 0),
        ("nohup sh daemon &", "cat", 0),
        ("setsid -f sh daemon;", "exit 3", 2),
    ] {
        let folder = prepared();
        folder.write("daemon", DAEMON);
        let command = format!("if mkdir once 2>/dev/null; then {start} fi; {filter}");
        // Waiting for the pipes to close would end as a hang.
        let ran = check(&folder, &command);
        folder.write("stop", "");
        assert!(!ran.exits(status).stderr.contains("hung"), "{ran:?}");
        eventually(start, || folder.path("done").exists());
        assert_no_process_is_left(&folder);
    }
}

/// Jenkins starts every step so.
#[test]
fn under_nohup_a_daemon_is_still_told_from_a_background_job() {
    let folder = prepared();
    folder.write("daemon", DAEMON);
    let command = "if mkdir once 2>/dev/null; then nohup sh daemon & fi; sleep 1000 & cat";
    folder
        .shell(&format!("nohup idct-runner check 'exec:{command}' --profile p --no-warnings"))
        .exits(0);
    folder.write("stop", "");
    eventually("the daemon finishes", || folder.path("done").exists());
    assert_no_process_is_left(&folder);
}

#[test]
fn a_hung_filter_ends_but_not_its_daemon() {
    for filter in ["sleep 1000", "setsid -w sleep 1000; true", "timeout 1000 sleep 1000; true"] {
        let folder = Folder::new();
        let target = format!("exec:(cd /; exec setsid sleep 1000) & echo $! >pid; {filter}");
        folder.run(&["check", &target, "--timeout", "1"]).refuses(&["timed out"]);
        let daemon: i32 = folder.read("pid").trim().parse().unwrap();
        let is_alive = fs::read_link(format!("/proc/{daemon}/cwd")).is_ok();
        assert!(is_alive, "{filter}");
        kill_process(Pid::from_raw(daemon).unwrap(), Signal::KILL).unwrap();
        assert_no_process_is_left(&folder);
    }
}

#[test]
fn a_background_job_and_the_daemon_of_a_plugin_end() {
    let folder = prepared();
    folder.write(
        "idct.c",
        "#include <unistd.h>\nvoid idct(short *b) { (void)b; if (!fork()) { setsid(); for (;;) pause(); } }",
    );
    folder
        .run(&["check", "idct.c", "exec:sleep 1000 & cat", "--profile", "p", "--no-warnings"])
        .exits(0);
    assert_no_process_is_left(&folder);
}
