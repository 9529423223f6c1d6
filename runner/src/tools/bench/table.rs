//! The result of a race, and its JSON.

use serde_json::{Value, json};

use super::stopwatch::Operation;
use super::workload::Mix;

/// The name of the rows that hold the cost of the loop and the refill.
pub(crate) const HARNESS: &str = "(harness)";

#[derive(Debug)]
pub(crate) struct Row {
    pub(crate) name: String,
    pub(super) operation: Operation,
    pub(crate) nanoseconds: [f64; Mix::ALL.len()],
}

/// The least time a block of each contender on each kind of block.
#[derive(Debug)]
pub struct Table {
    pub(crate) rows: Vec<Row>,
    pub(crate) rounds: u32,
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

    pub(crate) fn section(&self, operation: Operation) -> impl Iterator<Item = &Row> {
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

    pub(crate) fn speed(&self, row: &Row, mix: Mix) -> f64 {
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
}
