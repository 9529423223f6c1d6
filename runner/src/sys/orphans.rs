//! Finds descendants that have left their process group, as `timeout` and daemons do.

use std::sync::OnceLock;

use rustix::process::{self as system, Pid, Signal, WaitOptions};

/// A shell that runs us by `exec` hands over its children, and those are not ours to end.
static INHERITED: OnceLock<Vec<Pid>> = OnceLock::new();

/// From now on, a descendant whose parent dies becomes our child.
pub fn adopt() {
    INHERITED.get_or_init(children_in_other_groups);
    // Where it is refused, process groups still cover the usual case.
    let _ = system::set_child_subreaper(Some(system::getpid()));
}

/// Kills every child that we started or adopted, and then their children.
pub fn kill_all() {
    const MOST_GENERATIONS: usize = 100;
    let Some(inherited) = INHERITED.get() else {
        return;
    };
    for _ in 0..MOST_GENERATIONS {
        let mut children = children_in_other_groups();
        children.retain(|child| {
            !inherited.contains(child) && system::kill_process(*child, Signal::KILL).is_ok()
        });
        if children.is_empty() {
            return;
        }
        for child in children {
            let _ = system::waitpid(Some(child), WaitOptions::empty());
        }
    }
}

fn children_in_other_groups() -> Vec<Pid> {
    let (us, our_group) =
        (std::process::id().to_string(), system::getpgrp().as_raw_pid().to_string());
    let child = |entry: std::fs::DirEntry| {
        let pid = Pid::from_raw(entry.file_name().to_str()?.parse().ok()?)?;
        let status = std::fs::read(entry.path().join("stat")).ok()?;
        // The name, in brackets, is followed by the state, the parent and the group.
        let status = String::from_utf8_lossy(&status);
        let mut fields = status.rsplit_once(')')?.1.split_whitespace().skip(1);
        (fields.next()? == us && fields.next()? != our_group).then_some(pid)
    };
    std::fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(child).collect()
}
