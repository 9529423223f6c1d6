//! Puts back into rows the matrices that MATLAB and Octave give by columns.

use std::collections::VecDeque;
use std::sync::LazyLock;

use regex_lite::Regex;

use crate::formats::pattern;

const MAX_VALUES: usize = 1 << 22;

static HEADING: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^\s*Columns? (\d{1,9})(?: (?:through|and) (\d{1,9}))?:?\s*$"));

#[derive(Default)]
pub struct Columns {
    form: Form,
    rows: Vec<Vec<i32>>,
    /// How many values each row has in the end.
    width: usize,
    /// The row that the next values belong to.
    next: usize,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Form {
    /// Rows pass as they come.
    #[default]
    Rows,
    /// A wide matrix, printed in parts under headings such as `Columns 1 through 6`.
    Printed { part_width: usize },
    /// After Octave's `# ndims:`, the dimensions follow,
    Announced,
    /// and then each matrix, column by column.
    Saved,
}

impl Columns {
    /// Whether `line` says how the next values are laid out. `remark` is a comment's line.
    pub fn takes_layout(
        &mut self,
        line: &[u8],
        remark: &[u8],
        ready: &mut VecDeque<i32>,
    ) -> Result<bool, String> {
        if remark.starts_with(b"# name: ") || remark.starts_with(b"# ndims: ") {
            self.finish(ready)?;
            self.form = if remark.starts_with(b"# ndims") { Form::Announced } else { Form::Rows };
        }
        let line = line.trim_ascii();
        if line.is_empty() || self.form != Form::Announced && !line.starts_with(b"Column") {
            return Ok(false);
        }
        let line = String::from_utf8_lossy(line);
        if self.form == Form::Announced {
            let lengths: Result<Vec<usize>, _> = line.split_whitespace().map(str::parse).collect();
            return match lengths.as_deref() {
                Ok(&[height, width, ..])
                    if (1..=MAX_VALUES).contains(&height.saturating_mul(width)) =>
                {
                    *self =
                        Self { form: Form::Saved, rows: vec![Vec::new(); height], width, next: 0 };
                    Ok(true)
                }
                _ => Err(format!(
                    "after `# ndims:` come the dimensions, of up to {MAX_VALUES} values"
                )),
            };
        }
        let found = HEADING.captures(&line);
        let number = |group| found.as_ref()?.get(group)?.as_str().parse::<usize>().ok();
        let (first, last) = match (number(1), number(2)) {
            // `Column 1` is a spreadsheet's header.
            (None, _) | (Some(1), None) => return Ok(false),
            (Some(first), last) => (first, last.unwrap_or(first)),
        };
        if first == 1 {
            self.finish(ready)?;
        }
        if first != self.width + 1 || last < first || self.form == Form::Saved {
            return Err(format!("`{line}` does not follow the columns before it"));
        }
        (self.form, self.width, self.next) =
            (Form::Printed { part_width: last - first + 1 }, last, 0);
        Ok(true)
    }

    pub fn takes_row(&mut self, row: &[i32], ready: &mut VecDeque<i32>) -> Result<bool, String> {
        match self.form {
            Form::Rows | Form::Announced => return Ok(false),
            Form::Printed { part_width } if row.len() != part_width => {
                let count = row.len();
                return Err(format!(
                    "{count} values stand under a heading of {part_width} columns"
                ));
            }
            Form::Printed { .. } if (self.next + 1) * self.width > MAX_VALUES => {
                return Err(format!("a matrix in parts may have {MAX_VALUES} values"));
            }
            Form::Printed { .. } => {
                self.rows.resize(self.rows.len().max(self.next + 1), Vec::new());
                self.rows[self.next].extend(row);
                self.next += 1;
            }
            Form::Saved => {
                for &value in row {
                    self.rows[self.next].push(value);
                    self.next = (self.next + 1) % self.rows.len();
                    if self.next == 0 && self.rows[0].len() == self.width {
                        ready.extend(self.rows.iter_mut().flat_map(std::mem::take));
                    }
                }
            }
        }
        Ok(true)
    }

    /// Ends the matrix, if there is one.
    pub fn finish(&mut self, ready: &mut VecDeque<i32>) -> Result<(), String> {
        let Self { rows, width, .. } = std::mem::take(self);
        let (count, size) = (rows.iter().map(Vec::len).sum::<usize>(), rows.len() * width);
        if count != 0 && count != size {
            return Err(format!("the matrix ends after {count} of its {size} values"));
        }
        ready.extend(rows.into_iter().flatten());
        Ok(())
    }
}
