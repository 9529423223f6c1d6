//! Child processes that cannot outlive the runner, with their output kept apart from ours.

use std::fmt;
use std::io;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::process::CommandExt;
use std::process::{Child, ChildStdin, ChildStdout, Command};
use std::time::{Duration, Instant};

use rustix::process::{self as system, Pid, Resource, Rlimit, Signal, WaitId, WaitIdOptions};

use crate::sys::printed::{self, Printed};
use crate::sys::{cleanup, orphans};

#[derive(Clone, Copy, PartialEq)]
pub enum Capture {
    BothStreams,
    ErrorStream,
}

/// How a process stopped serving us. It displays as a verb phrase.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    Exited(i32),
    Killed(i32),
    Hung(Duration),
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Exited(status) => write!(f, "exited with status {status}"),
            Self::Hung(timeout) => {
                write!(f, "hung (timed out after {} s; see --timeout)", timeout.as_secs_f64())
            }
            Self::Killed(signal) => {
                let meaning = match signal {
                    libc::SIGSEGV => " (segmentation fault)",
                    libc::SIGBUS => " (bus error)",
                    libc::SIGILL => " (illegal instruction)",
                    libc::SIGFPE => " (arithmetic error)",
                    libc::SIGABRT => " (abort)",
                    _ => "",
                };
                match signal_hook::low_level::signal_name(signal) {
                    Some(name) => write!(f, "crashed with {name}{meaning}"),
                    None => write!(f, "crashed with signal {signal}"),
                }
            }
        }
    }
}

/// `message`, followed by what the process printed, if anything.
pub fn with_output(message: String, output: &str) -> String {
    if output.is_empty() { message } else { format!("{message}; it printed:\n{output}") }
}

/// A child in a process group of its own, which is killed as a whole when this is dropped.
///
/// The child also dies with the thread that started it, so keep it on that thread.
pub struct Process {
    child: Child,
    is_reaped: bool,
    spares_daemons: bool,
    printed: Printed,
    /// A copy of the pipe from its standard output, which a daemon may go on holding.
    answers: Option<OwnedFd>,
}

impl Process {
    pub fn spawn(command: Command, capture: Capture) -> io::Result<Self> {
        Self::start(command, capture, false)
    }

    /// For a user's command, whose daemons (an adb server, an ssh master) outlive the runner.
    ///
    /// They may hold its pipes open, so ask [`Self::wait`] whether it has ended.
    pub fn spawn_sparing_daemons(command: Command, capture: Capture) -> io::Result<Self> {
        Self::start(command, capture, true)
    }

    fn start(mut command: Command, capture: Capture, spares_daemons: bool) -> io::Result<Self> {
        let (reader, writer) = io::pipe()?;
        let printed = Printed::collect(reader)?;
        let mark = spares_daemons.then(orphans::daemon_mark);
        if capture == Capture::BothStreams {
            command.stdout(writer.try_clone()?);
        }
        command.stderr(writer).process_group(0);
        // SAFETY: all are plain system calls, which may be made between fork and exec.
        unsafe {
            command.pre_exec(move || {
                if let Some((resource, limit)) = mark {
                    // Where it is refused, daemons end with the runner.
                    let _ = system::setrlimit(resource, limit);
                    // If we run under `nohup`, all that it starts would otherwise pass for daemons.
                    libc::signal(libc::SIGHUP, libc::SIG_DFL);
                }
                system::set_parent_process_death_signal(Some(Signal::KILL))?;
                Ok(system::setrlimit(
                    Resource::Core,
                    Rlimit { current: Some(0), maximum: Some(0) },
                )?)
            });
        }
        let mut registry = cleanup::registry();
        let child = command.spawn()?;
        registry.process_groups.push(Pid::from_child(&child));
        drop((registry, command));

        let answers = child.stdout.as_ref().filter(|_| spares_daemons);
        let answers = answers.and_then(|pipe| pipe.as_fd().try_clone_to_owned().ok());
        Ok(Self { child, is_reaped: false, spares_daemons, printed, answers })
    }

    /// The pipes to its standard input and output, if the command asked for them.
    pub fn take_pipes(&mut self) -> Option<(ChildStdin, ChildStdout)> {
        self.child.stdin.take().zip(self.child.stdout.take())
    }

    /// How it ended, unless it still runs after `limit`.
    pub fn wait(&self, limit: Duration) -> Option<Ending> {
        let start = Instant::now();
        // Not reaping it keeps the group's number ours until the group is killed.
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        loop {
            if let Ok(Some(status)) =
                system::waitid(WaitId::Pid(Pid::from_child(&self.child)), options)
            {
                return status
                    .terminating_signal()
                    .map(Ending::Killed)
                    .or(status.exit_status().map(Ending::Exited));
            }
            if start.elapsed() >= limit {
                return None;
            }
            std::thread::sleep(
                (start.elapsed() / 8).clamp(Duration::from_micros(50), Duration::from_millis(10)),
            );
        }
    }

    /// Kills whatever is left of it, and returns what it printed.
    pub fn output(&mut self) -> String {
        self.kill();
        self.printed.text()
    }

    fn kill(&mut self) {
        if std::mem::replace(&mut self.is_reaped, true) {
            return;
        }
        let group = Pid::from_child(&self.child);
        let has_ended = self.spares_daemons && self.wait(Duration::ZERO).is_some();
        if !self.spares_daemons {
            let _ = system::kill_process_group(group, Signal::KILL);
        } else if !has_ended {
            orphans::kill_command(group);
        }
        // It may have moved to another group.
        let _ = self.child.kill();
        cleanup::registry().process_groups.retain(|other| *other != group);
        let _ = self.child.wait();
        if has_ended {
            orphans::kill_leftovers(group);
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
        let messages = self.printed.stop().filter(|_| self.spares_daemons);
        for pipe in messages.into_iter().chain(self.answers.take()) {
            let _ = printed::keep_readable(pipe);
        }
    }
}
