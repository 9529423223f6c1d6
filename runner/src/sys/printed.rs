//! Collects an excerpt of what a child prints.

use std::io::{self, PipeReader, Write};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex, PoisonError};

use super::parallel;
use super::process::LINGER;

/// Of a long output, this many bytes are kept from the start and as many from the end. Either part
/// has room for a sanitizer's whole report.
const KEPT_BYTES: usize = 8000;

pub struct Printed {
    excerpt: Excerpt,
    /// Disconnected once the pipe has ended.
    end: Option<Receiver<()>>,
}

/// The bytes that are kept, and whether there were more.
#[derive(Clone, Default)]
struct Excerpt(Arc<Mutex<(Vec<u8>, bool)>>);

impl Printed {
    pub fn collect(mut pipe: PipeReader) -> io::Result<Self> {
        let (excerpt, (sender, end)) = (Excerpt::default(), mpsc::channel());
        let mut sink = excerpt.clone();
        parallel::detach(move || {
            let _ = io::copy(&mut pipe, &mut sink);
            drop(sender);
        })?;
        Ok(Self { excerpt, end: Some(end) })
    }

    /// Call it when the child has ended.
    pub fn text(&mut self) -> String {
        let _ = self.end.take().map(|end| end.recv_timeout(LINGER));
        let (mut bytes, is_cut) =
            self.excerpt.0.lock().unwrap_or_else(PoisonError::into_inner).clone();
        if is_cut {
            bytes.splice(KEPT_BYTES..KEPT_BYTES, *b"\n[...]\n");
        }
        String::from_utf8_lossy(&bytes).replace("\r\n", "\n").trim_end().to_string()
    }
}

impl Write for Excerpt {
    fn write(&mut self, more: &[u8]) -> io::Result<usize> {
        let (bytes, is_cut) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        bytes.extend_from_slice(more);
        if bytes.len() > 2 * KEPT_BYTES {
            bytes.drain(KEPT_BYTES..bytes.len() - KEPT_BYTES);
            *is_cut = true;
        }
        Ok(more.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
