//! Where results go: standard output, or a file that is written whole or not at all.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};

use crate::sys::whole_file::write_file;

const STDOUT_FAILURE: &str = "cannot write to standard output";

/// Prints text. Its colours are dropped unless standard output is a terminal.
pub fn print(text: &str) -> Result<()> {
    let mut stdout = anstream::stdout().lock();
    stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()).context(STDOUT_FAILURE)
}

/// What a format makes of a result.
pub enum Contents {
    Text(String),
    Bytes(Vec<u8>),
    Nothing,
}

impl From<String> for Contents {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

/// Sends `contents` to `file`, or to standard output if there is no file or it is `-`.
pub fn deliver(contents: Contents, file: Option<&Path>) -> Result<()> {
    match (contents, file.filter(|file| file.as_os_str() != "-")) {
        (Contents::Text(text), None) => print(&text),
        (Contents::Text(text), Some(file)) => {
            write_file(file, |writer| write!(writer, "{}", anstream::adapter::strip_str(&text)))
        }
        (Contents::Bytes(bytes), None) => {
            let mut stdout = std::io::stdout().lock();
            stdout.write_all(&bytes).and_then(|()| stdout.flush()).context(STDOUT_FAILURE)
        }
        (Contents::Bytes(bytes), Some(file)) => write_file(file, |it| it.write_all(&bytes)),
        (Contents::Nothing, _) => Ok(()),
    }
}
