//! Puts back into rows the matrices that MATLAB and Octave give by columns.

use std::collections::VecDeque;
use std::sync::LazyLock;

use regex_lite::Regex;

use crate::formats::pattern;

const MAX_VALUES: usize = 1 << 22;

static HEADING: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^\s*Columns? (\d{1,9})(?: (?:through|and) (\d{1,9}))?:?\s*$"));

#[derive(Default)]
pub enum Columns {
    /// Rows pass as they come.
    #[default]
    None,
    /// A wide matrix, printed in parts under `Columns 1 through 6`.
    Printed(Vec<Part>),
    /// After Octave's `# ndims:`, the dimensions follow,
    Announced,
    /// and then each matrix, column by column.
    Saved { height: usize, size: usize, values: Vec<i32> },
}

pub struct Part {
    last_column: usize,
    width: usize,
    values: Vec<i32>,
}

impl Columns {
    /// Takes note of a line that starts with `#`.
    pub fn remark(&mut self, line: &[u8], ready: &mut VecDeque<i32>) -> Result<(), String> {
        if line.starts_with(b"# name: ") {
            self.finish(ready)?;
        } else if line.starts_with(b"# ndims: ") {
            self.finish(ready)?;
            *self = Self::Announced;
        }
        Ok(())
    }

    pub fn takes_dimensions(&mut self, line: &[u8]) -> Result<bool, String> {
        if !matches!(self, Self::Announced) || line.trim_ascii().is_empty() {
            return Ok(false);
        }
        let line = String::from_utf8_lossy(line);
        let lengths: Result<Vec<usize>, _> = line.split_whitespace().map(str::parse).collect();
        match lengths.as_deref() {
            Ok(&[height, width, ..])
                if (1..=MAX_VALUES).contains(&height.saturating_mul(width)) =>
            {
                *self = Self::Saved { height, size: height * width, values: Vec::new() };
                Ok(true)
            }
            _ => Err(format!("after `# ndims:` come the dimensions, of up to {MAX_VALUES} values")),
        }
    }

    pub fn takes_heading(&mut self, line: &str, ready: &mut VecDeque<i32>) -> Result<bool, String> {
        let Some(found) = HEADING.captures(line) else {
            return Ok(false);
        };
        let number = |group| found.get(group).and_then(|digits| digits.as_str().parse().ok());
        let first: usize = number(1).unwrap_or(0);
        let last_column = number(2).unwrap_or(first);
        match (first, last_column) {
            // A spreadsheet's header.
            (1, 1) => return Ok(false),
            (1, _) => {
                self.finish(ready)?;
                *self = Self::Printed(Vec::new());
            }
            _ => {}
        }
        match self {
            Self::Printed(parts)
                if first == parts.last().map_or(1, |part| part.last_column + 1)
                    && (first..=MAX_VALUES).contains(&last_column) =>
            {
                parts.push(Part {
                    last_column,
                    width: last_column - first + 1,
                    values: Vec::new(),
                });
                Ok(true)
            }
            _ => Err(format!("`{}` does not follow the columns before it", line.trim())),
        }
    }

    pub fn takes_row(&mut self, row: &[i32], ready: &mut VecDeque<i32>) -> Result<bool, String> {
        match self {
            Self::None | Self::Announced => return Ok(false),
            Self::Printed(parts) => {
                let part = parts.last_mut().expect("a heading made a part");
                if row.len() != part.width {
                    let (count, width) = (row.len(), part.width);
                    return Err(format!("{count} values stand under a heading of {width} columns"));
                }
                part.values.extend(row);
                if part.values.len() / part.width * part.last_column > MAX_VALUES {
                    return Err(format!("a matrix in parts may have {MAX_VALUES} values"));
                }
            }
            Self::Saved { height, size, values } => {
                for &value in row {
                    values.push(value);
                    if values.len() == *size {
                        ready
                            .extend((0..*height).flat_map(|y| values[y..].iter().step_by(*height)));
                        values.clear();
                    }
                }
            }
        }
        Ok(true)
    }

    /// Ends the matrix, if there is one.
    pub fn finish(&mut self, ready: &mut VecDeque<i32>) -> Result<(), String> {
        match std::mem::take(self) {
            Self::Printed(parts) => {
                let height = |part: &Part| part.values.len() / part.width;
                if parts.iter().any(|part| height(part) != height(&parts[0])) {
                    return Err("the headings `Columns ...` have different numbers of rows".into());
                }
                for y in 0..parts.first().map_or(0, height) {
                    ready.extend(
                        parts.iter().flat_map(|part| &part.values[y * part.width..][..part.width]),
                    );
                }
                Ok(())
            }
            Self::Saved { size, values, .. } if !values.is_empty() => {
                Err(format!("the matrix ends after {} of its {size} values", values.len()))
            }
            _ => Ok(()),
        }
    }
}
