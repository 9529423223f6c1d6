//! Child processes that cannot outlive the runner, with their output kept apart from ours.

use std::fmt;
use std::io::{self, Read};
use std::os::unix::process::CommandExt;
use std::process::{Child, ChildStdin, ChildStdout, Command};
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use rustix::process::{self as system, Pid, Resource, Rlimit, Signal, WaitId, WaitIdOptions};

use crate::sys::cleanup;

/// Of a long output, this many bytes are kept from the start and as many from the end.
const KEPT_BYTES: usize = 1500;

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
    output: Arc<Mutex<Excerpt>>,
    output_ended: Receiver<()>,
}

impl Process {
    pub fn spawn(mut command: Command, capture: Capture) -> io::Result<Self> {
        let (mut reader, writer) = io::pipe()?;
        if capture == Capture::BothStreams {
            command.stdout(writer.try_clone()?);
        }
        command.stderr(writer).process_group(0);
        // SAFETY: both are plain system calls, which may be made between fork and exec.
        unsafe {
            command.pre_exec(|| {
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

        let (output, (ended, output_ended)) = (Arc::new(Mutex::new(Excerpt::default())), channel());
        let process = Self { child, is_reaped: false, output: Arc::clone(&output), output_ended };
        std::thread::Builder::new().spawn(move || {
            let mut buffer = [0; 1 << 14];
            while let (Ok(length @ 1..), Ok(mut output)) = (reader.read(&mut buffer), output.lock())
            {
                output.push(&buffer[..length]);
            }
            drop(ended);
        })?;
        Ok(process)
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
        // A descendant that left the group may hold the pipe open for ever.
        let _ = self.output_ended.recv_timeout(Duration::from_secs(1));
        self.output.lock().map(|output| output.text()).unwrap_or_default()
    }

    fn kill(&mut self) {
        if !std::mem::replace(&mut self.is_reaped, true) {
            let group = Pid::from_child(&self.child);
            let _ = system::kill_process_group(group, Signal::KILL);
            // It may have moved to another group.
            let _ = self.child.kill();
            cleanup::registry().process_groups.retain(|other| *other != group);
            let _ = self.child.wait();
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
    }
}

#[derive(Default)]
struct Excerpt {
    bytes: Vec<u8>,
    is_cut: bool,
}

impl Excerpt {
    fn push(&mut self, more: &[u8]) {
        self.bytes.extend_from_slice(more);
        if self.bytes.len() > 2 * KEPT_BYTES {
            self.bytes.drain(KEPT_BYTES..self.bytes.len() - KEPT_BYTES);
            self.is_cut = true;
        }
    }

    fn text(&self) -> String {
        let mut bytes = self.bytes.clone();
        if self.is_cut {
            bytes.splice(KEPT_BYTES..KEPT_BYTES, *b"\n[...]\n");
        }
        String::from_utf8_lossy(&bytes).trim_end().to_string()
    }
}
