//! Collects an excerpt of what a child prints.

use std::io::{self, PipeReader, Read};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex, PoisonError};

use super::parallel;
use super::process::LINGER;

/// Of a long output, this many bytes are kept from the start and as many from the end. Either part
/// has room for a sanitizer's whole report.
const KEPT_BYTES: usize = 8000;

pub struct Printed {
    excerpt: Arc<Mutex<Excerpt>>,
    /// Disconnected once the pipe has ended.
    end: Option<Receiver<()>>,
}

/// The bytes that are kept and, if there were more, a sanitizer's report among those.
type Excerpt = (Vec<u8>, Option<String>);

/// The first line in which a sanitizer reports an error.
pub fn sanitizer_report(text: &str) -> Option<&str> {
    text.lines().find(|line| {
        let is_finding = line.contains("ERROR: ") || line.contains("WARNING: ");
        is_finding && line.contains("Sanitizer: ") || line.contains(": runtime error: ")
    })
}

impl Printed {
    pub fn collect(mut pipe: PipeReader) -> io::Result<Self> {
        let excerpt = Arc::<Mutex<Excerpt>>::default();
        let (sender, end) = mpsc::channel();
        let (sink, mut buffer) = (Arc::clone(&excerpt), [0; 8192]);
        parallel::detach(move || {
            while let Ok(length @ 1..) = pipe.read(&mut buffer) {
                add(&mut sink.lock().unwrap_or_else(PoisonError::into_inner), &buffer[..length]);
            }
            drop(sender);
        })?;
        Ok(Self { excerpt, end: Some(end) })
    }

    /// Call it when the child has ended.
    pub fn text(&mut self) -> String {
        let _ = self.end.take().map(|end| end.recv_timeout(LINGER));
        let (mut bytes, cut) = self.excerpt.lock().unwrap_or_else(PoisonError::into_inner).clone();
        if let Some(report) = cut {
            bytes.splice(KEPT_BYTES..KEPT_BYTES, format!("\n[...]\n{report}").into_bytes());
        }
        String::from_utf8_lossy(&bytes).replace("\r\n", "\n").trim_end().to_string()
    }
}

fn add((bytes, cut): &mut Excerpt, more: &[u8]) {
    bytes.extend_from_slice(more);
    if bytes.len() > 2 * KEPT_BYTES {
        if cut.as_ref().is_none_or(String::is_empty) {
            let text = String::from_utf8_lossy(bytes);
            *cut = Some(sanitizer_report(&text).map_or(String::new(), |it| format!("{it}\n")));
        }
        bytes.drain(KEPT_BYTES..bytes.len() - KEPT_BYTES);
    }
}
