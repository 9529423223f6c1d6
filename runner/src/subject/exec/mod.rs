//! `exec:COMMAND`: a filter from blocks of little-endian int16 to as many blocks.

mod files;

use std::process::Stdio;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use idct_core::WideBlock;

use super::fault::Cause;
use super::watched::Watched;
use super::{Backend, Fault, Identity, Session, Source, Stop};
use crate::sys::os::{self, Pipes};
use crate::sys::pipes::is_transient;
use crate::sys::process::{Capture, Ending, LINGER, Process, with_output};
pub use files::named_by as files_of;

const BLOCK_BYTES: usize = 128;
const BLOCKS_PER_WRITE: u64 = 512;
const TICK: Duration = Duration::from_millis(20);

struct Filter {
    command: String,
    files: Vec<Watched>,
    timeout: Duration,
}

/// The target has the digest of a file only where a single command names that file and no other.
pub fn open(command: &str, timeout: Duration) -> Result<(Box<dyn Backend>, Identity)> {
    ensure!(!command.trim().is_empty(), "a command must follow `exec:`");
    let mut files: Vec<_> = files_of(command).iter().flat_map(|file| Watched::new(file)).collect();
    let filter = Filter { command: command.into(), files: Vec::new(), timeout };
    check_start(&filter)?;
    // A file that the command writes in a trial, such as its log, is no part of its code.
    if files.len() > 1 {
        let blocks: &[WideBlock] = &[[0; 64]];
        let mut session = filter.start(&blocks)?;
        let _ = session.transform(blocks, &mut [[0; 64]]).and_then(|()| session.finish());
    }
    files.retain(Watched::is_untouched);
    let identity = Identity {
        kind: "exec",
        files: files.iter().map(|watched| watched.file.clone()).collect(),
        is_ambiguous: files.len() > 1 || !files::is_single(command),
        ..Identity::default()
    };
    Ok((Box::new(Filter { files, ..filter }), identity))
}

/// Given no blocks, only starting can go wrong, and that says nothing about the IDCT.
fn check_start(filter: &Filter) -> Result<()> {
    let no_blocks: &[WideBlock] = &[];
    match filter.start(&no_blocks)?.finish() {
        Ok(_) => Ok(()),
        Err(Stop::Error(error)) => Err(error),
        // The shell's statuses for a command that it cannot find or run.
        Err(Stop::Fault(Fault {
            cause: Cause::Filter(Ending::Exited(126 | 127)), output, ..
        })) => {
            bail!(with_output("the command cannot be run; check its path".into(), &output));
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

impl Filter {
    fn check_files(&self) -> Result<()> {
        self.files.iter().try_for_each(Watched::check_digest)
    }
}

impl Backend for Filter {
    fn start<'a>(&'a self, source: &'a dyn Source) -> Result<Box<dyn Session + 'a>> {
        self.check_files()?;
        let mut shell = os::shell(&self.command, None);
        shell.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut process =
            Process::spawn(shell, Capture::ErrorStream).context("cannot start the shell")?;
        let pipes = process.take_pipes()?;
        let feed = Feed { source, next_block: 0, bytes: Vec::new(), written: 0, is_over: false };
        Ok(Box::new(Running { process, pipes, feed, received: 0, filter: self }))
    }
}

/// Writes the whole source, as far ahead as the filter wants, since it may buffer all of it.
struct Feed<'a> {
    source: &'a dyn Source,
    next_block: u64,
    bytes: Vec<u8>,
    written: usize,
    is_over: bool,
}

impl Feed<'_> {
    /// Writes what the pipe takes without waiting, and says whether it took anything.
    fn advance(&mut self, pipes: &mut Pipes) -> bool {
        if self.is_over {
            return false;
        }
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
        match pipes.write(&self.bytes[self.written..]) {
            Ok(length @ 1..) => self.written += length,
            Err(error) if is_transient(&error) => return false,
            // Everything is sent, or the filter has stopped reading: its output will tell which.
            _ => {
                pipes.close_input();
                self.is_over = true;
            }
        }
        true
    }
}

struct Running<'a> {
    process: Process,
    feed: Feed<'a>,
    pipes: Pipes,
    received: u64,
    filter: &'a Filter,
}

impl Running<'_> {
    /// Feeds the filter until it writes something. Returns 0 at the end of its output.
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Ending> {
        let (mut last_progress, timeout) = (Instant::now(), self.filter.timeout);
        let is_complete = self.received == self.feed.source.blocks() * BLOCK_BYTES as u64;
        let mut ended_at = None;
        loop {
            if self.feed.advance(&mut self.pipes) {
                last_progress = Instant::now();
            }
            match self.pipes.read(buffer) {
                Err(error) if is_transient(&error) => {}
                result => return Ok(result.unwrap_or(0)),
            }
            // A daemon may hold the pipe open. But after a success, what is missing may still come
            // from a job in the background.
            let ending = self.process.wait(Duration::ZERO);
            if ending.is_some_and(|ending| is_complete || ending != Ending::Exited(0)) {
                if ended_at.get_or_insert_with(Instant::now).elapsed() > LINGER {
                    return Ok(self.pipes.read(buffer).unwrap_or(0));
                }
            } else if last_progress.elapsed() > timeout {
                return Err(ending.unwrap_or(Ending::Hung(timeout)));
            }
            self.pipes.wait(true, !self.feed.is_over, TICK);
        }
    }

    fn ending(&mut self) -> Ending {
        self.pipes.close_input();
        self.process.wait(self.filter.timeout).unwrap_or(Ending::Hung(self.filter.timeout))
    }

    fn fault(&mut self, cause: Cause, message: String) -> Stop {
        let (block, output) = (self.received / BLOCK_BYTES as u64, self.process.output());
        // A command that now fails on empty input too has lost its link, or its device.
        let may_be_lost =
            matches!(cause, Cause::Filter(Ending::Exited(_))) && self.feed.source.blocks() > 0;
        let still_starts = || match may_be_lost {
            true => check_start(self.filter).context("the command has stopped working"),
            false => Ok(()),
        };
        match self.filter.check_files().and_then(|()| still_starts()) {
            Ok(()) => Fault::new(cause, block, message, output).into(),
            Err(error) => error.into(),
        }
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
            return Err(self.fault(
                Cause::Filter(ending),
                format!("{ending} after writing {done} of {total} blocks"),
            ));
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
                    Cause::Surplus,
                    "wrote more than it was given (its messages belong on standard error)".into(),
                ));
            }
            Err(ending) => ending,
        };
        match ending {
            Ending::Exited(0) => Ok(self.filter.check_files().map(|()| self.process.output())?),
            _ => {
                Err(self.fault(Cause::Filter(ending), format!("{ending} at the end of its input")))
            }
        }
    }
}
