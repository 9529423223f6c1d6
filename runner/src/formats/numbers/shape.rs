//! Finds tables in which not every number is a value: a decimal comma, an index, a numeric header.

use std::collections::BTreeSet;

use super::row::cells;
use super::token::{magnitude, shown};

const DECIMAL_COMMA: &str = "may be a decimal comma or group thousands; save whole numbers \
    without either, or put a space after each comma that separates";

#[derive(Default)]
pub struct Shape {
    /// Inside brackets, lines are wrapped at any width.
    pub is_bracketed: bool,
    /// Every value must fit each of these types, or else the code would change it.
    pub conversions: BTreeSet<String>,
    /// The lowest and the highest value.
    extent: [i32; 2],
    /// The width of a first row that counts, as the header of a pandas table does.
    header: Option<usize>,
    /// Whether that row came again after a block.
    header_repeats: bool,
    /// All else is about the rows after it.
    rows: u64,
    values: u64,
    /// The line and the width of the first row, and of the first row of another width.
    first_row: (u64, usize),
    odd_row: Option<(u64, usize)>,
    first_value: i32,
    /// The first four columns of the latest row.
    latest: [i32; 4],
    index_rises: bool,
    index_falls: bool,
    /// For each of those columns, whether it fails to count the rows modulo 8.
    miscounts: [bool; 4],
    /// How many rows are one cell such as `1024,0`.
    lone_commas: u64,
}

impl Shape {
    /// Refuses a mark that may be decimal or group thousands, if this line alone shows it.
    pub fn note_values(&mut self, line: &str, row: &[i32]) -> Result<(), String> {
        let widen = |[low, high]: [i32; 2], value: &i32| [low.min(*value), high.max(*value)];
        self.extent = row.iter().fold(self.extent, widen);
        // `%.3f` gives every value of a row three decimals.
        if line.contains('.')
            && let Some(cell) = cells(line).find(|cell| may_group_thousands(cell))
            && !(cells(line).count() >= 8 && cells(line).all(|cell| cell.ends_with(".000")))
        {
            let cause = "is ambiguous, as the point may group thousands; write it without one";
            return Err(format!("`{cell}` {cause}"));
        }
        let parts = || line.split([' ', '\t', '\n', ';']).filter(|part| !part.is_empty());
        let with_comma = || parts().filter(|part| part.contains(','));
        if line.contains(',') && with_comma().all(is_one_number) {
            let count = parts().count();
            self.lone_commas += u64::from(count == 1);
            if count >= 8 || count >= 4 && with_comma().count() == count {
                let example = shown(with_comma().next().unwrap_or_default());
                return Err(format!("the comma in `{example}` {DECIMAL_COMMA}"));
            }
        }
        Ok(())
    }

    pub fn note_row(&mut self, line: &str, number: u64, row: &[i32]) {
        let counts =
            || row.len() >= 8 && (0..=1).any(|i| row.iter().copied().eq((i..).take(row.len())));
        if self.rows == 0 {
            let has_cells = row.len() == 8 || line.contains([',', ';', '\t']);
            if self.header.is_none() && counts() && has_cells && !line.contains(['[', '{']) {
                return self.header = Some(row.len());
            }
            (self.first_row, self.first_value) = ((number, row.len()), row[0]);
        }
        self.header_repeats |= self.values == 64 && self.header == Some(row.len()) && counts();
        self.odd_row =
            self.odd_row.or((row.len() != self.first_row.1).then_some((number, row.len())));
        self.index_rises |= self.rows > 0 && row[0] > self.latest[0];
        self.index_falls |= row[0] < self.latest[0] && row[0] != self.first_value;
        for (column, &value) in row.iter().take(self.latest.len()).enumerate() {
            let step = value.wrapping_sub(std::mem::replace(&mut self.latest[column], value));
            self.miscounts[column] |= self.rows > 0 && step & 7 != 1;
        }
        self.rows += 1;
        self.values += row.len() as u64;
    }

    /// What is amiss with the rows so far, if they are all.
    pub fn check(&self) -> Result<(), String> {
        let width = self.first_row.1;
        let fits = width > 2 && (64 % width == 0 || width.is_multiple_of(64));
        let has_index = self.index_rises && !self.index_falls && width > 1 && !fits
            // As in `block,row,column,value`.
            || width == 4 && self.rows >= 64 && self.miscounts.contains(&false);
        let is_table = self.rows > 0 && self.odd_row.is_none() && !self.is_bracketed;
        let holds = |name: &str| match (name, self.extent) {
            ("int8", [low, high]) => low >= -128 && high <= 127,
            ("uint8", [low, high]) => low >= 0 && high <= 255,
            (_, [low, high]) => low >= 0 && (name != "uint16" || high <= 65535),
        };
        let is_extra = self.values > 0 && self.values.is_multiple_of(64) || self.header_repeats;
        Err(if let Some(name) = self.conversions.iter().find(|name| !holds(name)) {
            format!("the conversion to {name} would change some values, and is not carried out")
        } else if self.rows > 0 && self.lone_commas == self.rows {
            format!("the comma in each line {DECIMAL_COMMA}")
        } else if is_table && (has_index || width == 9 || width == 65) {
            format!(
                "each row has {width} values, so a column seems to be an index; save the values alone"
            )
        } else if is_table && self.rows >= 8 && (width == 7 || width == 63) {
            format!("each row has {width} values, so a column seems to be empty")
        } else if self.header.is_some() && is_extra {
            "the first row counts the columns, as a header does; remove it, or put it in brackets if it holds values".into()
        } else {
            return Ok(());
        })
    }

    /// The same, once there are rows enough to tell.
    pub fn doubt(&self) -> Option<String> {
        let (first, width) = self.first_row;
        let early = (self.header == Some(8) && self.rows < 8)
            .then(|| "the first row may be a header that counts the columns".into());
        let uneven = self.odd_row.filter(|_| !self.is_bracketed).map(|(line, other)| {
            format!("line {first} has {width} values, and line {line} has {other}")
        });
        let fault = self.check().err().filter(|_| self.rows > 1 || width == 9 || width == 65);
        fault.or(early).or(uneven)
    }
}

/// Such as `1.000`.
fn may_group_thousands(cell: &str) -> bool {
    let whole = cell.trim_matches(['"', '-', '+', '\u{2212}']).strip_suffix(".000");
    whole.is_some_and(|it| it.len() <= 3 && !it.starts_with('0') && magnitude(it, 10).is_some())
}

/// Such as `-10,0` or `1,024E+03`.
fn is_one_number(cell: &str) -> bool {
    let (whole, fraction) = cell.trim_start_matches('-').split_once(',').unwrap_or_default();
    magnitude(whole, 10).is_some()
        && fraction.starts_with(|c: char| c.is_ascii_digit())
        && fraction.bytes().all(|byte| byte.is_ascii_digit() || b"eE+-".contains(&byte))
}
