//! Puts blocks through a subject, and holds each answer against the ideal one.

use std::ops::RangeInclusive;

use anyhow::Result;
use idct_core::WideBlock;
use idct_core::conformance::vectorised;

use super::survivors::Fatal;
use crate::formats::arrays::tabulate;
use crate::subject::{Answer, CallResult, Delivery, Source, Subject};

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
                    let mut response = Response::beside(subject, ideal, &range, input, output);
                    response.index = index;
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

pub fn is_in_range(subject: &Subject, input: &WideBlock) -> bool {
    let range = subject.reference.outputs();
    subject.reference.ideal(input).iter().all(|value| range.contains(value))
}

pub fn largest(block: &WideBlock) -> i32 {
    block.iter().fold(0, |largest, value| largest.max(value.abs()))
}

/// The peak error that a fresh instance has on these blocks.
pub fn peak_error(subject: &Subject, source: &dyn Source) -> CallResult<i32> {
    let answers = subject.answers(source, u64::MAX)?;
    Ok(answers.iter().map(|it| Response::new(subject, &it.0, &it.1).peak).fold(0, i32::max))
}

/// What a subject made of one block.
pub struct Response<'a> {
    subject: &'a Subject,
    /// In its source, if it comes of a scan.
    pub index: u64,
    pub coefficients: &'a WideBlock,
    /// As the subject gave them.
    pub samples: &'a WideBlock,
    /// Not clipped.
    pub ideal: WideBlock,
    /// With both sides clipped, as a test counts them.
    pub errors: WideBlock,
    pub peak: i32,
    /// The lowest and the highest ideal sample.
    extent: [i32; 2],
}

impl<'a> Response<'a> {
    pub fn new(subject: &'a Subject, input: &'a WideBlock, output: &'a WideBlock) -> Self {
        Self::beside(subject, &subject.reference.ideal(input), &subject.range(), input, output)
    }

    #[inline(always)]
    fn beside(
        subject: &'a Subject,
        ideal: &WideBlock,
        range: &RangeInclusive<i32>,
        coefficients: &'a WideBlock,
        samples: &'a WideBlock,
    ) -> Self {
        let clipped = |value: i32| value.max(*range.start()).min(*range.end());
        let (mut errors, mut peak, mut extent) = ([0; 64], 0, [i32::MAX, i32::MIN]);
        for i in 0..64 {
            errors[i] = clipped(samples[i]).wrapping_sub(clipped(ideal[i]));
            peak = peak.max(errors[i].wrapping_abs());
            extent = [extent[0].min(ideal[i]), extent[1].max(ideal[i])];
        }
        Self { subject, index: 0, coefficients, samples, ideal: *ideal, errors, peak, extent }
    }

    pub fn answer(&self) -> Answer {
        (*self.coefficients, *self.samples)
    }

    pub fn ideal_is_within(&self, range: RangeInclusive<i32>) -> bool {
        *range.start() <= self.extent[0] && self.extent[1] <= *range.end()
    }

    /// The errors, less those that only round an exact half the other way.
    pub fn faults(&self) -> WideBlock {
        if self.peak == 0 {
            return self.errors;
        }
        let real = self.subject.reference.real(self.coefficients);
        let is_nearest = |i: usize| (f64::from(self.samples[i]) - real[i]).abs() < 0.5 + 1e-6;
        tabulate(|i| if is_nearest(i) { 0 } else { self.errors[i] })
    }

    /// The sum of its `faults`, and their sum away from zero.
    pub fn bias_and_growth(&self, faults: &WideBlock) -> [i64; 2] {
        let growth = faults.iter().zip(&self.ideal).map(|(fault, ideal)| fault * ideal.signum());
        [faults.iter().sum::<i32>().into(), growth.sum::<i32>().into()]
    }

    /// Whether its only gross errors are samples beyond a byte's range, of which it stores the low bits.
    pub fn lacks_clamp(&self) -> bool {
        let Self { subject, ideal, samples, .. } = self;
        let is_cut = |i: usize| {
            [-1, 1].iter().any(|error| !subject.visibility.visible.contains(&(ideal[i] + error)))
                && (ideal[i] - samples[i] + 2).rem_euclid(256) <= 4
        };
        subject.calling.signature.delivery == Delivery::Stored
            && self.peak > 2
            && (0..64).all(|i| self.errors[i].abs() <= 2 || is_cut(i))
    }
}
