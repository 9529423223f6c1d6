//! The result of `bench` in each format.

use serde_json::{Value, json};

use crate::sys::terminal::{BAD, plain};
use crate::tools::bench::{HARNESS, Mix, Operation, Row, Timed, Timings};

impl Timings {
    pub fn text(&self) -> String {
        let label = |row: &Row| format!("  {}", plain(&row.name));
        let width = self.rows.iter().map(|row| label(row).chars().count()).fold(0, usize::max);
        let line = |label: &str, cells: [String; 3]| {
            let cells = cells.map(|cell| format!(" {cell:>19}")).concat();
            format!("{label:width$}{}\n", cells.trim_end())
        };
        let cell = |row: &Row, mix: Mix| match row.nanoseconds[mix as usize] {
            time if row.name == HARNESS => format!("{time:.1} ns{:8}", ""),
            time => format!("{time:.1} ns{:>7.2}x", self.speed(row, mix)),
        };
        let mut text = String::new();
        for operation in Operation::ALL {
            let rows = Vec::from_iter(self.rows.iter().filter(|row| row.operation == operation));
            if !rows.is_empty() {
                text +=
                    &line(operation.name(), Mix::ALL.map(|it| format!("{}{:8}", it.name(), "")));
                let of_row = |row: &Row| line(&label(row), Mix::ALL.map(|mix| cell(row, mix)));
                text.extend(rows.into_iter().map(of_row).chain(["\n".into()]));
            }
        }
        text += &format!(
            "Time a block, with the harness's cost: the least of {} interleaved rounds.\n\
             Ratios are speeds against a section's first row; for batch, that of in-place.\n",
            self.rounds
        );
        for Timed { name, isa, samples_are_right } in &self.targets {
            let name = plain(name);
            text.extend(isa.map(|isa| format!("{name} ran its {isa} path.\n")));
            if !samples_are_right {
                let advice = "so its times mean little; `idct-runner check` says why";
                text += &format!("{BAD}{name} gives wrong samples{BAD:#}, {advice}.\n");
            }
        }
        text
    }

    /// One entry for each row and kind of block.
    pub fn json(&self) -> Value {
        let (mut results, mut harness) = (Vec::new(), Vec::new());
        for (row, mix) in self.rows.iter().flat_map(|row| Mix::ALL.map(|mix| (row, mix))) {
            let (operation, time) = (row.operation.name(), row.nanoseconds[mix as usize]);
            let mut entry =
                json!({"operation": operation, "blocks": mix.name(), "ns_per_block": time});
            if row.name == HARNESS {
                harness.push(entry);
            } else {
                entry["target"] = json!(row.name);
                entry["baseline"] = json!(self.baseline(row).name);
                entry["ratio"] = json!(self.speed(row, mix));
                results.push(entry);
            }
        }
        let Self { rounds, targets, .. } = self;
        json!({"rounds": rounds, "targets": targets, "results": results, "harness": harness})
    }
}
