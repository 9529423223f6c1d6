//! Where results go: standard output, or a file that is written whole or not at all.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};

use crate::sys::whole_file::write_file;

/// Prints text. Its colours are dropped unless standard output is a terminal.
pub fn print(text: &str) -> Result<()> {
    let mut stdout = anstream::stdout().lock();
    stdout
        .write_all(text.as_bytes())
        .and_then(|()| stdout.flush())
        .context("cannot write to standard output")
}

/// Sends `report` to `file` and prints `summary`, or prints `report` if there is no file or it is `-`.
pub fn deliver(report: &str, file: Option<&Path>, summary: Option<&str>) -> Result<()> {
    let Some(file) = file.filter(|file| file.as_os_str() != "-") else {
        return print(report);
    };
    let written =
        write_file(file, |writer| write!(writer, "{}", anstream::adapter::strip_str(report)));
    // Each is attempted even if the other fails, so that the result is not lost.
    let printed = summary.map_or(Ok(()), print);
    written.and(printed)
}
