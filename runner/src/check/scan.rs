//! Puts blocks through a subject, and holds each answer against the ideal one.

use std::ops::RangeInclusive;

use anyhow::Result;
use idct_core::WideBlock;
use idct_core::conformance::vectorised;

use super::survivors::Fatal;
use crate::formats::arrays::tabulate;
use crate::subject::{Source, Subject};

/// An error this large is not a matter of precision.
pub const GROSS_ERROR: i32 = 16;

/// Shows `visit` the response to each block of `source`, but for those that crash the subject.
/// Returns whether it got through.
pub fn scan(
    subject: &Subject,
    source: &dyn Source,
    mut visit: impl FnMut(&Response),
) -> Result<bool> {
    let (mut ideals, range) = (Vec::new(), subject.range());
    let end = Fatal::default().stream(subject, source, &mut |first, coefficients, samples| {
        coefficients.clone_into(&mut ideals);
        subject.reference.expect(&mut ideals, i32::MIN..=i32::MAX);
        let blocks = coefficients.iter().zip(samples).zip(&ideals);
        vectorised(
            #[inline(always)]
            || {
                for (index, ((input, output), ideal)) in (first..).zip(blocks) {
                    let response = Response::beside(ideal, &range, index, input, output);
                    note_error(subject, input, response.peak);
                    visit(&response);
                }
            },
        );
    })?;
    Ok(end.is_some())
}

/// Writes a gross error on a moderate block into the journal, whichever search or family met it.
#[inline(always)]
pub fn note_error(subject: &Subject, input: &WideBlock, error: i32) {
    if error >= GROSS_ERROR && is_moderate(subject, input) {
        subject.journal().note_gross_error(error, (subject.reference, *input));
    }
}

/// Whether its samples lie within half the range, with quantisers up to 255. Nothing overflows there.
pub fn is_moderate(subject: &Subject, input: &WideBlock) -> bool {
    let (reference, range) = (subject.reference.full_size(), subject.reference.samples());
    let samples = match reference.role.is_forward() {
        true => input.map(|sample| sample / reference.input_unit),
        false => reference.ideal(input),
    };
    reference.quantisers.iter().all(|quantiser| *quantiser <= 255)
        && samples.iter().all(|sample| range.contains(&(2 * sample)))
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
    pub fn faults(&self, subject: &Subject) -> WideBlock {
        if self.peak == 0 {
            return self.errors;
        }
        let real = subject.reference.real(self.coefficients);
        tabulate(|i| {
            if (f64::from(self.samples[i]) - real[i]).abs() < 0.5 + 1e-6 {
                0
            } else {
                self.errors[i]
            }
        })
    }
}
