//! The table of `bench` as text.

use std::fmt;

use crate::sys::terminal::plain;
use crate::tools::bench::table::{HARNESS, Row};
use crate::tools::bench::{Mix, Operation, Table};

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let label = |row: &Row| format!("  {}", plain(&row.name));
        let width = self.rows.iter().map(|row| label(row).chars().count()).max().unwrap_or(0);
        let line = |f: &mut fmt::Formatter<'_>, label: &str, cells: [String; 3]| {
            let cells = cells.map(|cell| format!(" {cell:>19}")).concat();
            writeln!(f, "{label:width$}{}", cells.trim_end())
        };
        for operation in Operation::ALL {
            if self.section(operation).next().is_none() {
                continue;
            }
            line(f, operation.name(), Mix::ALL.map(|mix| format!("{}{:8}", mix.name(), "")))?;
            for row in self.section(operation) {
                line(f, &label(row), Mix::ALL.map(|mix| self.cell(row, mix)))?;
            }
            writeln!(f)?;
        }
        writeln!(
            f,
            "Time a block, with the harness's cost: the least of {} interleaved rounds.",
            self.rounds
        )?;
        writeln!(f, "Ratios are speeds against a section's first row; for batch, that of in-place.")
    }
}

impl Table {
    fn cell(&self, row: &Row, mix: Mix) -> String {
        let time = row.nanoseconds[mix as usize];
        match row.name.as_str() {
            HARNESS => format!("{time:.1} ns{:8}", ""),
            _ => format!("{time:.1} ns{:>7.2}x", self.speed(row, mix)),
        }
    }
}
