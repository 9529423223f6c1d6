//! Puts back into rows the matrices that MATLAB and Octave give by columns.

use std::collections::VecDeque;
use std::sync::LazyLock;

use regex_lite::Regex;

use crate::formats::pattern;

const MAX_VALUES: usize = 1 << 22;

static PART: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^Columns? (\d{1,9})(?: (?:through|and) (\d{1,9}))?:?\s*$"));

/// The comments that start a variable, and that announce its dimensions on the next line.
pub fn is_octave_heading(line: &str) -> bool {
    line.starts_with("# name: ") || line.starts_with("# ndims: ")
}

#[derive(Default)]
pub struct Columns {
    /// Empty while rows pass as they come.
    columns: Vec<Vec<i32>>,
    count: usize,
    /// Octave saves whole columns of this height, one after another.
    height: Option<usize>,
    /// MATLAB prints a wide matrix in parts. This is the first column of the latest.
    part: usize,
}

impl Columns {
    /// Starts an Octave matrix of these dimensions.
    pub fn expect(&mut self, dimensions: &str) -> Result<(), String> {
        let mut lengths = dimensions.split_whitespace().map(|it| it.parse().unwrap_or(0_usize));
        let [height, width] = [(); 2].map(|()| lengths.next().unwrap_or(0));
        if !(1..=MAX_VALUES).contains(&height.saturating_mul(width)) {
            return Err(format!(
                "after `# ndims:` come the dimensions, of up to {MAX_VALUES} values"
            ));
        }
        (self.columns, self.height) = (vec![Vec::new(); width], Some(height));
        Ok(())
    }

    /// Whether `line` is a heading such as `Columns 1 through 6`.
    pub fn takes_heading(&mut self, line: &str, ready: &mut VecDeque<i32>) -> Result<bool, String> {
        let found = PART.captures(line);
        let number = |group| found.as_ref()?.get(group)?.as_str().parse::<usize>().ok();
        let (first, last) = match (number(1), number(2)) {
            // `Column 1` is a spreadsheet's header.
            (None, _) | (Some(1), None) => return Ok(false),
            (Some(first), last) => (first, last.unwrap_or(first)),
        };
        if first == 1 {
            self.finish(ready)?;
        }
        let follows = first == self.columns.len() + 1 && self.height.is_none();
        if !follows || !(first..=MAX_VALUES).contains(&last) {
            return Err(format!("`{}` does not follow the columns before it", line.trim()));
        }
        self.part = first - 1;
        self.columns.resize(last, Vec::new());
        Ok(true)
    }

    /// Whether `row` belongs to a matrix that comes by columns.
    pub fn takes_row(&mut self, row: &[i32], ready: &mut VecDeque<i32>) -> Result<bool, String> {
        let (length, width) = (row.len(), self.columns.len() - self.part);
        if width == 0 {
            return Ok(false);
        } else if self.height.is_none() && length != width {
            return Err(format!("{length} values stand under a heading of {width} columns"));
        } else if self.count + length > MAX_VALUES {
            return Err(format!("a matrix that comes by columns may have {MAX_VALUES} values"));
        }
        for (place, &value) in row.iter().enumerate() {
            let column = self.height.map_or(self.part + place, |height| self.count / height);
            self.columns[column].push(value);
            self.count += 1;
            // An array of three dimensions goes on with its next matrix.
            if self.height.is_some_and(|height| self.count == height * width) {
                self.release(ready)?;
            }
        }
        Ok(true)
    }

    /// Ends the matrix, if there is one.
    pub fn finish(&mut self, ready: &mut VecDeque<i32>) -> Result<(), String> {
        std::mem::take(self).release(ready)
    }

    fn release(&mut self, ready: &mut VecDeque<i32>) -> Result<(), String> {
        let height = self.columns.iter().map(Vec::len).max().unwrap_or(0);
        let size = self.height.unwrap_or(height) * self.columns.len();
        if ![0, size].contains(&self.count) {
            return Err(format!("the matrix ends after {} of its {size} values", self.count));
        }
        ready.extend((0..height).flat_map(|row| self.columns.iter().map(move |it| it[row])));
        self.columns.iter_mut().for_each(Vec::clear);
        self.count = 0;
        Ok(())
    }
}
