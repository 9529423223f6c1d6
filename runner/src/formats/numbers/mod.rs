//! Reads integers as people save them: the one reader of blocks, permutations and recordings.
//!
//! A line is a row of numbers, perhaps inside some code, or else a title. `docs/files.md` states
//! the grammar.

mod code;
mod columns;
mod lines;
#[cfg(test)]
mod properties;
mod row;
mod shape;
mod title;
mod token;

use std::collections::VecDeque;
use std::io::BufRead;
use std::ops::RangeInclusive;

use anyhow::Result;

use columns::Columns;
use lines::Lines;
use row::Scanner;
use shape::Shape;
use token::Notation;

const MAX_LINES_WITHOUT_A_NUMBER: u64 = 1_000_000;
const NOT_CLOSED: &str = "a bracket that was opened before the numbers is not closed";

/// A stream of integers, in rows of a block or of blocks.
///
/// Some mistakes show only in the shape of the whole, so act on no number before the end is read.
pub struct Numbers<R> {
    lines: Lines<R>,
    notation: Notation,
    scanner: Scanner,
    shape: Shape,
    columns: Columns,
    /// The titles just above this line, which may turn out to start a declaration.
    above: String,
    row: Vec<i32>,
    ready: VecDeque<i32>,
    /// Held back until the numbers before it are taken, so that the caller can name the block.
    failure: Option<String>,
    last_number_on: u64,
    last_title_on: Option<u64>,
}

impl<R: BufRead> Numbers<R> {
    /// `name` is the file's name in messages. A number outside `range` is an error.
    pub fn new(reader: R, name: &str, range: RangeInclusive<i32>) -> Self {
        let is_int16 = *range.start() < 0 && *range.end() <= i16::MAX.into();
        Self {
            lines: Lines::new(reader, name),
            notation: Notation { range, word_digits: if is_int16 { 4 } else { 8 }, is_hex: false },
            scanner: Scanner::default(),
            shape: Shape::default(),
            columns: Columns::default(),
            above: String::new(),
            row: Vec::new(),
            ready: VecDeque::new(),
            failure: None,
            last_number_on: 0,
            last_title_on: None,
        }
    }

    /// Takes a hexadecimal number of `digits` digits as two's complement, like one of 8.
    pub fn in_words_of(mut self, digits: usize) -> Self {
        self.notation.word_digits = digits;
        self
    }

    /// Reads hexadecimal words without `0x`, as `$readmemh` does.
    pub fn in_hex(mut self) -> Self {
        self.notation.is_hex = true;
        self
    }

    /// An error that names the file and the line of the last number.
    pub fn error(&self, cause: impl std::fmt::Display) -> anyhow::Error {
        self.lines.error(format!("{cause}{}", self.doubt()))
    }

    /// What may explain a wrong count or value, to be put after the complaint. Often empty.
    pub fn doubt(&self) -> String {
        let skipped = self.last_title_on.map(|line| format!("line {line} was taken for a title"));
        self.shape.doubt().or(skipped).map_or(String::new(), |doubt| format!("; {doubt}"))
    }

    /// The next number, or `None` at the end.
    pub fn next(&mut self) -> Result<Option<i32>> {
        loop {
            if let Some(number) = self.ready.pop_front() {
                return Ok(Some(number));
            }
            if let Some(cause) = &self.failure {
                return Err(self.lines.error(cause));
            }
            if self.lines.advance()? {
                self.failure = self.read_line().err();
                continue;
            }
            self.columns.finish(&mut self.ready).map_err(|cause| self.lines.error(cause))?;
            if self.ready.is_empty() {
                let unclosed = title::is_open(&self.above).then(|| NOT_CLOSED.into());
                return unclosed
                    .or(self.shape.fault())
                    .map_or(Ok(None), |cause| Err(self.lines.error(cause)));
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

    fn read_line(&mut self) -> Result<(), String> {
        if self.lines.number() - self.last_number_on > MAX_LINES_WITHOUT_A_NUMBER {
            return Err(format!(
                "more than {MAX_LINES_WITHOUT_A_NUMBER} lines have passed without a number"
            ));
        }
        let (line, before) = (self.lines.text(), self.scanner);
        if self.columns.takes_layout(line, self.lines.remark(), &mut self.ready)? {
            return Ok(());
        }
        let scanned = self.scanner.scan(line, &self.notation, &mut self.row);
        if scanned.is_ok() && self.above.is_empty() {
            return self.take_row();
        }
        let (line, is_open) = (String::from_utf8_lossy(line), title::is_open(&self.above));
        let code = code::strip(&self.above, &line);
        if scanned.is_ok() && !is_open && (code.is_none() || !line.trim_start().starts_with('{')) {
            return self.take_row();
        }
        let mut cause = scanned.err().unwrap_or(NOT_CLOSED.into());
        if let Some(code) = code {
            self.above.clear();
            self.columns.finish(&mut self.ready)?;
            self.scanner = before.within(&code);
            self.shape.conversions.extend(code.conversions);
            match self.scanner.scan(code.data.as_bytes(), &self.notation, &mut self.row) {
                Ok(()) => return self.take_row(),
                Err(other) => cause = other,
            }
        }
        self.scanner = before;
        let joined = format!("{} {line}", self.above);
        let text = if is_open || title::is_open(&line) { joined.as_str() } else { &line };
        if let Some(objection) = title::objection(text, before.count() > 0) {
            cause += &format!("; {objection}");
        } else if title::is_title(text) {
            if before.is_between_blocks() {
                self.last_title_on = Some(self.lines.number());
                let kept = [joined.as_str(), &line].into_iter().find(|text| title::may_go_on(text));
                self.above = kept.unwrap_or_default().into();
                return self.columns.finish(&mut self.ready);
            }
            cause += "; a title may stand only between blocks, and outside brackets";
        }
        self.ready.extend(&self.row);
        Err(cause)
    }

    fn take_row(&mut self) -> Result<(), String> {
        if self.row.is_empty() {
            return Ok(());
        }
        self.last_number_on = self.lines.number();
        self.above.clear();
        self.shape.lowest = self.row.iter().copied().fold(self.shape.lowest, i32::min);
        self.shape.highest = self.row.iter().copied().fold(self.shape.highest, i32::max);
        if !self.columns.takes_row(&self.row, &mut self.ready)? {
            self.shape.add(self.lines.text(), self.lines.number(), &self.row)?;
            self.shape.is_bracketed |= self.scanner.is_in_brackets();
            self.ready.extend(&self.row);
        }
        Ok(())
    }
}
