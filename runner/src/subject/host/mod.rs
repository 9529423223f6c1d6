//! The runner's end of a host: starts it, sends it requests, and notices when it dies or hangs.
//! The host itself is C, in the crate's `host` folder.

pub mod itself;
pub mod machine;
pub mod protocol;
mod stream;

use std::fs::File;
use std::io::{self, ErrorKind};
use std::process::{Command, Stdio};
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::time::{Duration, Instant};

use anyhow::{Context, Error, Result, anyhow, bail};
use memmap2::MmapRaw;
use rustix::fs::{MemfdFlags, memfd_create};
use rustix::thread::futex;

use super::{Fault, Stop};
use crate::sys::pipes::TimedPipes;
use crate::sys::process::{Capture, Ending, Process, with_output};
use protocol::{Exchange, News, Operation, Reply, Request, event, status};
use stream::Stream;

/// How often a silent host is looked at: soon at first, so that a crash is noticed at once.
const PAUSES: [Duration; 2] = [Duration::from_millis(2), Duration::from_millis(32)];
/// An emulator or a connection gets this long to show life, however short a call must be.
const LEAST_PATIENCE: Duration = Duration::from_secs(30);

/// A process that calls a plugin.
pub struct Host {
    /// Dropped first, which tells a far host to end.
    stream: Option<Stream<TimedPipes>>,
    process: Process,
    /// The exchange. A host behind a stream has one of its own.
    memory: MmapRaw,
    timeout: Duration,
}

/// The symbol is not the library's own; this file provides it.
#[derive(Debug)]
pub struct ForeignSymbol(pub String);

/// The shell behind `--run-with` found no such program.
#[derive(Debug)]
pub struct NotFound;

impl std::fmt::Display for ForeignSymbol {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let file = &self.0;
        write!(f, "the symbol comes from its dependency {file}; to test that IDCT, name that file")
    }
}

impl std::fmt::Display for NotFound {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("a program was not found")
    }
}

impl Host {
    /// Starts a host on this machine.
    pub fn sharing_memory(mut command: Command, timeout: Duration) -> Result<Self> {
        let (file, memory) = exchange_memory().context("cannot share memory")?;
        command.stdin(file);
        let process = Process::spawn(command, Capture::BothStreams)
            .context("cannot start the host process")?;
        Ok(Self { stream: None, process, memory, timeout })
    }

    /// Starts a host with which only the command's standard streams connect us.
    pub fn streaming(mut command: Command, timeout: Duration) -> Result<Self> {
        let (_, memory) = exchange_memory().context("cannot allocate memory")?;
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut process = Process::spawn_sparing_daemons(command, Capture::ErrorStream)
            .context("cannot start /bin/sh")?;
        let pipes = process.take_pipes().context("the command has no pipes")?;
        match Stream::await_greeting(TimedPipes::new(pipes, timeout.max(LEAST_PATIENCE))?) {
            Ok(stream) => Ok(Self { stream: Some(stream), process, memory, timeout }),
            Err(error) => {
                let is_not_found = process.wait(PAUSES[1] * 30) == Some(Ending::Exited(127));
                let message = lost(&mut process, &error, "before the host started");
                Err(if is_not_found {
                    anyhow!(message).context(NotFound)
                } else {
                    anyhow!(message)
                })
            }
        }
    }

    /// Waits until the plugin is ready. `library` is what the host must load for that: a path, a
    /// symbol and an init function or nothing, each ended by a zero byte.
    pub fn prepare(&mut self, library: &[u8]) -> Result<()> {
        self.sent()[..library.len()].copy_from_slice(library);
        let reply = self.stage(Operation::Load, library.len(), "while loading")?;
        let text = String::from_utf8_lossy(self.returned(&reply)).into_owned();
        match reply.status {
            status::DONE => self.stage(Operation::Initialise, 0, "in its init function").map(drop),
            status::FOREIGN_SYMBOL => Err(Error::msg(ForeignSymbol(text))),
            _ => bail!(
                "it cannot be loaded: {text}\nLink it with all that it needs, and put those libraries on LD_LIBRARY_PATH."
            ),
        }
    }

    fn stage(&mut self, operation: Operation, sent_bytes: usize, when: &str) -> Result<Reply> {
        let (operation, sent_bytes) = (operation as u32, sent_bytes as u32);
        let request = Request { operation, sent_bytes, ..Request::default() };
        self.ask(&request).map_err(|stop| match stop {
            Stop::Fault(fault) => {
                anyhow!(with_output(format!("it {} {when}", fault.ending), &fault.output))
            }
            Stop::Error(error) => error,
        })
    }

    pub fn is_swapped(&self) -> bool {
        self.stream.as_ref().is_some_and(|stream| stream.is_swapped)
    }

    /// Where the next request's bytes go.
    pub fn sent(&mut self) -> &mut [u8] {
        // SAFETY: between requests the host does not touch the exchange.
        unsafe { &mut (*self.exchange()).sent.0 }
    }

    /// The bytes of the last reply.
    pub fn returned(&mut self, reply: &Reply) -> &mut [u8] {
        // SAFETY: between requests the host does not touch the exchange.
        let area = unsafe { &mut (*self.exchange()).returned.0 };
        &mut area[..protocol::AREA_BYTES.min(reply.returned_bytes as usize)]
    }

