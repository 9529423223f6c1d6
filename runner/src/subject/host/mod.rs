//! The runner's end of a host: starts it, sends it requests, and notices when it dies or hangs.
//! The host itself is C, in the crate's `host` folder.

pub mod itself;
pub mod machine;
pub mod protocol;
mod shared;
mod stream;

use std::io::{self, ErrorKind};
use std::process::Command;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail};

use super::watched::Watched;
use super::{CallFailure, CallResult, KernelFault};
use crate::sys::os;
use crate::sys::pipes::Pipes;
use crate::sys::process::{Ending, Lifetime, Piped, Process, with_output};
use protocol::{News, Operation, Reply, Request, event, status};
use shared::Shared;
use stream::Stream;

/// How often a silent host is looked at: soon at first, so that a crash is noticed at once.
const PAUSES: [Duration; 2] = [Duration::from_millis(2), Duration::from_millis(32)];
/// An emulator or a connection gets this long to show life, however short a call must be.
const LEAST_PATIENCE: Duration = Duration::from_secs(30);

/// How long a host may take to exit, with whatever a plugin does then.
const TIME_TO_EXIT: Duration = Duration::from_secs(2);

/// A process that calls a plugin.
pub struct Host {
    /// Dropped first, which tells a relay to end.
    link: Link,
    process: Process,
    /// What a message calls the process.
    name: &'static str,
    libraries: Arc<[Watched]>,
    pub timeout: Duration,
    /// The bytes of a request, and then those of its reply. They are a copy, since a plugin's
    /// thread may write to shared memory at any time.
    pub bytes: Vec<u8>,
}

enum Link {
    Memory(Shared),
    Stream(Stream<Pipes>),
    Closed,
}

/// The error if the shell behind `--run-with` found no such program.
pub const NOT_FOUND: &str = "a program was not found";

impl Host {
    /// Starts a host on this machine.
    pub fn local(command: &mut Command, timeout: Duration) -> Result<Self> {
        const NAME: &str = "the host process";
        const FAILURE: &str = "cannot start the host process";
        let Some((shared, file)) = Shared::new().context("cannot share memory")? else {
            let piped = Process::piped(command, Lifetime::Server, timeout.max(LEAST_PATIENCE));
            return Self::greet(piped.context(FAILURE)?, NAME, timeout);
        };
        let process = Process::spawn(command.stdin(file), Lifetime::Server).context(FAILURE)?;
        Ok(Self::new(Link::Memory(shared), process, NAME, timeout))
    }

    /// Starts a host through `--run-with`, so that only standard streams connect us with it.
    pub fn remote(command: &mut Command, timeout: Duration) -> Result<Self> {
        let piped = Process::piped(command, Lifetime::Finite, timeout.max(LEAST_PATIENCE));
        Self::greet(piped.context("cannot start the shell")?, "the command of --run-with", timeout)
    }

    fn greet((mut process, pipes): Piped, name: &'static str, timeout: Duration) -> Result<Self> {
        match Stream::await_greeting(pipes) {
            Ok(stream) => Ok(Self::new(Link::Stream(stream), process, name, timeout)),
            Err(error) => {
                let is_not_found = process.wait(PAUSES[1] * 30) == Some(Ending::Exited(127));
                let error = anyhow!(lost(&mut process, name, &error, "before the host started"));
                Err(if is_not_found { error.context(NOT_FOUND) } else { error })
            }
        }
    }

    fn new(link: Link, process: Process, name: &'static str, timeout: Duration) -> Self {
        Self { link, process, name, libraries: Arc::default(), timeout, bytes: Vec::new() }
    }

    /// Waits until the plugin is ready. `library` is what the host must load for that: a path, a
    /// symbol and an init function or nothing, each ended by a zero byte. From now on, a change to
    /// one of the `watched` files turns any answer into an error.
    pub(super) fn prepare(&mut self, library: Vec<u8>, watched: &Arc<[Watched]>) -> Result<()> {
        self.libraries = Arc::clone(watched);
        self.bytes = library;
        let reply = self.stage(Operation::Load, "while loading")?;
        let text = String::from_utf8_lossy(&std::mem::take(&mut self.bytes)).into_owned();
        match reply.status {
            status::DONE => self.stage(Operation::Initialise, "in its init function").map(drop),
            status::FOREIGN_SYMBOL => bail!(
                "the symbol comes from its dependency {text}; to test that IDCT, name that file"
            ),
            _ => bail!(
                "it cannot be loaded: {text}\nLink it with all that it needs, and put those libraries on {}.",
                os::LIBRARY_PATH
            ),
        }
    }

