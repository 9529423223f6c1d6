//! The lines of a text file, with everything blanked that is not data.

use std::io::{self, BufRead};

use anyhow::{Context, Result, anyhow, bail};

const MAX_LINE_BYTES: usize = 4 << 20;

/// These would pass for comments, and the rest of their row would be lost.
const SPREADSHEET_ERRORS: [&str; 6] = ["#DIV/0!", "#N/A", "#NAME?", "#NUM!", "#REF!", "#VALUE!"];

pub struct Lines<R> {
    reader: R,
    name: String,
    line: Vec<u8>,
    at: usize,
    line_number: u64,
    line_ended_in_return: bool,
    comment_opened_on: Option<u64>,
}

impl<R: BufRead> Lines<R> {
    pub fn new(reader: R, name: &str) -> Self {
        Self {
            reader,
            name: name.into(),
            line: Vec::new(),
            at: 0,
            line_number: 0,
            line_ended_in_return: false,
            comment_opened_on: None,
        }
    }

    /// Counted from 1.
    pub fn number(&self) -> u64 {
        self.line_number
    }

    /// What is left of the current line.
    pub fn rest(&self) -> &[u8] {
        &self.line[self.at..]
    }

    pub fn consume(&mut self, bytes: usize) {
        self.at += bytes;
    }

    pub fn error(&self, cause: impl std::fmt::Display) -> anyhow::Error {
        anyhow!("{}, line {}: {cause}", self.name, self.line_number.max(1))
    }

    /// Reads up to LF, CRLF or CR, or until the line is too long.
    fn read_line(&mut self) -> io::Result<bool> {
        self.line.clear();
        self.at = 0;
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
            return match self.comment_opened_on {
                Some(line) => {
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
            self.at = 3;
        }
        self.blank_comments();
        self.skip_declaration();
        Ok(true)
    }

    fn blank_comments(&mut self) {
        let mut at = self.at;
        while at < self.line.len() {
            let rest = &self.line[at..];
            let blanks = match (self.comment_opened_on, rest) {
                (Some(_), [b'*', b'/', ..]) => {
                    self.comment_opened_on = None;
                    2
                }
                (Some(_), _) => 1,
                (None, [b'/', b'*', ..]) => {
                    self.comment_opened_on = Some(self.line_number);
                    2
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

    fn skip_declaration(&mut self) {
        let line = self.line[self.at..].trim_ascii_start();
        if line.first().is_some_and(|byte| byte.is_ascii_alphabetic() || *byte == b'_')
            && let Some(equals) = self.line.iter().position(|byte| *byte == b'=')
            && matches!(self.line[equals + 1..].trim_ascii_start(), [] | [b'{' | b'[', ..])
        {
            self.at = equals + 1;
        }
    }
}