    /// A fault's `block` is the number of the call in this request.
    pub fn ask(&mut self, request: &Request) -> Result<Reply, Stop> {
        self.send(request).map_err(|error| self.lost(&error))?;
        let (mut pause, mut current, mut since) = (PAUSES[0], 0, Instant::now());
        loop {
            let news = self.news(pause).map_err(|error| self.lost(&error))?;
            pause = PAUSES[1].min(2 * pause);
            // The time limit is for one call.
            if news.current != current {
                (current, since) = (news.current, Instant::now());
            }
            let ending = match news.event {
                event::ANSWERED => return self.reply().map_err(|error| self.lost(&error)),
                event::EXITED => Ending::Exited(news.code as i32),
                event::KILLED => Ending::Killed(news.code as i32),
                _ if since.elapsed() > self.timeout => Ending::Hung(self.timeout),
                _ => continue,
            };
            let output = self.finish();
            if news.event == event::EXITED && news.forked_in == current.wrapping_add(1) {
                let message = format!(
                    "it forked, and the process that the runner had started {ending}; a plugin must return in that process"
                );
                return Err(anyhow!(with_output(message, &output)).into());
            }
            return Err(Fault::at(current.into(), ending, output).into());
        }
    }

    /// Ends the host, and returns what the plugin printed.
    pub fn finish(&mut self) -> String {
        // What it printed may still be on its way from afar.
        if self.stream.take().is_some() {
            self.process.wait(Duration::from_secs(1));
        }
        self.process.output()
    }

    fn send(&mut self, request: &Request) -> io::Result<()> {
        let exchange = self.exchange();
        // SAFETY: between requests the host does not touch the exchange, and the rest is atomic.
        unsafe {
            if let Some(stream) = &mut self.stream {
                return stream.ask(request, &(&(*exchange).sent.0)[..request.sent_bytes as usize]);
            }
            (*exchange).request = *request;
            (*exchange).current.store(0, Relaxed);
            // A constructor's fork belongs to the first request.
            if (*exchange).asked.load(Relaxed) > 0 {
                (*exchange).forked_in.store(0, Relaxed);
            }
            (*exchange).asked.fetch_add(1, Release);
            futex::wake(&(*exchange).asked, futex::Flags::empty(), 1)?;
        }
        Ok(())
    }

    /// Waits for the answer, but not much longer than `pause`.
    fn news(&mut self, pause: Duration) -> io::Result<News> {
        if let Some(stream) = &mut self.stream {
            return stream.news();
        }
        let exchange = self.exchange();
        // SAFETY: the mapping holds an `Exchange` for as long as `self` lives, and these are atomic.
        let [asked, answered, current, forked_in] = unsafe {
            [
                &(*exchange).asked,
                &(*exchange).answered,
                &(*exchange).current,
                &(*exchange).forked_in,
            ]
        };
        let (before, pause) = (asked.load(Relaxed).wrapping_sub(1), pause.try_into().ok());
        let _ = futex::wait(answered, futex::Flags::empty(), before, pause.as_ref());
        let is_answered = || answered.load(Acquire) != before;
        let ending = if is_answered() { None } else { self.process.wait(Duration::ZERO) };
        let (event, code) = match ending {
            _ if is_answered() => (event::ANSWERED, 0),
            Some(Ending::Exited(status)) => (event::EXITED, status as u32),
            Some(Ending::Killed(signal)) => (event::KILLED, signal as u32),
            _ => (event::WORKING, 0),
        };
        Ok(News { event, code, current: current.load(Relaxed), forked_in: forked_in.load(Relaxed) })
    }

    fn reply(&mut self) -> io::Result<Reply> {
        let exchange = self.exchange();
        // SAFETY: the host has answered, and any bytes are a valid `Reply`.
        unsafe {
            match &mut self.stream {
                Some(stream) => stream.reply(&mut (*exchange).returned.0),
                None => Ok((*exchange).reply),
            }
        }
    }

    /// A broken connection says nothing about the IDCT.
    fn lost(&mut self, error: &io::Error) -> Stop {
        self.stream = None;
        anyhow!(lost(&mut self.process, error, "while the host was at work")).into()
    }

    fn exchange(&self) -> *mut Exchange {
        self.memory.as_mut_ptr().cast()
    }
}

fn lost(process: &mut Process, error: &io::Error, when: &str) -> String {
    let what = match (error.kind(), process.wait(Duration::from_secs(1))) {
        (ErrorKind::TimedOut, _) => "fell silent".into(),
        (ErrorKind::InvalidData, _) => "wrote bytes of its own to standard output".into(),
        (_, Some(ending)) => ending.to_string(),
        _ => format!("closed its connection ({error})"),
    };
    with_output(format!("the command of --run-with {what} {when}"), &process.output())
}

fn exchange_memory() -> io::Result<(File, MmapRaw)> {
    let file = File::from(memfd_create("idct-blocks", MemfdFlags::CLOEXEC)?);
    file.set_len(size_of::<Exchange>() as u64)?;
    let memory = MmapRaw::map_raw(&file)?;
    Ok((file, memory))
}
