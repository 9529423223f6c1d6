//! Puts back into rows the matrices that MATLAB and Octave give by columns.

use std::collections::VecDeque;

use anyhow::{Context, Result, ensure};

use super::grammar::parse;
use super::lines::Lines;

const MAX_VALUES: usize = 1 << 22;

#[derive(Default)]
pub struct Columns {
    rows: Vec<Vec<i32>>,
    /// Zero while rows pass as they come.
    width: usize,
    /// MATLAB prints a wide matrix in parts. This is the width of the latest.
    part_width: usize,
    /// Octave saves whole columns of this height, one after another.
    height: Option<usize>,
    /// How many values the part, or Octave's matrix, has had.
    count: usize,
}

impl Columns {
    /// Whether the current line is such as `Columns 1 through 6`, or one of Octave's comments. Any
    /// other line that is not a row ends the matrix.
    pub fn takes_heading(&mut self, lines: &mut Lines, ready: &mut VecDeque<i32>) -> Result<bool> {
        let part = parse::columns(lines.current().trim()).ok();
        if part.is_none_or(|(first, _)| first == 1) {
            self.finish(ready)?;
        }
        if let Some((first, last)) = part {
            let follows = first == self.width + 1 && last >= first && self.height.is_none();
            ensure!(follows, "column {first} does not follow the columns before it");
            (self.width, self.part_width, self.count) = (last, last - first + 1, 0);
        } else if lines.text.starts_with("# ndims: ") {
            lines.pass();
            let size = parse::octave_size(lines.current()).context("the dimensions are missing")?;
            (self.height, self.width) = (Some(size.0), size.1);
        }
        Ok(self.width > 0 || lines.text.starts_with("# name: "))
    }

    /// Whether `values` belong to a matrix that comes by columns.
    pub fn takes_row(&mut self, values: &[i32], ready: &mut VecDeque<i32>) -> Result<bool> {
        if self.width == 0 {
            return Ok(false);
        }
        let (length, width) = (values.len(), self.part_width);
        let fits = self.height.is_some() || length == width;
        ensure!(fits, "{length} values stand under a heading of {width} columns");
        for &value in values {
            let row = self.height.map_or_else(|| self.count / width, |height| self.count % height);
            let fits = (row + 1).saturating_mul(self.width) <= MAX_VALUES;
            ensure!(fits, "a matrix that comes by columns may have {MAX_VALUES} values");
            self.rows.resize(self.rows.len().max(row + 1), Vec::new());
            self.rows[row].push(value);
            self.count += 1;
            // An array of three dimensions goes on with its next matrix.
            if self.height.is_some_and(|height| self.count == height * self.width) {
                ready.extend(std::mem::take(&mut self.rows).concat());
                self.count = 0;
            }
        }
        Ok(true)
    }

    /// Ends the matrix, if there is one.
    pub fn finish(&mut self, ready: &mut VecDeque<i32>) -> Result<()> {
        let Self { rows, width, height, .. } = std::mem::take(self);
        let count = rows.iter().map(Vec::len).sum();
        let size = height.unwrap_or(rows.len()) * width;
        ensure!([0, size].contains(&count), "the matrix ends after {count} of its {size} values");
        ready.extend(rows.concat());
        Ok(())
    }
}
