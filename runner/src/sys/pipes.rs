//! A child's standard input and output, on which no wait lasts for ever. A thread stands at each,
//! since Windows cannot wait until a pipe is ready.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read, Write};
use std::process::{ChildStdin, ChildStdout};
use std::sync::mpsc::{Receiver, Sender, channel, sync_channel};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::parallel;

pub const CHUNK_BYTES: usize = 1 << 16;
/// A pipe makes room for so many at a time, so no smaller write shows progress sooner.
const PAGE_BYTES: usize = 1 << 12;
/// Bounds the memory that a child's output can take.
const QUEUED_EVENTS: usize = 4;

enum Event {
    /// The child has taken a chunk of its input.
    Taken,
    Output(Vec<u8>),
    EndOfOutput,
}

pub struct Pipes {
    input: Option<Sender<Vec<u8>>>,
    last_write: Arc<Mutex<Instant>>,
    events: Receiver<Event>,
    unread: VecDeque<u8>,
    is_at_end: bool,
    /// How long a read waits for any sign of life.
    limit: Duration,
}

impl Pipes {
    pub fn new(mut stdin: ChildStdin, mut out: ChildStdout, limit: Duration) -> io::Result<Self> {
        let (input, queue) = channel::<Vec<u8>>();
        let (from_reader, events) = sync_channel(QUEUED_EVENTS);
        let from_writer = from_reader.clone();
        let last_write = Arc::new(Mutex::new(Instant::now()));
        let clock = Arc::clone(&last_write);
        parallel::detach(move || {
            let mut write = |chunk: &[u8]| {
                for page in chunk.chunks(PAGE_BYTES) {
                    stdin.write_all(page).ok()?;
                    *clock.lock().ok()? = Instant::now();
                }
                from_writer.send(Event::Taken).ok()
            };
            queue.iter().try_for_each(|bytes| bytes.chunks(CHUNK_BYTES).try_for_each(&mut write));
        })?;
        parallel::detach(move || {
            let mut buffer = vec![0; CHUNK_BYTES];
            while let Ok(length @ 1..) = out.read(&mut buffer)
                && from_reader.send(Event::Output(buffer[..length].into())).is_ok()
            {}
            let _ = from_reader.send(Event::EndOfOutput);
        })?;
        let unread = VecDeque::new();
        Ok(Self { input: Some(input), last_write, events, unread, is_at_end: false, limit })
    }

    /// Queues bytes for the child. If it has stopped reading, its output will tell why.
    pub fn send(&self, bytes: Vec<u8>) {
        let _ = self.input.as_ref().map(|input| input.send(bytes));
    }

    /// How long the child has taken no input.
    pub fn time_without_input(&self) -> Duration {
        self.last_write.lock().map_or(Duration::MAX, |time| time.elapsed())
    }

    /// The child still gets what is queued.
    pub fn close_input(&mut self) {
        self.input = None;
    }
}

/// The error is `Interrupted` each time that the child has taken a chunk, and otherwise `TimedOut`.
impl Read for Pipes {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.unread.is_empty() && !self.is_at_end {
            match self.events.recv_timeout(self.limit).map_err(|_| ErrorKind::TimedOut)? {
                Event::Taken => return Err(ErrorKind::Interrupted.into()),
                Event::Output(bytes) => self.unread = bytes.into(),
                Event::EndOfOutput => self.is_at_end = true,
            }
        }
        self.unread.read(buffer)
    }
}
