//! Ends the descendants that a process group does not cover, and spares the daemons of commands.

use std::fs;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use rustix::process::{self as system, Pid, Resource, Rlimit, Signal, WaitOptions};

/// How long a busy process may take to become a daemon.
const TIME_TO_DETACH: Duration = Duration::from_millis(500);

/// A shell that runs us by `exec` hands over its children, and those are not ours to end.
static INHERITED: OnceLock<Vec<Pid>> = OnceLock::new();

/// From now on, a descendant whose parent dies becomes our child.
pub fn adopt() {
    INHERITED.get_or_init(|| children_in_other_groups().map(|child| child.pid).collect());
    // Where it is refused, process groups still cover the usual case.
    let _ = system::set_child_subreaper(Some(system::getpid()));
}

/// A limit that marks a command, and all that it starts, as one whose daemons are spared.
///
/// An orphan keeps no other trace of where it came from. Linux no longer enforces this limit.
pub fn daemon_mark() -> (Resource, Rlimit) {
    let current = Some((1 << 30) + u64::from(std::process::id()));
    (Resource::Locks, Rlimit { current, ..system::getrlimit(Resource::Locks) })
}

/// Kills every child that we started or adopted, and then their children.
pub fn kill_all() {
    const MOST_GENERATIONS: usize = 100;
    let Some(inherited) = INHERITED.get() else {
        return;
    };
    for _ in 0..MOST_GENERATIONS {
        let ours = |child: &Entry| !inherited.contains(&child.pid) && !child.is_spared();
        let mut children: Vec<_> = children_in_other_groups().filter(ours).collect();
        children.retain(|child| system::kill_process(child.pid, Signal::KILL).is_ok());
        if children.is_empty() {
            return;
        }
        for child in children {
            let _ = system::waitpid(Some(child.pid), WaitOptions::empty());
        }
    }
}

/// Kills what a command that has exited left in its group, but for daemons.
pub fn kill_leftovers(group: Pid) {
    let start = Instant::now();
    while system::test_kill_process_group(group).is_ok() {
        let left: Vec<_> =
            all().filter(|entry| entry.group == group && !entry.is_spared()).collect();
        if !left.iter().any(|entry| entry.is_busy) || start.elapsed() > TIME_TO_DETACH {
            for entry in left {
                let _ = system::kill_process(entry.pid, Signal::KILL);
            }
            return;
        }
        std::thread::sleep(Duration::from_millis(2));
    }
}

/// Kills a command that still runs. What left its group but has its input, as `setsid -w filter`
/// does, is no daemon.
pub fn kill_command(group: Pid) {
    let input = |pid: Pid| fs::read_link(format!("/proc/{}/fd/0", pid.as_raw_pid())).ok();
    let pipe = input(group).filter(|target| target.to_string_lossy().starts_with("pipe:"));
    let (others, mut family) = (all().collect::<Vec<_>>(), vec![group]);
    while let Some(child) =
        others.iter().find(|entry| family.contains(&entry.parent) && !family.contains(&entry.pid))
    {
        family.push(child.pid);
    }
    family.retain(|&pid| pipe.is_some() && input(pid) == pipe);
    let _ = system::kill_process_group(group, Signal::KILL);
    for pid in family {
        // The first fails unless it leads a group.
        let _ = system::kill_process_group(pid, Signal::KILL);
        let _ = system::kill_process(pid, Signal::KILL);
    }
}

struct Entry {
    pid: Pid,
    parent: Pid,
    group: Pid,
    session: i32,
    is_busy: bool,
    ignores_hangup: bool,
}

impl Entry {
    fn of(pid: Pid) -> Option<Self> {
        let status = fs::read(format!("/proc/{}/stat", pid.as_raw_pid())).ok()?;
        let status = String::from_utf8_lossy(&status);
        // These follow the name, which is in brackets; see proc_pid_stat(5).
        let fields: Vec<_> = status.rsplit_once(')')?.1.split_whitespace().collect();
        let number = |index: usize| fields.get(index)?.parse().ok();
        let ignored_signals = fields.get(30).and_then(|mask| mask.parse::<u64>().ok());
        Some(Self {
            pid,
            parent: Pid::from_raw(number(1).filter(|&pid| pid > 0).unwrap_or(1))?,
            group: Pid::from_raw(number(2).filter(|&pid| pid > 0).unwrap_or(1))?,
            session: number(3)?,
            is_busy: ["R", "D"].contains(&fields[0]),
            ignores_hangup: ignored_signals.is_some_and(|mask| mask & 1 << (libc::SIGHUP - 1) != 0),
        })
    }

    /// A daemon has a session of its own, or else was started by `nohup`.
    fn is_spared(&self) -> bool {
        let is_daemon = self.ignores_hangup
            || Self::of(system::getpid()).is_some_and(|us| self.session != us.session);
        is_daemon && self.is_marked()
    }

    fn is_marked(&self) -> bool {
        let limits = fs::read_to_string(format!("/proc/{}/limits", self.pid.as_raw_pid()));
        let limits = limits.unwrap_or_default();
        let locks = limits.lines().find_map(|line| line.strip_prefix("Max file locks"));
        locks.and_then(|locks| locks.split_whitespace().next()?.parse().ok())
            == daemon_mark().1.current
    }
}

fn all() -> impl Iterator<Item = Entry> {
    let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
    entries.filter_map(|entry| Entry::of(Pid::from_raw(entry.file_name().to_str()?.parse().ok()?)?))
}

fn children_in_other_groups() -> impl Iterator<Item = Entry> {
    let (us, our_group) = (system::getpid(), system::getpgrp());
    all().filter(move |entry| entry.parent == us && entry.group != our_group)
}
