//! A child's standard input and output, on which no wait lasts for ever.

use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::AsFd;
use std::process::{ChildStdin, ChildStdout};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::ioctl_fionbio;

pub struct TimedPipes {
    input: ChildStdin,
    output: ChildStdout,
    limit: Timespec,
}

impl TimedPipes {
    pub fn new((input, output): (ChildStdin, ChildStdout), limit: Duration) -> io::Result<Self> {
        ioctl_fionbio(&input, true)?;
        Ok(Self { input, output, limit: limit.try_into().map_err(io::Error::other)? })
    }
}

fn await_ready(pipe: &impl AsFd, wanted: PollFlags, limit: &Timespec) -> io::Result<()> {
    match poll(&mut [PollFd::new(pipe, wanted)], Some(limit))? {
        0 => Err(ErrorKind::TimedOut.into()),
        _ => Ok(()),
    }
}

impl Read for TimedPipes {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        await_ready(&self.output, PollFlags::IN, &self.limit)?;
        self.output.read(buffer)
    }
}

impl Write for TimedPipes {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        await_ready(&self.input, PollFlags::OUT, &self.limit)?;
        self.input.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
