//! Reads integers as people write them: the one tokeniser for blocks, permutations and recordings.

mod lines;
mod token;

use std::io::BufRead;
use std::ops::RangeInclusive;

use anyhow::Result;

use lines::Lines;

const MAX_LINES_WITHOUT_A_NUMBER: u64 = 1_000_000;

/// A stream of integers in decimal, or in hexadecimal after `0x`.
///
/// White space, commas, semicolons, braces and brackets separate them. A byte-order mark, comments
/// (`#`, `//`, `/* */`) and a C declaration before `= {` are skipped. As spreadsheets and
/// numerical tools write them, integers may be quoted, or have a point or an exponent.
pub struct Numbers<R> {
    lines: Lines<R>,
    range: RangeInclusive<i32>,
    /// Set if the numbers are Verilog's hexadecimal words: the digits of a signed one.
    word_digits: Option<usize>,
    count: u64,
    last_number_on: u64,
}

impl<R: BufRead> Numbers<R> {
    /// `name` is the file's name in messages. A number outside `range` is an error.
    pub fn new(reader: R, name: &str, range: RangeInclusive<i32>) -> Self {
        Self {
            lines: Lines::new(reader, name),
            range,
            word_digits: None,
            count: 0,
            last_number_on: 0,
        }
    }

    /// Reads hexadecimal words as `$readmemh` does. Those of `digits` or of 8 digits are two's
    /// complement. Any other has no known sign bit, so it must lie in the range.
    pub fn in_hex_words(self, digits: usize) -> Self {
        Self { word_digits: Some(digits), ..self }
    }

    /// An error that names the file and the line of the last number.
    pub fn error(&self, cause: impl std::fmt::Display) -> anyhow::Error {
        self.lines.error(cause)
    }

    /// The next number, or `None` at the end.
    pub fn next(&mut self) -> Result<Option<i32>> {
        loop {
            let rest = self.lines.rest();
            let Some(start) = rest.iter().position(|byte| !is_separator(*byte)) else {
                if self.lines.number() - self.last_number_on > MAX_LINES_WITHOUT_A_NUMBER {
                    return Err(self.error(format!(
                        "more than {MAX_LINES_WITHOUT_A_NUMBER} lines have passed without a number"
                    )));
                }
                if self.lines.advance()? {
                    continue;
                }
                return Ok(None);
            };
            let (gap, rest) = rest.split_at(start);
            let length = rest.iter().take_while(|byte| !is_separator(**byte)).count();
            let value = self.parse(gap, &rest[..length]).map_err(|cause| self.error(cause))?;
            self.lines.consume(start + length);
            if value.is_some() {
                self.count += 1;
                self.last_number_on = self.lines.number();
                return Ok(value);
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

    /// The value of the token that follows `gap`, unless it is an address.
    fn parse(&self, gap: &[u8], token: &[u8]) -> Result<Option<i32>, String> {
        if gap.len() > 1 && self.last_number_on == self.lines.number() && has_empty_cell(gap) {
            return Err(format!("the cell before `{}` is empty", token::shown(token)));
        }
        match (self.word_digits, token) {
            (Some(_), [b'@', address @ ..]) => {
                token::check_address(address, self.count).map(|()| None)
            }
            (Some(digits), _) => token::word(token, digits, &self.range).map(Some),
            (None, _) => token::integer(token, &self.range).map(Some),
        }
    }
}

fn is_separator(byte: u8) -> bool {
    byte.is_ascii_whitespace() || matches!(byte, b',' | b';' | b'{' | b'}' | b'[' | b']')
}

fn has_empty_cell(gap: &[u8]) -> bool {
    let mut between = gap.split(|byte| matches!(byte, b',' | b';'));
    between.next_back();
    between.skip(1).any(|cell| cell.trim_ascii().is_empty())
}
