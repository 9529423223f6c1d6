//! What a search works with: the subject, and a way to put blocks through it.

use std::cell::{Cell, OnceCell};
use std::ops::{ControlFlow, RangeInclusive};

use idct_core::conformance::{Run, vectorised};
use idct_core::{WideBlock, ideal};

use super::{Halt, blocks, unchecked};
use crate::check::report::TestReport;
use crate::formats::arrays::tabulate;
use crate::subject::{FaultKind, Generated, Source, Stop, Subject};

pub const DID_NOT_SURVIVE: &str = "it did not survive the input";

pub struct Prober<'a> {
    pub subject: Subject,
    pub runs: &'a [Run],
    pub tests: &'a [TestReport],
    pub is_brief: bool,
    pub headroom: Cell<Option<u32>>,
    pub(super) comparable_blocks: OnceCell<Vec<WideBlock>>,
}

impl<'a> Prober<'a> {
    pub fn new(subject: Subject, runs: &'a [Run], tests: &'a [TestReport], is_brief: bool) -> Self {
        Self {
            subject,
            runs,
            tests,
            is_brief,
            headroom: Cell::new(None),
            comparable_blocks: OnceCell::new(),
        }
    }

    /// An IDCT that is wrong everywhere would trip every search for errors for the wrong reason.
    pub fn require_ordinary_accuracy(&self) -> Result<(), Halt> {
        require_accuracy(&self.subject, 2)
    }
}

pub fn require_accuracy(subject: &Subject, limit: i32) -> Result<(), Halt> {
    let mut worst = 0;
    let dense = Generated(32, |index| blocks::dense(index, &subject.reference));
    scan(subject, &dense, |response| worst = worst.max(response.peak()))?;
    if worst > limit { unchecked("it is wrong on ordinary blocks") } else { Ok(()) }
}

/// Shows `visit` the response to each block of `source`, from one fresh instance.
pub fn scan(
    subject: &Subject,
    source: &dyn Source,
    visit: impl FnMut(&Response),
) -> Result<(), Halt> {
    if scan_while_it_lives(subject, source, visit)? { Ok(()) } else { unchecked(DID_NOT_SURVIVE) }
}

/// The same for a search that goes on after a crash, so that it hides no other finding. Returns
/// whether all blocks were seen. A hang ends the search, as the next might cost as long.
pub fn scan_while_it_lives(
    subject: &Subject,
    source: &dyn Source,
    mut visit: impl FnMut(&Response),
) -> Result<bool, Halt> {
    let (mut ideals, range) = (Vec::new(), subject.range());
    let streamed = subject.stream(source, &mut |first, coefficients, samples| {
        ideals.clear();
        ideals.extend_from_slice(coefficients);
        subject.reference.expect(&mut ideals, i32::MIN..=i32::MAX);
        let blocks = coefficients.iter().zip(samples).zip(&ideals);
        vectorised(
            #[inline(always)]
            || {
                for (index, ((input, output), ideal)) in (first..).zip(blocks) {
                    visit(&Response::beside(ideal, &range, index, input, output));
                }
            },
        );
        ControlFlow::Continue(())
    });
    match streamed {
        Ok(_) => Ok(true),
        Err(Stop::Fault(fault)) if fault.kind == FaultKind::Hang => unchecked(DID_NOT_SURVIVE),
        Err(Stop::Fault(_)) => Ok(false),
        Err(Stop::Error(error)) => Err(error.into()),
    }
}

/// What the subject made of one block.
pub struct Response<'a> {
    pub index: u64,
    pub coefficients: &'a WideBlock,
    /// As the subject gave them.
    pub samples: &'a WideBlock,
    /// Not clipped.
    pub ideal: WideBlock,
    /// With both sides clipped.
    pub errors: WideBlock,
    peak: i32,
    /// The lowest and the highest ideal sample.
    extent: [i32; 2],
}

impl<'a> Response<'a> {
    pub fn new(
        subject: &Subject,
        index: u64,
        coefficients: &'a WideBlock,
        samples: &'a WideBlock,
    ) -> Self {
        let ideal = subject.reference.ideal(coefficients);
        Self::beside(&ideal, &subject.range(), index, coefficients, samples)
    }

    #[inline(always)]
    fn beside(
        ideal: &WideBlock,
        range: &RangeInclusive<i32>,
        index: u64,
        coefficients: &'a WideBlock,
        samples: &'a WideBlock,
    ) -> Self {
        let clipped = |value: i32| value.max(*range.start()).min(*range.end());
        let (mut errors, mut peak, mut lowest, mut highest) = ([0; 64], 0, i32::MAX, i32::MIN);
        for i in 0..64 {
            errors[i] = clipped(samples[i]).wrapping_sub(clipped(ideal[i]));
            peak = peak.max(errors[i].wrapping_abs());
            (lowest, highest) = (lowest.min(ideal[i]), highest.max(ideal[i]));
        }
        Self {
            index,
            coefficients,
            samples,
            ideal: *ideal,
            errors,
            peak,
            extent: [lowest, highest],
        }
    }

    pub fn peak(&self) -> i32 {
        self.peak
    }

    pub fn ideal_is_within(&self, low: i32, high: i32) -> bool {
        low <= self.extent[0] && self.extent[1] <= high
    }

    /// The errors, less those that only round an exact half the other way.
    pub fn faults(&self) -> WideBlock {
        if self.peak == 0 {
            return self.errors;
        }
        let real = ideal::idct_real(self.coefficients);
        tabulate(|i| {
            if (f64::from(self.samples[i]) - real[i]).abs() < 0.5 + 1e-6 {
                0
            } else {
                self.errors[i]
            }
        })
    }
}
