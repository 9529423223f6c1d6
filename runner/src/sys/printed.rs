//! Collects what a child prints, without ever waiting for a daemon that holds the pipe open.

use std::io::{self, ErrorKind, PipeReader, Read};
use std::os::fd::OwnedFd;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::ioctl_fionbio;
use rustix::process::{setrlimit, setsid};

use super::orphans;

/// Of a long output, this many bytes are kept from the start and as many from the end.
const KEPT_BYTES: usize = 1500;
const BUFFER_BYTES: usize = 1 << 14;
/// No pipe holds more, unless root has raised the limit.
const PIPE_BYTES: usize = 1 << 20;

pub struct Printed(Arc<Mutex<Excerpt>>);

struct Excerpt {
    pipe: Option<PipeReader>,
    bytes: Vec<u8>,
    is_cut: bool,
}

impl Printed {
    pub fn collect(pipe: PipeReader) -> io::Result<Self> {
        ioctl_fionbio(&pipe, true)?;
        let watched = pipe.try_clone()?;
        let excerpt =
            Arc::new(Mutex::new(Excerpt { pipe: Some(pipe), bytes: Vec::new(), is_cut: false }));
        let shared = Self(Arc::clone(&excerpt));
        std::thread::Builder::new().spawn(move || {
            while shared.drained().pipe.is_some() {
                let _ = poll(&mut [PollFd::new(&watched, PollFlags::IN)], None);
            }
        })?;
        Ok(Self(excerpt))
    }

    /// All that has been written by now.
    pub fn text(&self) -> String {
        let excerpt = self.drained();
        let mut bytes = excerpt.bytes.clone();
        if excerpt.is_cut {
            bytes.splice(KEPT_BYTES..KEPT_BYTES, *b"\n[...]\n");
        }
        String::from_utf8_lossy(&bytes).trim_end().to_string()
    }

    /// Stops collecting, and gives the pipe if something still holds its other end.
    pub fn stop(&self) -> Option<OwnedFd> {
        self.drained().pipe.take().map(Into::into)
    }

    fn drained(&self) -> MutexGuard<'_, Excerpt> {
        let mut excerpt = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut buffer = [0; BUFFER_BYTES];
        for _ in 0..PIPE_BYTES / BUFFER_BYTES {
            match excerpt.pipe.as_mut().map(|pipe| pipe.read(&mut buffer)) {
                Some(Ok(length @ 1..)) => excerpt.push(&buffer[..length]),
                Some(Err(error)) if error.kind() == ErrorKind::WouldBlock => break,
                _ => excerpt.pipe = None,
            }
        }
        excerpt
    }
}

impl Excerpt {
    fn push(&mut self, more: &[u8]) {
        self.bytes.extend_from_slice(more);
        if self.bytes.len() > 2 * KEPT_BYTES {
            self.bytes.drain(KEPT_BYTES..self.bytes.len() - KEPT_BYTES);
            self.is_cut = true;
        }
    }
}

/// Leaves `cat` to read a pipe for as long as a daemon holds it, since a write would else kill it.
pub fn keep_readable(pipe: OwnedFd) -> io::Result<()> {
    let mut polled = [PollFd::new(&pipe, PollFlags::IN)];
    poll(&mut polled, Some(&Timespec::default()))?;
    if polled[0].revents().contains(PollFlags::HUP) {
        return Ok(());
    }
    ioctl_fionbio(&pipe, false)?;
    let (mut reader, (resource, mark)) = (Command::new("cat"), orphans::daemon_mark());
    reader.stdin(pipe).stdout(Stdio::null()).stderr(Stdio::null()).current_dir("/");
    // SAFETY: both are plain system calls, which may be made between fork and exec.
    unsafe {
        reader.pre_exec(move || Ok(setsid().and_then(|_| setrlimit(resource, mark))?));
    }
    reader.spawn().map(drop)
}
