//! Reads integers as people write them: the one tokeniser for blocks, permutations and recordings.

use std::borrow::Cow;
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
    /// Set if the numbers are Verilog's hexadecimal words: the digits of a signed one.
    word_digits: Option<usize>,
    count: u64,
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
            word_digits: None,
            count: 0,
        }
    }

    /// Reads hexadecimal words as `$readmemh` does. Those of `digits` or of 8 digits are two's
    /// complement. Any other has no known sign bit, so it must lie in the range.
    pub fn in_hex_words(self, digits: usize) -> Self {
        Self {
            word_digits: Some(digits),
            ..self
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
                let value = match (self.word_digits, token) {
                    (Some(_), [b'@', address @ ..]) => {
                        self.check_address(address)?;
                        continue;
                    }
                    (Some(digits), _) => self.parse_word(token, digits)?,
                    (None, _) => self.parse(token)?,
                };
                self.count += 1;
                return Ok(Some(value));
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
        let magnitude =
            magnitude(digits, radix).ok_or_else(|| self.malformed(token, "an integer"))?;
        self.in_range(sign * magnitude).ok_or_else(|| {
            let (low, high) = (self.range.start(), self.range.end());
            self.error(format!("{} is outside {low}..{high}", shown(token)))
        })
    }

    fn parse_word(&self, token: &[u8], signed_digits: usize) -> Result<i32> {
        let is_signed = |count: usize| count == signed_digits || count == 8;
        let digits = match token {
            // In a word of the usual length, `0x` is a zero and an unknown digit.
            [b'0', b'x' | b'X', digits @ ..] if is_signed(digits.len()) => digits,
            _ => token,
        };
        let digits = if digits.contains(&b'_') {
            Cow::Owned(
                digits
                    .iter()
                    .copied()
                    .filter(|digit| *digit != b'_')
                    .collect(),
            )
        } else {
            Cow::Borrowed(digits)
        };
        let value =
            magnitude(&digits, 16).ok_or_else(|| self.malformed(token, "a hexadecimal word"))?;
        if is_signed(digits.len()) {
            let unused = 32 - 4 * digits.len();
            return Ok((value as i32) << unused >> unused);
        }
        self.in_range(value).ok_or_else(|| {
            self.error(format!(
                "`{}` has {} digits, so its sign is not known; write one value in each word, sign-extended to {signed_digits} digits",
                shown(token),
                digits.len()
            ))
        })
    }

    fn check_address(&self, address: &[u8]) -> Result<()> {
        if magnitude(address, 16) == Some(self.count as i64) {
            return Ok(());
        }
        Err(self.error(format!(
            "the address here is @{:x}, not @{}; words must come in order from @0",
            self.count,
            shown(address)
        )))
    }

    fn in_range(&self, value: i64) -> Option<i32> {
        i32::try_from(value)
            .ok()
            .filter(|value| self.range.contains(value))
    }

    fn malformed(&self, token: &[u8], wanted: &str) -> anyhow::Error {
        let is_unknown = |byte: &u8| b"xXzZ".contains(byte);
        let is_simulated = token.iter().all(|byte| {
            is_unknown(byte) || (self.word_digits.is_some() && byte.is_ascii_hexdigit())
        });
        let hint = match token {
            _ if is_simulated => ": a simulator writes x for unknown bits and z for undriven ones",
            _ if token.contains(&0) => ": the file is binary or UTF-16, not UTF-8 text",
            _ => "",
        };
        self.error(format!("`{}` is not {wanted}{hint}", shown(token)))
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

/// The value of at least one digit. It saturates, far beyond any range.
fn magnitude(digits: &[u8], radix: u32) -> Option<i64> {
    let value = digits.iter().try_fold(0i64, |sum, &digit| {
        let digit = char::from(digit).to_digit(radix)?;
        Some(
            sum.saturating_mul(radix.into())
                .saturating_add(digit.into()),
        )
    });
    value.filter(|_| !digits.is_empty())
}

fn shown(token: &[u8]) -> Cow<'_, str> {
    String::from_utf8_lossy(&token[..token.len().min(40)])
}
