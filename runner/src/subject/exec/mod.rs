//! `exec:COMMAND`: a filter from blocks of little-endian int16 to as many blocks.

mod named;
mod watched;

use std::io::{ErrorKind, Read, Write};
use std::path::PathBuf;
use std::process::{ChildStdin, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use idct_core::WideBlock;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::ioctl_fionbio;

use super::{Backend, Fault, FaultKind, Identity, Session, Source, Stop};
use crate::sys::process::{Capture, Ending, Process, with_output};
use watched::Watched;

const BLOCK_BYTES: usize = 128;
const BLOCKS_PER_WRITE: u64 = 512;
const TICK: Timespec = Timespec { tv_sec: 0, tv_nsec: 20_000_000 };

struct Filter {
    command: String,
    files: Watched,
    timeout: Duration,
}

pub fn open(command: &str, timeout: Duration) -> Result<(Box<dyn Backend>, Identity)> {
    ensure!(!command.trim().is_empty(), "a command must follow `exec:`");
    let filter = Filter { command: command.into(), files: Watched::default(), timeout };
    let files = Watched::new(command, |needs_block| {
        if !needs_block {
            return check_start(&filter);
        }
        // Only what it writes to files matters here; the tests will show any fault.
        let blocks: &[WideBlock] = &[[0; 64]];
        let mut session = filter.start(&blocks)?;
        let _ = session.transform(blocks, &mut [[0; 64]]).and_then(|()| session.finish());
        Ok(())
    })?;
    let identity = Identity { kind: "exec", files: files.digests(), ..Identity::default() };
    Ok((Box::new(Filter { files, ..filter }), identity))
}

/// The local files that a command names.
pub fn files_of(command: &str) -> Vec<PathBuf> {
    named::files(command).into_iter().map(|file| file.path).collect()
}

/// Given no blocks, only starting can go wrong, and that says nothing about the IDCT.
fn check_start(filter: &Filter) -> Result<()> {
    let no_blocks: &[WideBlock] = &[];
    match filter.start(&no_blocks)?.finish() {
        Ok(_) => Ok(()),
        Err(Stop::Error(error)) => Err(error),
        // The shell's statuses for a command that it cannot find or run.
        Err(Stop::Fault(fault))
            if [126, 127]
                .iter()
                .any(|&status| fault.ending == Ending::Exited(status).to_string()) =>
        {
            bail!(with_output("the command cannot be run; check its path".into(), &fault.output));
        }
        Err(Stop::Fault(fault)) => {
            let message = format!(
                "on empty input a filter must write nothing and exit with status 0, but it {}",
                fault.message
            );
            bail!(with_output(message, &fault.output));
        }
    }
}

impl Backend for Filter {
    fn start<'a>(&'a self, source: &'a dyn Source) -> Result<Box<dyn Session + 'a>> {
        self.files.check()?;
        let mut shell = Command::new("/bin/sh");
        shell.arg("-c").arg(&self.command).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut process = Process::spawn_sparing_daemons(shell, Capture::ErrorStream)
            .context("cannot start /bin/sh")?;
        let (input, output) = process.take_pipes().context("the filter has no pipes")?;
        ioctl_fionbio(&input, true)?;
        ioctl_fionbio(&output, true)?;
        let feed = Feed { pipe: Some(input), source, next_block: 0, bytes: Vec::new(), written: 0 };
        Ok(Box::new(Running { process, feed, output, received: 0, filter: self }))
    }
}

/// Writes the whole source, as far ahead as the filter wants, since it may buffer all of it.
struct Feed<'a> {
    pipe: Option<ChildStdin>,
    source: &'a dyn Source,
    next_block: u64,
    bytes: Vec<u8>,
    written: usize,
}

