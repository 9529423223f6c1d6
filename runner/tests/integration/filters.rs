//! Which files stand for an `exec:` command, and when the runner ends which of its processes.

use std::fs;

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

use crate::support::{Folder, Ran, paths, side_by_side};
use crate::survival::{assert_no_process_is_left, eventually};

pub const PROFILE: &str = r#"{"name": "p", "tests": [{"part": "p", "kind": "zero"}]}"#;

fn prepared() -> Folder {
    let folder = Folder::new();
    folder.write("p", PROFILE);
    for name in ["good", "bad", "cat", "a model"] {
        folder.write(name, format!("#!/bin/sh\nexec cat # {name}\n"));
    }
    folder.shell("chmod +x good bad").exits(0);
    folder
}

fn check(folder: &Folder, command: &str, options: &[&str]) -> Ran {
    let target = format!("exec:{command}");
    let usual = ["check", &target, "--profile", "p", "--no-warnings", "--format", "json"];
    folder.run(&[&usual, options].concat())
}

fn report(folder: &Folder, command: &str) -> Value {
    check(folder, command, &[]).exits(0).json()["targets"][0].take()
}

#[test]
fn one_command_that_names_one_file_has_its_digest() {
    let folder = prepared();
    folder.write("errors", "");
    for (command, file) in [
        ("./good", "./good"),
        ("sh 'a model'", "a model"),
        ("env A=1 ./good --flag 2> errors", "./good"),
        ("./good 2>errors --log=errors", "./good"),
    ] {
        let target = report(&folder, command);
        assert_eq!(paths(&target), [file], "{command}");
        assert_eq!(target["sha256"], folder.shell(&format!("sha256sum '{file}'")).stdout[..64]);
    }
}

#[test]
fn no_digest_is_claimed_where_there_is_no_one_answer() {
    let folder = prepared();
    for (command, files) in [
        ("./good || ./bad", &["./good", "./bad"][..]),
        ("./good|./bad", &["./good", "./bad"]),
        ("cat || ./bad", &["./bad"]),
        ("./good --table=bad", &["./good", "bad"]),
        ("cat", &[]),
    ] {
        let target = report(&folder, command);
        assert_eq!(paths(&target), files, "{command}");
        assert!(target["sha256"].is_null(), "{command}");
    }
    let text = folder.run(&["check", "exec:./good || ./bad", "--profile", "p", "--no-warnings"]);
    assert!(!text.prints("good, bad").stdout.contains("SHA-256"));
}

#[test]
fn a_file_that_changes_during_the_run_gives_no_verdict() {
    let folder = prepared();
    for ending in ["cat", "[ $n = 2 ] || cat"] {
        // The first start is on empty input.
        folder.write("starts", "");
        let script =
            format!("echo >>starts; n=$(wc -l <starts); [ $n != 2 ] || echo >>model.sh; {ending}");
        folder.write("model.sh", script);
        check(&folder, "sh model.sh", &[]).refuses(&["model.sh changed during the run"]);
    }
}

#[test]
fn a_command_that_writes_a_file_that_it_names_is_told_what_to_do() {
    let folder = prepared();
    folder.write("trace", "from the last run");
    check(&folder, "tee -a trace", &[]).refuses(&["trace changed", "name it in a script"]);
}

#[test]
fn a_scaled_value_saturates_for_a_filter_as_for_a_plugin() {
    let folder = prepared();
    folder.write("nothing.c", "void idct(short *block) {}");
    folder.write("blocks.txt", "3000 -3000 ".repeat(32));
    let compare = "idct-runner compare exec:cat nothing.c --input-scale 16 --input blocks.txt";
    folder.shell(compare).exits(0);
}

#[test]
#[ignore = "takes seconds"]
fn a_filter_that_only_reads_has_not_hung() {
    let folder = Folder::new();
    folder.write("blocks.txt", "0 ".repeat(64 * 2000));
    folder.write(
        "slow",
        "for page in $(seq 12); do dd bs=4096 count=1 >>held; [ -s held ] && sleep 0.3; done
        cat held -",
    );
    folder.run(&["apply", "exec:sh slow", "blocks.txt", "--timeout", "2"]).exits(0);
}

/// Asserts that the process whose number is in the file `pid` still runs, and ends it.
fn assert_it_survived(folder: &Folder) {
    let pid: i32 = folder.read("pid").trim().parse().unwrap();
    assert!(fs::read_link(format!("/proc/{pid}/cwd")).is_ok());
    kill_process(Pid::from_raw(pid).unwrap(), Signal::KILL).unwrap();
    assert_no_process_is_left(folder);
}

#[test]
fn what_outlives_a_good_end_is_left_alone_though_it_holds_the_pipes() {
    let folder = prepared();
    check(&folder, "if mkdir once; then sleep 1000 & echo $! >pid; fi; cat", &[]).exits(0);
    assert_it_survived(&folder);
}

#[test]
fn a_time_out_or_a_failure_ends_the_group_and_nothing_else() {
    let start = "sleep 1000 & setsid -f sh -c 'echo $$ >new; mv new pid; exec sleep 1000'
        until [ -e pid ]; do sleep 0.01; done";
    side_by_side([("sleep 1000", "timed out"), ("exit 3", "status 3")], |(ending, text)| {
        let folder = prepared();
        check(&folder, &format!("{start}; {ending}"), &["--timeout", "2"]).refuses(&[text]);
        assert_it_survived(&folder);
    });
}

/// A shell that runs us by `exec` hands over its children, and they may start others at any time.
#[test]
fn a_process_that_the_runner_did_not_start_is_never_killed() {
    let folder = prepared();
    folder.write(
        "bystander",
        "until [ -e started ]; do sleep 0.01; done
        setsid -f sh -c 'echo $$ >new; mv new pid; exec sleep 1000'",
    );
    let filter = "touch started; until [ -e pid ]; do sleep 0.01; done; cat";
    let check = format!("idct-runner check 'exec:{filter}' --profile p --no-warnings");
    folder.shell(&format!("sh bystander >/dev/null 2>&1 & exec {check}")).exits(0);
    eventually("it starts", || folder.path("pid").exists());
    assert_it_survived(&folder);
}
