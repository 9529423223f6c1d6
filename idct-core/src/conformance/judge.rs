//! Holds an IDCT's samples against a run's reference.

use alloc::boxed::Box;
use core::ops::RangeInclusive;

use super::{Exactness, Kind, Limits, QuantisedError, Run, Statistics};
use crate::WideBlock;

/// How much of an IDCT's output can be seen. Each shows more than the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum View {
    /// Stored as 8-bit pixels: 0..=255. That skews the means, so they are not judged. The other
    /// figures are lower bounds, so a pass does not show conformance.
    Put,
    /// Added to 8-bit pixels: -255..=255.
    Add,
    /// The samples themselves.
    Full,
}

impl View {
    /// The samples that can be told apart.
    pub fn range(self) -> RangeInclusive<i32> {
        match self {
            Self::Put => 0..=255,
            Self::Add => -255..=255,
            Self::Full => i32::MIN..=i32::MAX,
        }
    }

    /// Those of `limits` that can be judged.
    pub fn limits(self, limits: Limits) -> Limits {
        if self == Self::Put { limits.without_means() } else { limits }
    }
}

/// What a run showed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Finding {
    /// The errors against the ideal IDCT, and the limits that they are held to.
    Accuracy(Box<Statistics>, Limits),
    /// The comparison with Annex W.
    Exactness(Exactness),
    /// The errors against the ideal transform, which have no limits, and what T.83 limits.
    Jpeg(Box<Statistics>, QuantisedError),
}

impl Finding {
    /// Whether the run's requirements are met.
    pub fn passed(&self) -> bool {
        match self {
            Self::Accuracy(statistics, limits) => statistics.exceeded(limits).is_empty(),
            Self::Exactness(exactness) => exactness.closest().1.is_none(),
            Self::Jpeg(_, error) => error.peak <= QuantisedError::LIMIT,
        }
    }
}

/// Takes the samples of one run, in order and in batches of any size.
#[derive(Debug)]
pub struct Judge<'a> {
    run: &'a Run,
    visible: RangeInclusive<i32>,
    seen: u64,
    finding: Finding,
}

impl<'a> Judge<'a> {
    /// A judge that has seen nothing yet.
    pub fn new(run: &'a Run, view: View) -> Self {
        Self::seeing(run, view, view.range())
    }

    /// The same for pixels that show other samples than `view` does at a bit depth of 8.
    #[doc(hidden)]
    pub fn seeing(run: &'a Run, view: View, visible: RangeInclusive<i32>) -> Self {
        let finding = match run.kind {
            Kind::BitExact(edition) => Finding::Exactness(Exactness::new(edition)),
            Kind::Jpeg { .. } if run.scaled.is_none() => {
                Finding::Jpeg(Box::new(Statistics::new()), Default::default())
            }
            _ => Finding::Accuracy(Box::new(Statistics::new()), view.limits(run.limits)),
        };
        Self { run, visible, seen: 0, finding }
    }

    /// Takes the run's next `coefficients`, which it overwrites, and the IDCT's `samples` for them.
    ///
    /// # Panics
    /// If the two differ in length.
    pub fn add(&mut self, coefficients: &mut [WideBlock], samples: &[WideBlock]) {
        assert_eq!(coefficients.len(), samples.len(), "every block needs its samples");
        let (reference, visible) = (self.run.held_to(), &self.visible);
        if let Finding::Jpeg(_, error) = &mut self.finding {
            for ((input, output), block) in coefficients.iter().zip(samples).zip(self.seen..) {
                error.add(block, QuantisedError::of_block(&reference, input, output));
            }
        }
        match &mut self.finding {
            Finding::Accuracy(statistics, _) | Finding::Jpeg(statistics, _) => {
                // Step 3g clips the IDCT's output. W.5 has no such step.
                let clipped = reference.outputs();
                let range =
                    *clipped.start().max(visible.start())..=*clipped.end().min(visible.end());
                reference.expect(coefficients, clipped);
                statistics.add(coefficients, samples, &range);
            }
            Finding::Exactness(exactness) => {
                exactness.add(self.seen, coefficients, samples, visible)
            }
        }
        self.seen += samples.len() as u64;
    }

    /// The finding.
    ///
    /// # Panics
    /// Unless exactly the run's number of blocks was added: part of a run has no verdict.
    pub fn finish(self) -> Finding {
        assert_eq!(self.seen, self.run.blocks, "a verdict needs the whole run");
        self.finding
    }
}
