//! Finds tables in which not every number is a value: a decimal comma, an index, a numeric header.

use std::collections::BTreeSet;

const DECIMAL_COMMA: &str = "may be a decimal comma or group thousands; save whole numbers \
    without either, or put a space after each comma that separates";

#[derive(Default)]
pub struct Shape {
    /// Inside brackets, lines are wrapped at any width.
    pub is_bracketed: bool,
    /// Every value must fit each of these types, or else the code would change it.
    pub conversions: BTreeSet<String>,
    pub lowest: i32,
    pub highest: i32,
    /// The width of a first row that counts, as the header of a pandas table does.
    header: Option<usize>,
    /// Whether that row came again after a block.
    header_repeats: bool,
    /// All else is about the rows after it.
    rows: u64,
    values: u64,
    width: usize,
    first_line: u64,
    /// The line and the width of the first row of another width.
    odd_row: Option<(u64, usize)>,
    /// The first column's first and latest values.
    index: [i32; 2],
    index_rises: bool,
    index_falls: bool,
    /// For each of the first four columns, whether it fails to count 8 rows over and over, and 64.
    miscounts: [[bool; 2]; 4],
    /// What those columns start from.
    first_row: [i32; 4],
    /// How many rows are one cell such as `1024,0`.
    lone_commas: u64,
}

impl Shape {
    pub fn add(&mut self, line: &[u8], number: u64, row: &[i32]) -> Result<(), String> {
        if line.contains(&b',') {
            self.check_commas(line)?;
        }
        let counts =
            || row.len() >= 8 && (0..=1).any(|i| row.iter().copied().eq((i..).take(row.len())));
        if self.rows == 0 {
            if self.header.is_none()
                && counts()
                && !line.iter().any(|byte| b"[{".contains(byte))
                && (row.len() == 8 || line.iter().any(|byte| b",;\t".contains(byte)))
            {
                self.header = Some(row.len());
                return Ok(());
            }
            (self.width, self.first_line, self.index) = (row.len(), number, [row[0]; 2]);
        }
        self.header_repeats |= self.values == 64 && self.header == Some(row.len()) && counts();
        self.odd_row = self.odd_row.or((row.len() != self.width).then_some((number, row.len())));
        let [first, latest] = self.index;
        self.index_rises |= row[0] > latest;
        self.index_falls |= row[0] < latest && row[0] != first;
        self.index[1] = row[0];
        for (column, &value) in row.iter().take(4).enumerate() {
            if self.rows == 0 {
                self.first_row[column] = value;
            }
            let step = i64::from(value) - i64::from(self.first_row[column]);
            for (miscounts, period) in self.miscounts[column].iter_mut().zip([8, 64]) {
                *miscounts |= step != (self.rows % period) as i64;
            }
        }
        self.rows += 1;
        self.values += row.len() as u64;
        Ok(())
    }

    fn check_commas(&mut self, line: &[u8]) -> Result<(), String> {
        let (mut cells, mut with_comma, mut example) = (0, 0, &line[..0]);
        let parts = line.split(|byte| byte.is_ascii_whitespace() || *byte == b';');
        for cell in parts.filter(|cell| !cell.is_empty()) {
            cells += 1;
            if cell.contains(&b',') {
                if !is_one_number(cell) {
                    return Ok(());
                }
                (with_comma, example) = (with_comma + 1, cell);
            }
        }
        self.lone_commas += u64::from(cells == 1);
        if cells >= 8 || cells >= 4 && with_comma == cells {
            return Err(format!("the comma in `{}` {DECIMAL_COMMA}", super::token::shown(example)));
        }
        Ok(())
    }

    /// What is amiss with the rows so far, if they are all.
    pub fn fault(&self) -> Option<String> {
        let width = self.width;
        let fits = width > 2 && (64 % width == 0 || width.is_multiple_of(64));
        // As in `block,row,column,value`.
        let has_a_value_a_row =
            width == 4 && self.rows >= 64 && self.miscounts.as_flattened().contains(&false);
        let has_index =
            self.index_rises && !self.index_falls && width > 1 && !fits || has_a_value_a_row;
        let is_table = self.rows > 0 && self.odd_row.is_none() && !self.is_bracketed;
        let range = |name: &str| match name {
            "int8" => -128..=127,
            "uint8" => 0..=255,
            "uint16" => 0..=65535,
            _ => 0..=i32::MAX,
        };
        let holds =
            |name| [self.lowest, self.highest].iter().all(|value| range(name).contains(value));
        if let Some(name) = self.conversions.iter().find(|name| !holds(name)) {
            Some(format!(
                "the conversion to {name} would change some values, and is not carried out"
            ))
        } else if self.rows > 0 && self.lone_commas == self.rows {
            Some(format!("the comma in each line {DECIMAL_COMMA}"))
        } else if is_table && (has_index || width == 9 || width == 65) {
            Some(format!(
                "each row has {width} values, so a column seems to be an index; save the values alone"
            ))
        } else if is_table && self.rows >= 8 && (width == 7 || width == 63) {
            Some(format!("each row has {width} values, so a column seems to be empty"))
        } else {
            let is_extra = self.values > 0 && self.values.is_multiple_of(64) || self.header_repeats;
            self.header.filter(|_| is_extra).map(|_| {
                "the first row counts the columns, as a header does; remove it, or put it in \
                 brackets if it holds values"
                    .into()
            })
        }
    }

    /// The same, once there are rows enough to tell.
    pub fn doubt(&self) -> Option<String> {
        let early = self.header.filter(|&width| width == 8 && self.rows < 8);
        let early = early.map(|_| "the first row may be a header that counts the columns".into());
        let uneven = self.odd_row.filter(|_| !self.is_bracketed).map(|(line, width)| {
            format!(
                "line {} has {} values, and line {line} has {width}",
                self.first_line, self.width
            )
        });
        self.fault()
            .filter(|_| self.rows > 1 || self.width == 9 || self.width == 65)
            .or(early)
            .or(uneven)
    }
}

/// Such as `-10,0` or `1,024E+03`.
fn is_one_number(cell: &[u8]) -> bool {
    let mut parts = cell.strip_prefix(b"-").unwrap_or(cell).splitn(2, |byte| *byte == b',');
    let (whole, fraction) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
    !whole.is_empty()
        && whole.iter().all(u8::is_ascii_digit)
        && fraction.first().is_some_and(u8::is_ascii_digit)
        && fraction.iter().all(|byte| byte.is_ascii_digit() || b"eE+-".contains(byte))
}
