//! Child processes, each in a group of its own, with their output kept apart from ours.
//!
//! A group is killed on a time-out, a crash or Ctrl-C. What has left the group, or outlives a child
//! that ended well, is not ours.

use std::fmt;
use std::io;
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::cleanup;
use super::os::{self, Group};
use super::pipes::Pipes;
use super::printed::Printed;

/// How long the end of a pipe is awaited after its child has ended. A daemon may hold it for ever.
pub const LINGER: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, PartialEq)]
pub enum Lifetime {
    /// It is meant to exit, and what it leaves running after a success is spared.
    Finite,
    /// No exit is a good end. It must see to it itself that it ends with the runner.
    Server,
}

/// How a process stopped serving us. It displays as a verb phrase.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    Exited(i32),
    /// By a signal, as Linux on x86 numbers it. An exception on Windows counts as its signal.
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
            Self::Killed(4) => f.write_str("crashed with SIGILL (illegal instruction)"),
            Self::Killed(6) => f.write_str("crashed with SIGABRT (abort)"),
            Self::Killed(7) => f.write_str("crashed with SIGBUS (bus error)"),
            Self::Killed(8) => f.write_str("crashed with SIGFPE (arithmetic error)"),
            Self::Killed(11) => f.write_str("crashed with SIGSEGV (segmentation fault)"),
            Self::Killed(signal) => match os::signal_name(signal) {
                Some(name) => write!(f, "crashed with {name}"),
                None => write!(f, "crashed with signal {signal}"),
            },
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
    lifetime: Lifetime,
    printed: Printed,
}

pub type Piped = (Process, Pipes);

impl Process {
    /// Collects what it writes to either stream.
    pub fn spawn(command: &mut Command, lifetime: Lifetime) -> io::Result<Self> {
        Self::start(command, lifetime, None)
    }

    /// Collects only its standard error. `limit` is that of a read from the pipes.
    pub fn piped(command: &mut Command, lifetime: Lifetime, limit: Duration) -> io::Result<Piped> {
        command.stdin(Stdio::piped());
        let mut process = Self::start(command, lifetime, Some(Stdio::piped()))?;
        let pipes = process.child.stdin.take().zip(process.child.stdout.take());
        let (input, output) = pipes.ok_or(io::ErrorKind::NotConnected)?;
        Ok((process, Pipes::new(input, output, limit)?))
    }

    fn start(command: &mut Command, lifetime: Lifetime, stdout: Option<Stdio>) -> io::Result<Self> {
        if lifetime == Lifetime::Finite {
            os::end_with_runner(command);
        }
        // Locked first, since on macOS a child that another thread starts could inherit a new pipe.
        let mut registry = cleanup::registry();
        let (reader, writer) = io::pipe()?;
        let printed = Printed::collect(reader)?;
        let stdout = stdout.unwrap_or(writer.try_clone()?.into());
        let (child, group) = Group::spawn(command.stdout(stdout).stderr(writer))?;
        // The pipe ends only when our copies of its other end are closed too.
        command.stdout(Stdio::null()).stderr(Stdio::null());
        let group = Arc::new(group);
        registry.groups.push(Arc::clone(&group));
        Ok(Self { child, group: Some(group), lifetime, printed })
    }

    /// How it ended, unless it still runs after `limit`.
    pub fn wait(&mut self, limit: Duration) -> Option<Ending> {
        let start = Instant::now();
        loop {
            if let Ok(Some(status)) = self.child.try_wait() {
                let is_spared = status.success() && self.lifetime == Lifetime::Finite;
                self.give_up_group(if is_spared { Group::release } else { Group::kill });
                let exited = Ending::Exited(status.code().unwrap_or(-1));
                return Some(os::crash_signal(status).map_or(exited, Ending::Killed));
            }
            if start.elapsed() >= limit {
                return None;
            }
            let pause = (start.elapsed() / 8).max(Duration::from_micros(50));
            std::thread::sleep(pause.min(Duration::from_millis(10)));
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
