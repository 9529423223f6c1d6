//! Finds tables in which not every number is a value: a decimal comma, an index, a numeric header.

use anyhow::{Result, bail, ensure};

use super::cells;
use super::grammar::parse;
use super::notation::shown;

const DECIMAL_COMMA: &str = "may be a decimal comma or group thousands; save whole numbers \
    without either, or put a space after each comma that separates";

#[derive(Default)]
pub struct Table {
    /// Inside brackets, lines are wrapped at any width.
    pub is_bracketed: bool,
    pub last_title_on: Option<u64>,
    rows: u64,
    /// How many rows are one cell such as `1024,0`.
    lone_commas: u64,
    /// The values of rows that count the columns, if the first does; and those of all other rows.
    header_values: usize,
    other_values: usize,
    /// The line and the width of the first row, and of the first row of another width.
    first_row: (u64, usize),
    odd_row: Option<(u64, usize)>,
    /// For each of the first columns, its latest value, and whether it has failed to be an index.
    leading: [(i32, bool); 4],
}

impl Table {
    /// Refuses a mark that may be decimal or group thousands, if this line alone shows it.
    pub fn check_marks(&mut self, line: &str) -> Result<()> {
        if line.contains('.')
            && let Some(cell) = cells(line).find(|cell| parse::thousands(cell).is_ok())
        {
            // `%.3f` gives every value of a row three decimals.
            ensure!(
                cells(line).count() >= 8 && cells(line).all(|cell| cell.ends_with(".000")),
                "`{cell}` is ambiguous, as the point may group thousands; write it without one"
            );
        }
        let parts = || line.split([' ', '\t', '\n', ';']).filter(|part| !part.is_empty());
        let with_comma = || parts().filter(|part| part.contains(','));
        if line.contains(',') && with_comma().all(|it| parse::decimal_comma(it).is_ok()) {
            let count = parts().count();
            let example = shown(with_comma().next().unwrap_or_default());
            self.lone_commas += u64::from(count == 1);
            let may_be_a_row = count >= 8 || count >= 4 && with_comma().count() == count;
            ensure!(!may_be_a_row, "the comma in `{example}` {DECIMAL_COMMA}");
        }
        Ok(())
    }

    pub fn add(&mut self, line: &str, number: u64, row: &[i32]) {
        let width = row.len();
        if self.other_values == 0 {
            self.first_row = (number, width);
        }
        let is_header = (self.rows == 0 || self.header_values > 0)
            && (width == 8 || width > 8 && line.contains([',', ';', '\t']))
            && !line.contains(['[', '{'])
            && (0..=1).any(|first| row.iter().copied().eq((first..).take(width)));
        self.rows += 1;
        if is_header {
            self.header_values += width;
            return;
        }
        self.odd_row = self.odd_row.or((width != self.first_row.1).then_some((number, width)));
        for ((latest, is_data), &value) in self.leading.iter_mut().zip(row) {
            // An index rises, or counts to 8 again and again. Values may well rise in half rows.
            let goes_on = value > *latest && width != 4 || value.wrapping_sub(*latest) & 7 == 1;
            *latest = value;
            *is_data = *is_data || self.other_values > 0 && !goes_on;
        }
        self.other_values += width;
    }

    /// What is amiss with the rows so far, if they are all.
    pub fn check(&self) -> Result<()> {
        let are_lone = self.rows > 0 && self.lone_commas >= self.rows;
        ensure!(!are_lone, "the comma in each line {DECIMAL_COMMA}");
        let width = self.first_row.1;
        let has_index = self.leading.iter().take(width).any(|(_, is_data)| !is_data);
        match width {
            _ if self.odd_row.is_some()
                || self.is_bracketed
                || width == 1
                || width.is_multiple_of(8) => {}
            7 | 63 if self.rows >= 8 => {
                bail!("each row has {width} values, so a column seems to be empty")
            }
            _ if width == 9 || (65..72).contains(&width) || self.rows >= 8 && has_index => bail!(
                "each row has {width} values, so a column seems to be an index; save the values alone"
            ),
            _ => {}
        }
        let are_blocks = self.other_values > 0 && self.other_values.is_multiple_of(64);
        ensure!(
            self.header_values == 0 || !are_blocks,
            "the first row counts the columns, as a header does; remove it, or put it in brackets if it holds values"
        );
        Ok(())
    }

    /// What may explain a wrong count.
    pub fn hint(&self) -> Option<String> {
        let (first, width) = self.first_row;
        Some(match (self.check(), self.odd_row) {
            (Err(cause), _) => cause.to_string(),
            _ if self.header_values == 8 && self.rows <= 8 => {
                "the first row may be a header".into()
            }
            (_, Some((line, other))) if !self.is_bracketed => {
                format!("line {first} has {width} values, and line {line} has {other}")
            }
            _ => format!("line {} was taken for a title", self.last_title_on?),
        })
    }
}
