//! Where results go: standard output, or a file that is written whole or not at all.

use std::io::Write;
use std::path::Path;

use anstream::adapter::strip_str;
use anyhow::{Context, Result};

use crate::sys::whole_file::write_file;

/// Prints text. Its colours are dropped unless standard output is a terminal.
pub fn print(text: &str) -> Result<()> {
    send(&mut anstream::stdout().lock(), text.as_bytes())
}

fn send(stdout: &mut dyn Write, bytes: &[u8]) -> Result<()> {
    stdout.write_all(bytes).and_then(|()| stdout.flush()).context("cannot write to standard output")
}

/// What a format makes of a result.
pub enum Contents {
    Text(String),
    /// None if there is nothing to show.
    Picture(Option<Vec<u8>>),
}

/// Sends `contents` to `file`, or to standard output if there is no file or it is `-`.
pub fn deliver(contents: Contents, file: Option<&Path>) -> Result<()> {
    match (contents, file.filter(|file| file.as_os_str() != "-")) {
        (Contents::Text(text), None) => print(&text),
        (Contents::Text(text), Some(file)) => {
            write_file(file, strip_str(&text).to_string().as_bytes())
        }
        (Contents::Picture(Some(bytes)), None) => send(&mut std::io::stdout().lock(), &bytes),
        (Contents::Picture(Some(bytes)), Some(file)) => write_file(file, &bytes),
        (Contents::Picture(None), _) => Ok(()),
    }
}