impl Feed<'_> {
    /// Writes what the pipe takes without waiting, and says whether it took anything.
    fn advance(&mut self) -> bool {
        if self.written == self.bytes.len() {
            let mut blocks = vec![
                [0; 64];
                BLOCKS_PER_WRITE.min(self.source.blocks() - self.next_block)
                    as usize
            ];
            self.source.fill(self.next_block, &mut blocks);
            self.next_block += blocks.len() as u64;
            self.bytes = blocks
                .as_flattened()
                .iter()
                .flat_map(|&value| (value as i16).to_le_bytes())
                .collect();
            self.written = 0;
        }
        let Some(pipe) = &mut self.pipe else {
            return false;
        };
        match pipe.write(&self.bytes[self.written..]) {
            Ok(length @ 1..) => self.written += length,
            Err(error) if is_transient(&error) => return false,
            // Everything is sent, or the filter has stopped reading: its output will tell which.
            _ => self.pipe = None,
        }
        true
    }
}

fn is_transient(error: &std::io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted)
}

struct Running<'a> {
    process: Process,
    feed: Feed<'a>,
    output: ChildStdout,
    received: u64,
    filter: &'a Filter,
}

impl Running<'_> {
    /// Feeds the filter until it writes something. Returns 0 at the end of its output.
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Ending> {
        let (mut last_progress, timeout) = (Instant::now(), self.filter.timeout);
        let is_complete = self.received == self.feed.source.blocks() * BLOCK_BYTES as u64;
        loop {
            // Asked first, so that the read below sees all that it wrote.
            let ending = self.process.wait(Duration::ZERO);
            if self.feed.advance() {
                last_progress = Instant::now();
            }
            match self.output.read(buffer) {
                Err(error) if is_transient(&error) => {}
                result => return Ok(result.unwrap_or(0)),
            }
            // A daemon may hold the pipe open. But after a success, what is missing may still come
            // from a job in the background.
            if ending.is_some_and(|ending| is_complete || ending != Ending::Exited(0)) {
                return Ok(0);
            }
            if last_progress.elapsed() > timeout {
                return Err(ending.unwrap_or(Ending::Hung(timeout)));
            }
            let mut pipes = vec![PollFd::new(&self.output, PollFlags::IN)];
            pipes.extend(self.feed.pipe.as_ref().map(|pipe| PollFd::new(pipe, PollFlags::OUT)));
            let _ = poll(&mut pipes, Some(&TICK));
        }
    }

    fn ending(&mut self) -> Ending {
        self.feed.pipe = None;
        self.process.wait(self.filter.timeout).unwrap_or(Ending::Hung(self.filter.timeout))
    }

    /// A filter may buffer, so the block that it failed on is this one or a later one.
    fn fault(&mut self, ending: Option<Ending>, message: String) -> Stop {
        let (block, output) = (self.received / BLOCK_BYTES as u64, self.process.output());
        if let Err(error) = self.filter.files.check() {
            return error.into();
        }
        Stop::Fault(match ending {
            Some(ending) => Fault { message, ..Fault::at(block, ending, output) },
            None => {
                Fault { kind: FaultKind::Protocol, block, ending: message.clone(), message, output }
            }
        })
    }
}

impl Session for Running<'_> {
    fn transform(&mut self, _: &[WideBlock], samples: &mut [WideBlock]) -> Result<(), Stop> {
        let mut bytes = vec![0; samples.len() * BLOCK_BYTES];
        let mut filled = 0;
        while filled < bytes.len() {
            let ending = match self.read(&mut bytes[filled..]) {
                Ok(0) => self.ending(),
                Ok(length) => {
                    filled += length;
                    self.received += length as u64;
                    continue;
                }
                Err(ending) => ending,
            };
            let (done, total) = (self.received / BLOCK_BYTES as u64, self.feed.source.blocks());
            return Err(self
                .fault(Some(ending), format!("{ending} after writing {done} of {total} blocks")));
        }
        for (sample, pair) in samples.as_flattened_mut().iter_mut().zip(bytes.as_chunks().0) {
            *sample = i16::from_le_bytes(*pair).into();
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> Result<String, Stop> {
        let ending = match self.read(&mut [0]) {
            Ok(0) => self.ending(),
            Ok(_) => {
                return Err(self.fault(
                    None,
                    "wrote more than it was given (its messages belong on standard error)".into(),
                ));
            }
            Err(ending) => ending,
        };
        match ending {
            Ending::Exited(0) => Ok(self.filter.files.check().map(|()| self.process.output())?),
            _ => Err(self.fault(Some(ending), format!("{ending} at the end of its input"))),
        }
    }
}
