//! Times the library's entry points, and the harness alone. Results are nanoseconds a block.

use std::hint::black_box;
use std::time::Instant;

use idct_core::{Block, Kernels};
use serde::Serialize;

use super::timing::{Aligned, STRIDE, Workload, nanoseconds_each};

const BATCH: usize = 32;

/// A way to call an IDCT.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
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
    /// Every operation, in the order of the table's sections.
    pub const ALL: [Self; 4] = [Self::InPlace, Self::Put, Self::Add, Self::Batch];

    /// The heading of its section.
    pub fn name(self) -> &'static str {
        match self {
            Self::InPlace => "in-place",
            Self::Put => "put",
            Self::Add => "add",
            Self::Batch => "batch",
        }
    }
}

/// Times `call(blocks)` on 32 blocks at a time.
#[inline(never)]
fn batch(workload: &Workload<Block>, count: usize, mut call: impl FnMut(&mut [Block])) -> f64 {
    let mut blocks = workload.sequence(count);
    let count = blocks.len();
    let mut inputs = Aligned([[0; 64]; BATCH]);
    let start = Instant::now();
    while blocks.len() > 0 {
        let inputs = &mut inputs.0[..blocks.len().min(BATCH)];
        for (input, block) in inputs.iter_mut().zip(&mut blocks) {
            *input = block.0;
        }
        call(inputs);
    }
    nanoseconds_each(start, count)
}

/// Times one entry point of the library through its function pointer, as a decoder calls it.
pub(super) fn kernels(
    kernels: &Kernels,
    operation: Operation,
    workload: &Workload<Block>,
    count: usize,
) -> f64 {
    let raw = black_box(kernels.raw());
    let store = match operation {
        Operation::Batch => return batch(workload, count, |blocks| kernels.batch(blocks)),
        Operation::InPlace => {
            // SAFETY: the path was chosen for this CPU, and the loop supplies a block.
            return workload.time(count, |block, _| unsafe { (raw.idct)(block.cast()) });
        }
        Operation::Put => raw.put,
        Operation::Add => raw.add,
    };
    // SAFETY: the path was chosen for this CPU, and the loop supplies a block and 8 rows.
    workload.time(count, |block, pixels| unsafe { store(pixels, STRIDE as isize, block.cast()) })
}

/// Times the loop itself, around a function that does nothing.
pub(super) fn harness(operation: Operation, workload: &Workload<Block>, count: usize) -> f64 {
    extern "C" fn nothing(_: *mut Block) {}
    let call: extern "C" fn(*mut Block) = black_box(nothing);
    match operation {
        Operation::Batch => batch(workload, count, |blocks| call(blocks.as_mut_ptr())),
        _ => workload.time(count, |block, _| call(block)),
    }
}
