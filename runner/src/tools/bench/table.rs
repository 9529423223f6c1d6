//! The result of a race, as text and as JSON.

use std::fmt;

use serde_json::{Value, json};

use super::stopwatch::Operation;
use super::workload::Mix;
use crate::sys::terminal::plain;

/// The name of the rows that hold the cost of the loop and the refill.
pub(super) const HARNESS: &str = "(harness)";

#[derive(Debug)]
pub(super) struct Row {
    pub(super) name: String,
    pub(super) operation: Operation,
    pub(super) nanoseconds: [f64; Mix::ALL.len()],
}

/// The least time a block of each contender on each kind of block.
#[derive(Debug)]
pub struct Table {
    rows: Vec<Row>,
    rounds: u32,
}

impl Table {
    pub(super) fn new(rows: Vec<Row>, rounds: u32) -> Self {
        Self { rows, rounds }
    }

    /// Nanoseconds a block, if that contender took part.
    pub fn time(&self, name: &str, operation: Operation, mix: Mix) -> Option<f64> {
        let row = self.section(operation).find(|row| row.name == name)?;
        Some(row.nanoseconds[mix as usize])
    }

    fn section(&self, operation: Operation) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(move |row| row.operation == operation)
    }

    /// The first contender with the row's operation. A batch stands in for single calls, so it is
    /// set against those.
    fn baseline<'a>(&'a self, row: &'a Row) -> &'a Row {
        let operation = match row.operation {
            Operation::Batch => Operation::InPlace,
            other => other,
        };
        self.section(operation).next().unwrap_or(row)
    }

    fn speed(&self, row: &Row, mix: Mix) -> f64 {
        self.baseline(row).nanoseconds[mix as usize] / row.nanoseconds[mix as usize]
    }

    /// One entry for each contender, operation and kind of block.
    pub fn to_json(&self) -> Value {
        let (mut results, mut harness) = (Vec::new(), Vec::new());
        for row in &self.rows {
            for mix in Mix::ALL {
                let time = row.nanoseconds[mix as usize];
                let mut entry =
                    json!({"operation": row.operation, "blocks": mix, "ns_per_block": time});
                if row.name == HARNESS {
                    harness.push(entry);
                } else {
                    entry["target"] = json!(row.name);
                    entry["baseline"] = json!(self.baseline(row).name);
                    entry["ratio"] = json!(self.speed(row, mix));
                    results.push(entry);
                }
            }
        }
        json!({"schema": 1, "rounds": self.rounds, "results": results, "harness": harness})
    }

    fn cell(&self, row: &Row, mix: Mix) -> String {
        let time = row.nanoseconds[mix as usize];
        match row.name.as_str() {
            HARNESS => format!("{time:.1} ns{:8}", ""),
            _ => format!("{time:.1} ns{:>7.2}x", self.speed(row, mix)),
        }
    }
}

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
