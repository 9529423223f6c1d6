//! A child's standard input and output, on which no wait lasts for ever.

use std::io::{self, ErrorKind, Read, Write};
use std::time::{Duration, Instant};

use super::os::Pipes;

/// Whether a read or a write is worth trying again.
pub fn is_transient(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted)
}

pub struct TimedPipes {
    pub pipes: Pipes,
    /// For each read and each write.
    pub limit: Duration,
}

impl TimedPipes {
    fn patiently(
        &mut self,
        is_reading: bool,
        mut attempt: impl FnMut(&mut Pipes) -> io::Result<usize>,
    ) -> io::Result<usize> {
        let start = Instant::now();
        loop {
            match attempt(&mut self.pipes) {
                Err(error) if is_transient(&error) => {}
                result => return result,
            }
            let left = self.limit.checked_sub(start.elapsed()).ok_or(ErrorKind::TimedOut)?;
            self.pipes.wait(is_reading, !is_reading, left);
        }
    }
}

impl Read for TimedPipes {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.patiently(true, |pipes| pipes.read(buffer))
    }
}

impl Write for TimedPipes {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.patiently(false, |pipes| pipes.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
