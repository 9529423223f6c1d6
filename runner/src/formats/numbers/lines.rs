//! The lines of a text file, with everything blanked that is not data.

use std::io::{self, BufRead};
use std::sync::LazyLock;

use anyhow::{Context, Result, anyhow, bail};
use regex_lite::Regex;

use crate::formats::pattern;

const MAX_LINE_BYTES: usize = 4 << 20;

/// These would pass for comments, and the rest of their row would be lost.
const SPREADSHEET_ERRORS: [&str; 6] = ["#DIV/0!", "#N/A", "#NAME?", "#NUM!", "#REF!", "#VALUE!"];

/// These would too, and values that the compiler leaves out would be read. A header's guards pass.
static BRANCH: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^#(\s*if\s+0\b|\s*else\s*($|/)|elif\b|if\s+[^!\s]|ifdef\s)"));

pub struct Lines<R> {
    reader: R,
    name: String,
    line: Vec<u8>,
    remark: Vec<u8>,
    line_number: u64,
    line_ended_in_return: bool,
    /// The line on which an open comment starts, and what will end it.
    comment: Option<(u64, &'static [u8; 2])>,
}

impl<R: BufRead> Lines<R> {
    pub fn new(reader: R, name: &str) -> Self {
        Self {
            reader,
            name: name.into(),
            line: Vec::new(),
            remark: Vec::new(),
            line_number: 0,
            line_ended_in_return: false,
            comment: None,
        }
    }

    /// Counted from 1.
    pub fn number(&self) -> u64 {
        self.line_number
    }

    /// The current line, with its comments blanked.
    pub fn text(&self) -> &[u8] {
        &self.line
    }

    /// The current line if it starts with `#`, or else nothing.
    pub fn remark(&self) -> &[u8] {
        &self.remark
    }

    pub fn error(&self, cause: impl std::fmt::Display) -> anyhow::Error {
        anyhow!("{}, line {}: {cause}", self.name, self.line_number.max(1))
    }

    /// Reads up to LF, CRLF or CR, or until the line is too long.
    fn read_line(&mut self) -> io::Result<bool> {
        self.line.clear();
        self.remark.clear();
        if self.line_ended_in_return && self.reader.fill_buf()?.starts_with(b"\n") {
            self.reader.consume(1);
        }
        loop {
            let buffer = self.reader.fill_buf()?;
            let end = buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            let length = end.map_or(buffer.len(), |end| end + 1);
            self.line.extend_from_slice(&buffer[..length]);
            self.reader.consume(length);
            if end.is_some() || length == 0 || self.line.len() > MAX_LINE_BYTES {
                self.line_ended_in_return = self.line.ends_with(b"\r");
                return Ok(!self.line.is_empty());
            }
        }
    }

    /// Moves to the next line. False at the end.
    pub fn advance(&mut self) -> Result<bool> {
        if !self.read_line().with_context(|| format!("cannot read {}", self.name))? {
            return match self.comment {
                Some((line, _)) => {
                    bail!("{}, line {line}: the comment that starts here never ends", self.name)
                }
                None => Ok(false),
            };
        }
        self.line_number += 1;
        if self.line.starts_with(b"\xff\xfe") || self.line.starts_with(b"\xfe\xff") {
            return Err(self.error("the file is UTF-16; save it as UTF-8"));
        }
        if self.line.len() > MAX_LINE_BYTES {
            return Err(self.error(format!("the line is longer than {} MiB", MAX_LINE_BYTES >> 20)));
        }
        // On any line, as files get joined.
        if self.line.starts_with("\u{feff}".as_bytes()) {
            self.line.drain(..3);
        }
        if self.comment.is_none() && self.line.starts_with(b"#") {
            self.remark.clone_from(&self.line);
        }
        let start = self.line.trim_ascii_start();
        if self.comment.is_none()
            && start.starts_with(b"#")
            && BRANCH.is_match(&String::from_utf8_lossy(start))
            && !start.trim_ascii_end().ends_with(b"__cplusplus")
        {
            return Err(self.error("the preprocessor is not run; remove the unused branch"));
        }
        if self.comment.is_some()
            || self.line.iter().any(|byte| matches!(byte, b'/' | b'#' | b'%' | b'.' | 0xc2))
        {
            self.blank_comments();
        }
        Ok(true)
    }

    fn blank_comments(&mut self) {
        let mut at = 0;
        while at < self.line.len() {
            let rest = &self.line[at..];
            let blanks = match (self.comment, rest) {
                (Some((_, end)), _) if rest.starts_with(end) => {
                    self.comment = None;
                    2
                }
                (Some(_), _) => 1,
                (None, [b'/', b'*', ..]) => {
                    self.comment = Some((self.line_number, b"*/"));
                    2
                }
                (None, [b'%', b'{', after @ ..]) if after.trim_ascii().is_empty() => {
                    self.comment = Some((self.line_number, b"%}"));
                    2
                }
                // Unlike `50%`.
                (None, [b'%', ..]) if !self.line[..at].last().is_some_and(u8::is_ascii_digit) => {
                    rest.len()
                }
                // MATLAB's continuation. Alone on a line, it stands for rows that NumPy left out.
                (None, [b'.', b'.', b'.', after @ ..])
                    if matches!(after.trim_ascii_start(), [] | [b'%', ..])
                        && !self.line[..at].trim_ascii_end().is_empty() =>
                {
                    3
                }
                (None, [b'#', ..])
                    if SPREADSHEET_ERRORS
                        .iter()
                        .any(|error| rest.starts_with(error.as_bytes())) =>
                {
                    0
                }
                (None, [b'/', b'/', ..] | [b'#', ..]) => rest.len(),
                // A no-break space, as pasted from a document.
                (None, [0xc2, 0xa0, ..]) => 2,
                (None, _) => 0,
            };
            if blanks > 0 {
                self.line[at..at + blanks].fill(b' ');
            }
            at += blanks.max(1);
        }
    }
}
