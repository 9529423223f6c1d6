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

use anyhow::{Result, anyhow};

use columns::Columns;
use lines::Lines;
use row::Scanner;
use shape::Shape;
use token::Notation;

const MAX_LINES_WITHOUT_A_NUMBER: u64 = 1_000_000;

/// A stream of integers, in rows of a block or of blocks.
///
/// Some mistakes show only in the shape of the whole, so act on no number before the end is read.
pub struct Numbers<R> {
    name: String,
    lines: Lines<R>,
    notation: Notation,
    scanner: Scanner,
    shape: Shape,
    columns: Columns,
    row: Vec<i32>,
    ready: VecDeque<i32>,
    /// A failure waits until the numbers before it are taken, so the caller can name the block.
    end: Option<Result<(), String>>,
    last_number_on: u64,
    last_title_on: Option<u64>,
}

impl<R: BufRead> Numbers<R> {
    /// `name` is the file's name in messages. A number outside `range` is an error.
    pub fn new(reader: R, name: &str, range: RangeInclusive<i32>) -> Self {
        let is_int16 = *range.start() < 0 && *range.end() <= i16::MAX.into();
        Self {
            name: name.into(),
            lines: Lines::new(reader),
            notation: Notation { range, word_digits: if is_int16 { 4 } else { 8 }, is_hex: false },
            scanner: Scanner::default(),
            shape: Shape::default(),
            columns: Columns::default(),
            row: Vec::new(),
            ready: VecDeque::new(),
            end: None,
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
        anyhow!("{}, line {}: {cause}{}", self.name, self.lines.number(), self.doubt())
    }

    /// What may explain a wrong count or value, to be put after the complaint. Often empty.
    pub fn doubt(&self) -> String {
        let skipped = self.last_title_on.map(|line| format!("line {line} was taken for a title"));
        self.shape.doubt().or(skipped).map_or(String::new(), |doubt| format!("; {doubt}"))
    }

    /// The next number, or `None` at the end.
    pub fn next(&mut self) -> Result<Option<i32>> {
        while self.ready.is_empty() && self.end.is_none() {
            self.end = Some(match self.lines.advance() {
                Ok(true) => match self.take_line() {
                    Ok(()) => continue,
                    failure => failure,
                },
                Ok(false) => self.columns.finish(&mut self.ready).and(self.shape.check()),
                Err(cause) => Err(cause),
            });
        }
        match (self.ready.pop_front(), &self.end) {
            (None, Some(Err(cause))) => {
                Err(anyhow!("{}, line {}: {cause}", self.name, self.lines.number()))
            }
            (number, _) => Ok(number),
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

    fn take_line(&mut self) -> Result<(), String> {
        if self.lines.number() - self.last_number_on > MAX_LINES_WITHOUT_A_NUMBER {
            return Err(format!(
                "more than {MAX_LINES_WITHOUT_A_NUMBER} lines have passed without a number"
            ));
        }
        let before = self.scanner;
        let Err(mut cause) = self.scanner.scan(&self.lines.text, &self.notation, &mut self.row)
        else {
            return self.take_row();
        };
        self.scanner = before;
        if self.columns.takes_heading(&self.lines.text, &mut self.ready)? {
            return Ok(());
        }
        if columns::is_octave_heading(&self.lines.text) {
            self.columns.finish(&mut self.ready)?;
            let has_dimensions = self.lines.text.starts_with("# ndims") && self.lines.advance()?;
            return if has_dimensions { self.columns.expect(&self.lines.text) } else { Ok(()) };
        }
        if title::is_shuffled_header(&self.lines.text) {
            return Err(
                "the header's columns are not in order, and values are read by their place".into(),
            );
        }
        self.lines.join(code::further_lines)?;
        if let Some(code) = code::strip(&self.lines.text) {
            self.columns.finish(&mut self.ready)?;
            self.scanner = before.within(&code);
            self.shape.conversions.extend(code.conversions);
            match self.scanner.scan(&code.data, &self.notation, &mut self.row) {
                Ok(()) => return self.take_row(),
                Err(other) => (self.scanner, cause) = (before, other),
            }
        }
        if title::is_computation(&self.lines.text, before.count > 0) {
            cause += "; code that may change the numbers is not run";
        } else if title::is_title(&self.lines.text) {
            if before.depth == 0 && before.count.is_multiple_of(64) {
                self.last_title_on = Some(self.lines.number());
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
        self.shape.note_values(&self.lines.text, &self.row)?;
        if !self.columns.takes_row(&self.row, &mut self.ready)? {
            self.shape.note_row(&self.lines.text, self.lines.number(), &self.row);
            self.shape.is_bracketed |= self.scanner.depth > 0;
            self.row.iter().for_each(|value| self.ready.push_back(*value));
        }
        Ok(())
    }
}
