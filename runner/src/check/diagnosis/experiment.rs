//! The subject's samples beside the ideal ones before rounding.

use idct_core::WideBlock;
use idct_core::conformance::{Run, SplitMix};

use crate::subject::{Answer, CallResult, Source, Subject};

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

/// The mean of a value over the samples that have one. NaN for none, which fails every comparison.
pub fn mean(samples: &[Sample], value: impl Fn(Sample) -> Option<f64>) -> f64 {
    let values = samples.iter().filter_map(|sample| value(*sample));
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

/// On blocks of small and of medium samples, so that neither a high nor a low gain hides. A
/// recording has only the blocks of `run`.
pub fn samples(subject: &Subject, run: &Run) -> CallResult<Vec<Sample>> {
    let (reference, mut random) = (&subject.reference, SplitMix(1));
    let block = |index: usize| {
        let amplitude = [12, 120, 240][index % 3] * -reference.samples().start() / 256;
        reference.encode(&std::array::from_fn(|_| random.within(amplitude)))
    };
    let blocks: Vec<WideBlock> = (0..BLOCKS).map(block).collect();
    let source: &dyn Source = if subject.is_callable() { &blocks.as_slice() } else { run };
    let of_block = |(input, output): Answer| {
        let real = reference.real(&input);
        (0..64).map(move |i| Sample { position: i, real: real[i], actual: output[i].into() })
    };
    Ok(subject.answers(source, BLOCKS as u64)?.into_iter().flat_map(of_block).collect())
}
