//! `exec:COMMAND`: a filter from blocks of little-endian int16 to as many blocks.

use std::io::{ErrorKind, Read};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail, ensure};
use idct_core::WideBlock;

use super::fault::Cause;
use super::watched::Watched;
use super::{Backend, Batch, CallFailure, CallResult, Identity, KernelFault, Opened, Session};
use super::{Source, Started, Subject, words};
use crate::formats::vectors::decode;
use crate::sys::os;
use crate::sys::pipes::{CHUNK_BYTES, Pipes};
use crate::sys::process::{Ending, LINGER, Lifetime, Process, with_output};

const BLOCK_BYTES: usize = 128;
const TICK: Duration = Duration::from_millis(20);

struct Filter {
    command: String,
    files: Vec<Watched>,
    timeout: Duration,
}

/// The target has the digest of a file only where a single command names that file and no other.
pub fn open(command: &str, files: &[PathBuf], timeout: Duration) -> Opened {
    ensure!(!command.trim().is_empty(), "a command must follow `exec:`");
    let files: Vec<_> = files.iter().filter_map(|file| Watched::new(file).ok()).collect();
    let identity = Identity {
        kind: "exec",
        files: files.iter().map(|watched| watched.file.clone()).collect(),
        is_ambiguous: files.len() > 1 || !is_single(command),
        ..Identity::default()
    };
    let filter = Filter { command: command.into(), files, timeout };
    filter.check_start()?;
    Ok((Arc::new(filter), identity))
}

/// The files that its words name, in their order. One that follows `>` is written, and so left out.
pub fn files_of(command: &str) -> Vec<PathBuf> {
    // These part two names even where no space does, as in `./a|./b` and `--table=file`.
    const SEPARATORS: [char; 7] = [';', '&', '|', '(', ')', '<', '='];
    let words = os::split_words(&command.replace('>', "> "));
    let mut files = Vec::new();
    let outputs = words.windows(2).filter(|pair| pair[0].ends_with('>'));
    let outputs: Vec<_> = outputs.map(|pair| pair[1].trim_end_matches(SEPARATORS)).collect();
    for (index, word) in words.iter().enumerate() {
        let names = [word.as_str()].into_iter().chain(word.split(SEPARATORS));
        for name in names.filter(|name| !outputs.contains(name)) {
            let file = if index == 0 { os::local_program(name) } else { Some(name.into()) };
            files.extend(file.filter(|file| file.is_file() && !files.contains(file)));
        }
    }
    files
}

/// Whether it is one command. Of several, some may never run, and some may be in another folder.
fn is_single(command: &str) -> bool {
    !command.trim().replace(">&", ">").contains([';', '&', '|', '\n'])
}

impl Filter {
    fn spawn<'a>(&'a self, source: &'a dyn Source) -> Result<Running<'a>> {
        self.check_files()?;
        let spawned = Process::piped(&mut os::shell(&self.command, None), Lifetime::Finite, TICK);
        let (process, pipes) = spawned.context("cannot start the shell")?;
        let mut running = Running { process, pipes, source, sent: 0, received: 0, filter: self };
        // With a second chunk in the queue, the filter need not wait for us.
        running.feed();
        running.feed();
        Ok(running)
    }

    /// Given no blocks, only starting can go wrong, and that says nothing about the IDCT.
    fn check_start(&self) -> Result<()> {
        let no_blocks: &[WideBlock] = &[];
        let Err(failure) = self.spawn(&no_blocks)?.finish() else { return Ok(()) };
        let fault = failure.into_fault()?;
        let message = match fault.cause {
            // The shell's statuses for a command that it cannot find or run.
            Cause::Filter(Ending::Exited(126 | 127)) => {
                "the command cannot be run; check its path".into()
            }
            _ => format!(
                "on empty input a filter must write nothing and exit with status 0, but it {}",
                fault.message
            ),
        };
        bail!(with_output(message, &fault.output))
    }

    fn check_files(&self) -> Result<()> {
        let advice = "If the command itself writes that file, name it in a script instead";
        let checked = self.files.iter().try_for_each(Watched::check_digest);
        checked.map_err(|error| anyhow!("{error}. {advice}"))
    }
}

impl Backend for Filter {
    fn start<'a>(&'a self, _: &Subject, source: &'a dyn Source) -> Started<'a> {
        Ok(Box::new(self.spawn(source)?))
    }
}

