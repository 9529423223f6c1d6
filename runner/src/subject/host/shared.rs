//! The conversation with a host through the memory that it shares with the runner.

use std::fs::File;
use std::io;
use std::mem::offset_of;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::time::Duration;

use super::protocol::{AREA_BYTES, Exchange, News, Reply, Request, event};
use crate::sys::os::SharedMemory;
use crate::sys::process::{Ending, Process};

const ASKED: usize = offset_of!(Exchange, asked);
const ANSWERED: usize = offset_of!(Exchange, answered);
const CURRENT: usize = offset_of!(Exchange, current);
const FORKED_IN: usize = offset_of!(Exchange, forked_in);

pub struct Shared {
    memory: SharedMemory,
    /// How many requests have been sent.
    asked: u32,
}

impl Shared {
    /// With the file that the host needs as its standard input, if this system shares memory.
    pub fn new() -> io::Result<Option<(Self, File)>> {
        let shared = SharedMemory::new(size_of::<Exchange>())?;
        Ok(shared.map(|(memory, file)| {
            memory.word(offset_of!(Exchange, runner)).store(std::process::id(), Relaxed);
            (Self { memory, asked: 0 }, file)
        }))
    }

    pub fn ask(&mut self, request: &Request, bytes: &[u8]) {
        self.memory.write(offset_of!(Exchange, sent), bytes);
        self.memory.write(offset_of!(Exchange, request), bytemuck::bytes_of(request));
        self.memory.word(CURRENT).store(0, Relaxed);
        // A constructor's fork belongs to the first request.
        if self.asked > 0 {
            self.memory.word(FORKED_IN).store(0, Relaxed);
        }
        self.asked += 1;
        self.memory.word(ASKED).store(self.asked, Release);
        self.memory.announce(ASKED);
    }

    /// Waits for the answer of `host`, but not much longer than `pause`. `bytes` gets the reply's.
    pub fn news(&self, host: &mut Process, pause: Duration, bytes: &mut Vec<u8>) -> (News, Reply) {
        self.memory.await_change(ANSWERED, self.asked - 1, pause);
        let load = |offset| self.memory.word(offset).load(Acquire);
        let is_answered = || load(ANSWERED) != self.asked - 1;
        let ending = if is_answered() { None } else { host.wait(Duration::ZERO) };
        let (event, code) = match ending {
            _ if is_answered() => (event::ANSWERED, 0),
            Some(Ending::Exited(status)) => (event::EXITED, status as u32),
            Some(Ending::Killed(signal)) => (event::KILLED, signal as u32),
            _ => (event::WORKING, 0),
        };
        let mut reply = Reply::default();
        if event == event::ANSWERED {
            self.memory.read(offset_of!(Exchange, reply), bytemuck::bytes_of_mut(&mut reply));
            bytes.resize(AREA_BYTES.min(reply.returned_bytes as usize), 0);
            self.memory.read(offset_of!(Exchange, returned), bytes);
        }
        (News { event, code, current: load(CURRENT), forked_in: load(FORKED_IN) }, reply)
    }
}
