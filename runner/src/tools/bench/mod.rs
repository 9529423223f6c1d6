//! Times IDCTs side by side, in interleaved rounds, so that a noisy moment hits all alike.

mod contender;
mod workload;

use anyhow::{Context, Result};
use serde::Serialize;

use crate::check::scan::peak_error;
use crate::subject::Subject;
pub use crate::sys::os::stay_on_one_cpu;
use crate::sys::terminal::progress_bar;
pub use contender::Aligned;
use contender::Contender;
pub use workload::Mix;

/// The name of the rows that hold the cost of the loop and the refill.
pub(crate) const HARNESS: &str = "(harness)";

/// No profile allows more (5.5.1.3).
const GREATEST_PEAK_ERROR: i32 = 2;

/// A way to call an IDCT.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// One block to one block.
    InPlace,
    /// One block to pixels.
    Put,
    /// One block added to pixels.
    Add,
    /// Many blocks in one call.
    Batch,
}

impl Operation {
    pub(crate) const ALL: [Self; 4] = [Self::InPlace, Self::Put, Self::Add, Self::Batch];

    /// The heading of its section.
    pub fn name(self) -> &'static str {
        ["in-place", "put", "add", "batch"][self as usize]
    }
}

pub(crate) struct Timings {
    pub targets: Vec<Timed>,
    pub rows: Vec<Row>,
    pub rounds: u32,
}

#[derive(Serialize)]
pub(crate) struct Timed {
    pub name: String,
    pub isa: Option<&'static str>,
    /// Whether it gives an IDCT's samples for the blocks that it is timed on.
    pub samples_are_right: bool,
}

pub(crate) struct Row {
    pub name: String,
    pub operation: Operation,
    /// The least time a block, for each [`Mix`].
    pub nanoseconds: [f64; 3],
}

impl Timings {
    pub fn measure(subjects: &[Subject], rounds: u32, quiet: bool) -> Result<Self> {
        stay_on_one_cpu();
        let (mut targets, mut contenders) = (Vec::new(), Vec::new());
        for subject in subjects {
            let name = || subject.target.name.clone();
            let samples_are_right = is_an_idct(subject).with_context(name)?;
            targets.push(Timed { name: name(), isa: subject.identity.call.isa, samples_are_right });
            contenders.extend(Contender::all_of(subject).with_context(name)?);
        }
        for operation in Operation::ALL {
            if contenders.iter().any(|contender| contender.row.operation == operation) {
                contenders.push(Contender::harness(operation)?);
            }
        }
        let bar = progress_bar("timing", rounds.into(), quiet);
        for _ in bar.wrap_iter(0..rounds) {
            for mix in Mix::ALL {
                contenders.iter_mut().try_for_each(|contender| contender.time(mix))?;
            }
        }
        Ok(Self { targets, rows: contenders.into_iter().map(|it| it.row).collect(), rounds })
    }

    /// The first row with the same operation. A batch stands in for single calls, so it is set
    /// against those.
    pub fn baseline<'a>(&'a self, row: &'a Row) -> &'a Row {
        let wanted =
            if row.operation == Operation::Batch { Operation::InPlace } else { row.operation };
        self.rows.iter().find(|other| other.operation == wanted).unwrap_or(row)
    }

    pub fn speed(&self, row: &Row, mix: Mix) -> f64 {
        self.baseline(row).nanoseconds[mix as usize] / row.nanoseconds[mix as usize]
    }
}

fn is_an_idct(subject: &Subject) -> Result<bool> {
    let blocks = Mix::ALL.map(|mix| mix.inputs(&subject.reference)).concat();
    Ok(peak_error(subject, &blocks.as_slice())? <= GREATEST_PEAK_ERROR)
}
