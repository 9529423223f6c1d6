//! `exec:COMMAND`: a filter from blocks of little-endian int16 to as many blocks.

use std::io::{ErrorKind, Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::{ChildStdin, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use idct_core::WideBlock;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::ioctl_fionbio;

use super::{Backend, Digested, Fault, FaultKind, Identity, Session, Source, Stop};
use crate::sys::process::{Capture, Ending, Process, with_output};

const BLOCK_BYTES: usize = 128;
const BLOCKS_PER_WRITE: u64 = 512;
const TICK: Timespec = Timespec { tv_sec: 0, tv_nsec: 20_000_000 };

struct Filter {
    command: String,
    timeout: Duration,
}

pub fn open(
    command: &str,
    files: &[PathBuf],
    timeout: Duration,
) -> Result<(Box<dyn Backend>, Identity)> {
    ensure!(!command.trim().is_empty(), "a command must follow `exec:`");
    let filter = Filter { command: command.into(), timeout };
    // Given no blocks, only starting can go wrong, and that says nothing about the IDCT.
    let no_blocks: &[WideBlock] = &[];
    match filter.start(&no_blocks)?.finish() {
        Ok(_) => {}
        Err(Stop::Error(error)) => return Err(error),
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
    let files = files.iter().filter_map(|path| Digested::of(path).ok());
    Ok((Box::new(filter), Identity { kind: "exec", files: files.collect(), ..Identity::default() }))
}

/// The local files that a command names. The one most likely to hold the IDCT comes first: a
/// program that is named by a relative path, or else the last one, as in `emulator program`.
pub fn files_of(command: &str) -> Vec<PathBuf> {
    let words = shlex::split(command).unwrap_or_default();
    let is_written = |index: usize| index > 0 && words[index - 1].ends_with('>');
    let named = (0..words.len())
        .rev()
        .filter(|&index| !is_written(index))
        .map(|index| PathBuf::from(&words[index]));
    let mut files: Vec<_> = named.filter(|path| path.is_file()).collect();
    let is_program = |path: &PathBuf| {
        path.metadata().is_ok_and(|metadata| metadata.permissions().mode() & 0o111 != 0)
    };
    files.sort_by_key(|path| !(path.is_relative() && is_program(path)));
    files
}

impl Backend for Filter {
    fn start<'a>(&'a self, source: &'a dyn Source) -> Result<Box<dyn Session + 'a>> {
        let mut shell = Command::new("/bin/sh");
        shell.arg("-c").arg(&self.command).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut process =
            Process::spawn(shell, Capture::ErrorStream).context("cannot start /bin/sh")?;
        let (input, output) = process.take_pipes().context("the filter has no pipes")?;
        ioctl_fionbio(&input, true)?;
        ioctl_fionbio(&output, true)?;
        let feed = Feed { pipe: Some(input), source, next_block: 0, bytes: Vec::new(), written: 0 };
        Ok(Box::new(Running { process, feed, output, received: 0, timeout: self.timeout }))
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
    timeout: Duration,
}

impl Running<'_> {
    /// Feeds the filter until it writes something. Returns 0 at the end of its output.
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Ending> {
        let mut last_progress = Instant::now();
        loop {
            if self.feed.advance() {
                last_progress = Instant::now();
            }
            match self.output.read(buffer) {
                Err(error) if is_transient(&error) => {}
                result => return Ok(result.unwrap_or(0)),
            }
            if last_progress.elapsed() > self.timeout {
                return Err(Ending::Hung(self.timeout));
            }
            let mut pipes = vec![PollFd::new(&self.output, PollFlags::IN)];
            pipes.extend(self.feed.pipe.as_ref().map(|pipe| PollFd::new(pipe, PollFlags::OUT)));
            let _ = poll(&mut pipes, Some(&TICK));
        }
    }

    fn ending(&mut self) -> Ending {
        self.feed.pipe = None;
        self.process.wait(self.timeout).unwrap_or(Ending::Hung(self.timeout))
    }

    /// A filter may buffer, so the block that it failed on is this one or a later one.
    fn fault(&mut self, ending: Option<Ending>, message: String) -> Stop {
        let (block, output) = (self.received / BLOCK_BYTES as u64, self.process.output());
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
            Ending::Exited(0) => Ok(self.process.output()),
            _ => Err(self.fault(Some(ending), format!("{ending} at the end of its input"))),
        }
    }
}