    fn stage(&mut self, operation: Operation, when: &str) -> Result<Reply> {
        self.ask(&Request::new(operation)).or_else(|failure| {
            let fault = failure.into_fault()?;
            bail!(with_output(format!("it {} {when}", fault.ending), &fault.output))
        })
    }

    pub fn is_swapped(&self) -> bool {
        matches!(&self.link, Link::Stream(stream) if stream.is_swapped)
    }

    /// Sends `bytes` with it. A fault's `block` is the number of the call in this request.
    pub fn ask(&mut self, request: &Request) -> CallResult<Reply> {
        let answer = self.converse(request);
        let check = if answer.is_ok() { Watched::check_digest } else { Watched::check_untouched };
        self.libraries.iter().try_for_each(check)?;
        answer
    }

    fn converse(&mut self, request: &Request) -> CallResult<Reply> {
        self.send(request);
        let (mut pause, mut timed_call, mut since) = (PAUSES[0], None, Instant::now());
        loop {
            let (news, reply) = self.news(pause).map_err(|error| self.lost(&error))?;
            pause = PAUSES[1].min(2 * pause);
            // The time limit is for one call. The first news comes once the whole request is there.
            if timed_call.replace(news.current) != Some(news.current) {
                since = Instant::now();
            }
            let ending = match news.event {
                event::ANSWERED => return Ok(reply),
                event::EXITED => Ending::Exited(news.code as i32),
                event::KILLED => Ending::Killed(news.code as i32),
                _ if since.elapsed() > self.timeout => Ending::Hung(self.timeout),
                _ => continue,
            };
            let output = self.kill();
            if news.event == event::EXITED && news.forked_in == news.current.wrapping_add(1) {
                let message = format!(
                    "it forked, and the process that the runner had started {ending}; a plugin must return in that process"
                );
                return Err(anyhow!(with_output(message, &output)).into());
            }
            return Err(CallFailure::Kernel(KernelFault::at(news.current.into(), ending, output)));
        }
    }

    /// Lets the host exit, and returns what the plugin printed.
    pub fn exit(&mut self) -> String {
        let start = Instant::now();
        self.bytes.clear();
        self.send(&Request::new(Operation::End));
        // A relay ends the plugin's process as soon as the link closes.
        while let Link::Stream(stream) = &mut self.link
            && stream.news(&mut self.bytes).is_ok_and(|(news, _)| news.event == event::WORKING)
            && start.elapsed() < TIME_TO_EXIT
        {}
        if matches!(self.link, Link::Memory(_)) {
            self.process.wait(TIME_TO_EXIT);
        }
        self.kill()
    }

    fn kill(&mut self) -> String {
        // What it printed may still be on its way from afar.
        if matches!(std::mem::replace(&mut self.link, Link::Closed), Link::Stream(_)) {
            self.process.wait(Duration::from_secs(1));
        }
        self.process.output()
    }

    fn send(&mut self, request: &Request) {
        let request = Request { sent_bytes: self.bytes.len() as u32, ..*request };
        match &mut self.link {
            Link::Memory(shared) => shared.ask(&request, &self.bytes),
            Link::Stream(stream) => stream.ask(&request, &self.bytes),
            Link::Closed => {}
        }
    }

    /// Waits for the answer, but not much longer than `pause`. The reply counts once that has come.
    fn news(&mut self, pause: Duration) -> io::Result<(News, Reply)> {
        match &mut self.link {
            Link::Memory(shared) => Ok(shared.news(&mut self.process, pause, &mut self.bytes)),
            Link::Stream(stream) => stream.news(&mut self.bytes),
            Link::Closed => Err(ErrorKind::NotConnected.into()),
        }
    }

    /// A broken connection says nothing about the IDCT.
    fn lost(&mut self, error: &io::Error) -> CallFailure {
        self.link = Link::Closed;
        anyhow!(lost(&mut self.process, self.name, error, "while the host was at work")).into()
    }
}

fn lost(process: &mut Process, name: &str, error: &io::Error, when: &str) -> String {
    let what = match (error.kind(), process.wait(Duration::from_secs(1))) {
        (ErrorKind::TimedOut, _) => "fell silent".into(),
        (ErrorKind::InvalidData, _) => "wrote bytes of its own to standard output".into(),
        (_, Some(ending)) => ending.to_string(),
        _ => format!("closed its connection ({error})"),
    };
    with_output(format!("{name} {what} {when}"), &process.output())
}