struct Running<'a> {
    process: Process,
    pipes: Pipes,
    source: &'a dyn Source,
    /// In blocks.
    sent: u64,
    /// In bytes.
    received: u64,
    filter: &'a Filter,
}

impl Running<'_> {
    /// Sends one more chunk. A filter gets as many as it takes, since it may buffer all its input.
    fn feed(&mut self) {
        let mut blocks = Vec::new();
        self.source.load(self.sent, (CHUNK_BYTES / BLOCK_BYTES) as u64, &mut blocks);
        self.sent += blocks.len() as u64;
        let mut bytes = vec![0; BLOCK_BYTES * blocks.len()];
        words::narrow(blocks.as_flattened(), &mut bytes);
        if cfg!(target_endian = "big") {
            bytes.chunks_mut(2).for_each(<[u8]>::reverse);
        }
        self.pipes.send(bytes);
        if self.sent == self.source.blocks() {
            self.pipes.close_input();
        }
    }

    /// Feeds the filter until it writes something. At the end of its output, gives how it ended.
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Ending> {
        let timeout = self.filter.timeout;
        let is_complete = self.received == self.source.blocks() * BLOCK_BYTES as u64;
        let start = Instant::now();
        let mut ended_at = None;
        loop {
            let has_lingered = ended_at.is_some_and(|time: Instant| time.elapsed() > LINGER);
            match self.pipes.read(buffer) {
                Ok(length @ 1..) => return Ok(length),
                Err(error) if error.kind() == ErrorKind::Interrupted => self.feed(),
                Err(_) if !has_lingered => {}
                _ => break,
            }
            // A daemon may hold the pipe open. But after a success, what is missing may still come
            // from a job in the background.
            let ending = self.process.wait(Duration::ZERO);
            if ending.is_some_and(|ending| is_complete || ending != Ending::Exited(0)) {
                ended_at.get_or_insert_with(Instant::now);
            } else if start.elapsed().min(self.pipes.time_without_input()) > timeout {
                return Err(ending.unwrap_or(Ending::Hung(timeout)));
            }
        }
        self.pipes.close_input();
        Err(self.process.wait(timeout).unwrap_or(Ending::Hung(timeout)))
    }

    fn fault(&mut self, cause: Cause, message: String) -> CallFailure {
        let (block, output) = (self.received / BLOCK_BYTES as u64, self.process.output());
        // A command that now fails on empty input too has lost its link, or its device.
        let may_be_lost =
            matches!(cause, Cause::Filter(Ending::Exited(_))) && self.source.blocks() > 0;
        let still_starts = || match may_be_lost {
            true => self.filter.check_start().context("the command has stopped working"),
            false => Ok(()),
        };
        match self.filter.check_files().and_then(|()| still_starts()) {
            Ok(()) => CallFailure::Kernel(KernelFault::new(cause, block, message, output)),
            Err(error) => error.into(),
        }
    }
}

impl Session for Running<'_> {
    fn transform(&mut self, batch: &mut Batch) -> CallResult<()> {
        let mut bytes = vec![0; batch.outputs.len() * BLOCK_BYTES];
        let mut rest = &mut bytes[..];
        while !rest.is_empty() {
            let length = self.read(rest).map_err(|ending| {
                let (done, total) = (self.received / BLOCK_BYTES as u64, self.source.blocks());
                let message = format!("{ending} after writing {done} of {total} blocks");
                self.fault(Cause::Filter(ending), message)
            })?;
            rest = &mut rest[length..];
            self.received += length as u64;
        }
        for (block, bytes) in batch.outputs.iter_mut().zip(bytes.chunks(BLOCK_BYTES)) {
            *block = decode(bytes);
        }
        Ok(())
    }

    fn finish(&mut self) -> CallResult<String> {
        let surplus = "wrote more than it was given (its messages belong on standard error)";
        let (cause, message) = match self.read(&mut [0]) {
            Err(Ending::Exited(0)) => {
                return Ok(self.filter.check_files().map(|()| self.process.output())?);
            }
            Err(ending) => (Cause::Filter(ending), format!("{ending} at the end of its input")),
            Ok(_) => (Cause::Surplus, surplus.into()),
        };
        Err(self.fault(cause, message))
    }
}
