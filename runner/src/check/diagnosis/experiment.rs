//! The subject's samples beside the ideal ones before rounding.

use std::ops::ControlFlow;

use idct_core::WideBlock;
use idct_core::conformance::{Run, SplitMix};

use crate::subject::{CallFailure, Source, Subject};

const BLOCKS: usize = 2000;

/// One sample of the experiment.
#[derive(Clone, Copy)]
pub struct Sample {
    pub position: usize,
    pub real: f64,
    pub actual: f64,
}

impl Sample {
    pub fn error(self) -> f64 {
        self.actual - self.real
    }

    /// The error as the standard counts it.
    pub fn rounded_error(self) -> f64 {
        self.actual - self.real.round()
    }

    pub fn is_wrong(self) -> bool {
        self.error().abs() > 0.5 + 1e-6
    }
}

/// On blocks of small and of medium samples, so that neither a high nor a low gain hides. A
/// recording has only the blocks of `run`.
pub fn samples(subject: &Subject, run: &Run) -> Result<Vec<Sample>, CallFailure> {
    let (reference, mut random) = (&subject.reference, SplitMix(1));
    let block = |index: usize| {
        let amplitude = [12, 120, 240][index % 3] * -reference.samples().start() / 256;
        reference.encode(&std::array::from_fn(|_| random.within(amplitude)))
    };
    let blocks: Vec<WideBlock> = (0..BLOCKS).map(block).collect();
    let source: &dyn Source = if subject.is_callable() { &blocks.as_slice() } else { run };
    let mut samples = Vec::new();
    subject.stream(source, &mut |first, inputs, outputs| {
        for (input, output) in inputs.iter().zip(outputs) {
            let pairs = reference.real(input).into_iter().zip(output.map(f64::from)).enumerate();
            samples.extend(pairs.map(|(position, (real, actual))| Sample {
                position,
                real,
                actual,
            }));
        }
        if (first as usize) < BLOCKS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    Ok(samples)
}
