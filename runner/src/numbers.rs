//! Reads integers as people write them: the one tokeniser for blocks, permutations and recordings.

use std::io::{BufRead, Read};
use std::ops::RangeInclusive;

use anyhow::{Context, Result, anyhow, bail};

const MAX_LINE_BYTES: u64 = 4 << 20;

/// A stream of integers in decimal, or in hexadecimal after `0x`.
///
/// White space, commas, semicolons, braces and brackets separate them. A byte-order mark, comments
/// (`#`, `//`, `/* */`) and a C declaration before `= {` are skipped.
pub struct Numbers<R> {
    reader: R,
    name: String,
    range: RangeInclusive<i32>,
    line: Vec<u8>,
    at: usize,
    line_number: u64,
    comment_opened_on: Option<u64>,
}

impl<R: BufRead> Numbers<R> {
    /// `name` is the file's name in messages. A number outside `range` is an error.
    pub fn new(reader: R, name: &str, range: RangeInclusive<i32>) -> Self {
        Self {
            reader,
            name: name.into(),
            range,
            line: Vec::new(),
            at: 0,
            line_number: 0,
            comment_opened_on: None,
        }
    }

    /// An error that names the file and the line of the last number.
    pub fn error(&self, cause: impl std::fmt::Display) -> anyhow::Error {
        anyhow!("{}, line {}: {cause}", self.name, self.line_number.max(1))
    }

    /// The next number, or `None` at the end.
    pub fn next(&mut self) -> Result<Option<i32>> {
        loop {
            let rest = &self.line[self.at..];
            if let Some(start) = rest.iter().position(|byte| !is_separator(*byte)) {
                let token = rest[start..]
                    .split(|byte| is_separator(*byte))
                    .next()
                    .unwrap_or_default();
                self.at += start + token.len();
                return self.parse(token).map(Some);
            }
            if !self.next_line()? {
                return Ok(None);
            }
        }
    }

    /// The next 64 numbers, or `None` at the end.
    pub fn next_block(&mut self) -> Result<Option<[i32; 64]>> {
        let mut block = [0; 64];
        for (count, value) in block.iter_mut().enumerate() {
            match self.next()? {
                Some(number) => *value = number,
                None if count == 0 => return Ok(None),
                None => {
                    return Err(self.error(format!(
                        "the last block has {count} values, and a block needs 64"
                    )));
                }
            }
        }
        Ok(Some(block))
    }

    fn parse(&self, token: &[u8]) -> Result<i32> {
        let (sign, digits) = match token {
            [b'-', digits @ ..] | [0xe2, 0x88, 0x92, digits @ ..] => (-1, digits),
            [b'+', digits @ ..] | digits => (1, digits),
        };
        let (radix, digits) = match digits {
            [b'0', b'x' | b'X', digits @ ..] => (16, digits),
            _ => (10, digits),
        };
        let shown = || String::from_utf8_lossy(&token[..token.len().min(40)]);
        let magnitude = digits.iter().try_fold(0i64, |sum, &digit| {
            Some(
                sum.saturating_mul(radix.into())
                    .saturating_add(char::from(digit).to_digit(radix)?.into()),
            )
        });
        let magnitude = magnitude.filter(|_| !digits.is_empty());
        let value = sign
            * magnitude.ok_or_else(|| self.error(format!("`{}` is not an integer", shown())))?;
        i32::try_from(value)
            .ok()
            .filter(|value| self.range.contains(value))
            .ok_or_else(|| {
                self.error(format!(
                    "{} is outside {}..{}",
                    shown(),
                    self.range.start(),
                    self.range.end()
                ))
            })
    }

    fn next_line(&mut self) -> Result<bool> {
        self.line.clear();
        self.at = 0;
        let read = self
            .reader
            .by_ref()
            .take(MAX_LINE_BYTES + 1)
            .read_until(b'\n', &mut self.line);
        if read.with_context(|| format!("cannot read {}", self.name))? == 0 {
            return match self.comment_opened_on {
                Some(line) => bail!(
                    "{}, line {line}: the comment that starts here never ends",
                    self.name
                ),
                None => Ok(false),
            };
        }
        self.line_number += 1;
        if self.line.starts_with(b"\xff\xfe") || self.line.starts_with(b"\xfe\xff") {
            return Err(self.error("the file is UTF-16; save it as UTF-8"));
        }
        if self.line.len() as u64 > MAX_LINE_BYTES {
            return Err(self.error(format!(
                "the line is longer than {} MiB",
                MAX_LINE_BYTES >> 20
            )));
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
                (None, [b'/', b'/', ..] | [b'#', ..]) => {
                    rest.iter().take_while(|byte| **byte != b'\r').count()
                }
                // A no-break space, as pasted from a document.
                (None, [0xc2, 0xa0, ..]) => 2,
                (None, _) => 0,
            };
            self.line[at..at + blanks].fill(b' ');
            at += blanks.max(1);
        }
    }

    fn skip_declaration(&mut self) {
        let line = self.line[self.at..].trim_ascii_start();
        if line
            .first()
            .is_some_and(|byte| byte.is_ascii_alphabetic() || *byte == b'_')
            && let Some(equals) = self.line.iter().position(|byte| *byte == b'=')
            && matches!(
                self.line[equals + 1..].trim_ascii_start(),
                [] | [b'{' | b'[', ..]
            )
        {
            self.at = equals + 1;
        }
    }
}

fn is_separator(byte: u8) -> bool {
    byte.is_ascii_whitespace() || matches!(byte, b',' | b';' | b'{' | b'}' | b'[' | b']')
}
