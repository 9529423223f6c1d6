//! Child processes, each in a group of its own, with their output kept apart from ours.
//!
//! A group is killed on a time-out, a crash or Ctrl-C. What has left the group, or outlives a child
//! that ended well, is not ours.

use std::borrow::BorrowMut;
use std::fmt;
use std::io;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::cleanup;
use super::os::{self, Group, Pipes};
use super::printed::Printed;

/// How long the end of a pipe is awaited after its child has ended. A daemon may hold it for ever.
pub const LINGER: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, PartialEq)]
pub enum Capture {
    BothStreams,
    ErrorStream,
}

/// How a process stopped serving us. It displays as a verb phrase.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    Exited(i32),
    /// By a signal, as Linux on x86 numbers it. An exception on Windows counts as its signal.
    Killed(i32),
    Hung(Duration),
}

impl Ending {
    fn of(status: ExitStatus) -> Self {
        os::crash_signal(status).map_or(Self::Exited(status.code().unwrap_or(-1)), Self::Killed)
    }
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Exited(status) => write!(f, "exited with status {status}"),
            Self::Hung(timeout) => {
                write!(f, "hung (timed out after {} s; see --timeout)", timeout.as_secs_f64())
            }
            Self::Killed(signal) => {
                let name = match signal {
                    4 => Some("SIGILL (illegal instruction)"),
                    6 => Some("SIGABRT (abort)"),
                    7 => Some("SIGBUS (bus error)"),
                    8 => Some("SIGFPE (arithmetic error)"),
                    11 => Some("SIGSEGV (segmentation fault)"),
                    _ => os::signal_name(signal),
                };
                match name {
                    Some(name) => write!(f, "crashed with {name}"),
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

/// A child, whose group is killed when this is dropped unless the child has ended well.
///
/// On Linux the child also dies with the thread that started it, so keep it on that thread.
pub struct Process {
    child: Child,
    /// None once it is no longer ours. Its number may then be given to another.
    group: Option<Arc<Group>>,
    spares_survivors: bool,
    printed: Printed,
}

impl Process {
    pub fn spawn(mut command: impl BorrowMut<Command>, capture: Capture) -> io::Result<Self> {
        os::end_with_runner(command.borrow_mut());
        let mut process = Self::spawn_server(command, capture)?;
        process.spares_survivors = true;
        Ok(process)
    }

    /// The same for a child that is never meant to exit, so that no exit is a good end. It must see
    /// to it itself that it ends with the runner.
    pub fn spawn_server(
        mut command: impl BorrowMut<Command>,
        capture: Capture,
    ) -> io::Result<Self> {
        let command = command.borrow_mut();
        // Locked first, since on macOS a child that another thread starts could inherit a new pipe.
        let mut registry = cleanup::registry();
        let (reader, writer) = io::pipe()?;
        let printed = Printed::collect(reader)?;
        if capture == Capture::BothStreams {
            command.stdout(writer.try_clone()?);
        }
        let (child, group) = Group::spawn(command.stderr(writer))?;
        // The pipe ends only when our copies of its other end are closed too.
        command.stdout(Stdio::null()).stderr(Stdio::null());
        let group = Arc::new(group);
        registry.groups.push(Arc::clone(&group));
        Ok(Self { child, group: Some(group), spares_survivors: false, printed })
    }

    /// The pipes to its standard input and output, which the command must have asked for.
    pub fn take_pipes(&mut self) -> io::Result<Pipes> {
        let pipes = self.child.stdin.take().zip(self.child.stdout.take());
        let (input, output) = pipes.ok_or(io::ErrorKind::NotConnected)?;
        Pipes::new(input, output)
    }

    /// How it ended, unless it still runs after `limit`.
    pub fn wait(&mut self, limit: Duration) -> Option<Ending> {
        let start = Instant::now();
        loop {
            if let Ok(Some(status)) = self.child.try_wait() {
                let is_spared = status.success() && self.spares_survivors;
                self.give_up_group(if is_spared { Group::release } else { Group::kill });
                return Some(Ending::of(status));
            }
            if start.elapsed() >= limit {
                return None;
            }
            std::thread::sleep(
                (start.elapsed() / 8).clamp(Duration::from_micros(50), Duration::from_millis(10)),
            );
        }
    }

    /// Ends it if it still runs, and returns what it printed.
    pub fn output(&mut self) -> String {
        self.end();
        self.printed.text()
    }

    fn end(&mut self) {
        if self.wait(Duration::ZERO).is_none() {
            self.give_up_group(Group::kill);
            // It may have moved to another group.
            let _ = self.child.kill();
            let _ = self.child.wait();
        }
    }

    fn give_up_group(&mut self, last_act: fn(&Group)) {
        if let Some(group) = self.group.take() {
            let mut registry = cleanup::registry();
            last_act(&group);
            registry.groups.retain(|other| !Arc::ptr_eq(other, &group));
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.end();
    }
}
