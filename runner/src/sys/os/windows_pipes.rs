//! Windows cannot wait until a pipe is ready, so a thread stands at each. `unix.rs` describes the methods.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read, Write};
use std::process::{ChildStdin, ChildStdout};
use std::sync::mpsc::{Receiver, SyncSender, TryRecvError, TrySendError, sync_channel};
use std::time::Duration;

use crate::sys::parallel;

const CHUNK_BYTES: usize = 1 << 16;
const QUEUED_CHUNKS: usize = 2;

pub struct Pipes {
    input: Option<SyncSender<Vec<u8>>>,
    output: Receiver<Vec<u8>>,
    unread: VecDeque<u8>,
    /// Rung whenever either thread has got on.
    doorbell: Receiver<()>,
}

impl Pipes {
    pub fn new(mut stdin: ChildStdin, mut stdout: ChildStdout) -> io::Result<Self> {
        let (input, to_write) = sync_channel::<Vec<u8>>(QUEUED_CHUNKS);
        let (received, output) = sync_channel(QUEUED_CHUNKS);
        let (bell, doorbell) = sync_channel(1);
        let ring = move || _ = bell.try_send(());
        let ring_too = ring.clone();
        parallel::detach(move || {
            let _ = to_write.into_iter().try_for_each(|chunk| {
                ring();
                stdin.write_all(&chunk)
            });
            ring();
        })?;
        parallel::detach(move || {
            let mut buffer = vec![0; CHUNK_BYTES];
            while let Ok(length @ 1..) = stdout.read(&mut buffer)
                && received.send(buffer[..length].to_vec()).is_ok()
            {
                ring_too();
            }
            drop(received);
            ring_too();
        })?;
        Ok(Self { input: Some(input), output, unread: VecDeque::new(), doorbell })
    }

    pub fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.unread.is_empty() {
            match self.output.try_recv() {
                Ok(chunk) => self.unread = chunk.into(),
                Err(TryRecvError::Empty) => return Err(ErrorKind::WouldBlock.into()),
                Err(TryRecvError::Disconnected) => {}
            }
        }
        self.unread.read(buffer)
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let chunk = &bytes[..bytes.len().min(CHUNK_BYTES)];
        match self.input.as_ref().map(|input| input.try_send(chunk.to_vec())) {
            Some(Ok(())) => Ok(chunk.len()),
            Some(Err(TrySendError::Full(_))) => Err(ErrorKind::WouldBlock.into()),
            _ => Err(ErrorKind::BrokenPipe.into()),
        }
    }

    pub fn close_input(&mut self) {
        self.input = None;
    }

    pub fn wait(&self, _to_read: bool, _to_write: bool, limit: Duration) {
        let _ = self.doorbell.recv_timeout(limit);
    }
}
