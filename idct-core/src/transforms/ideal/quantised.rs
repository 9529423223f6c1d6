//! The ideal forward DCT over each quantiser, rounded once.
//!
//! The cheapest arithmetic goes first. Its result counts if the two ends of its error round alike.

use core::array::from_fn;

use super::float::{self, DOUBT};
use super::{FORWARD, UNCLIPPED, value_by_value};
use crate::Block;
use crate::simd::Supported;
use crate::simd::reals::{OnReals, Reals};

/// More than `f32` can err by on 8-bit samples, in any rounding mode. A test derives it.
const DOUBT_IN_SINGLES: f64 = 1.0 / 512.0;

/// The samples have at most 12 bits, and lose half their range first. A quantiser of 0 counts as 1.
#[derive(Clone, Copy)]
pub(crate) struct Quantised<'a, Sample> {
    pub(crate) samples: &'a [[Sample; 8]; 8],
    pub(crate) quantisers: &'a [u16; 64],
}

pub(crate) trait Sample: Copy {
    const BITS: u32;

    fn widened(self) -> i32;

    #[inline(always)]
    fn centred(self) -> i32 {
        self.widened() - (1 << (Self::BITS - 1))
    }
}

impl Sample for u8 {
    const BITS: u32 = 8;

    #[inline(always)]
    fn widened(self) -> i32 {
        self.into()
    }
}

impl Sample for u16 {
    const BITS: u32 = 12;

    #[inline(always)]
    fn widened(self) -> i32 {
        self.min(4095).into()
    }
}

/// A sample that has lost half its range already.
impl Sample for i16 {
    const BITS: u32 = 12;

    #[inline(always)]
    fn widened(self) -> i32 {
        i32::from(self) + 2048
    }
}

/// [`Quantised`], on samples in -2048..2048.
#[cfg(feature = "conformance")]
pub(crate) fn fdct_quantised(samples: &Block, quantisers: &[u16; 64]) -> crate::WideBlock {
    let samples = &from_fn(|y| samples.as_chunks().0[y]);
    Quantised { samples, quantisers }.coefficients(Supported::best()).map(i32::from)
}

impl<S: Sample> Quantised<'_, S> {
    #[inline]
    pub(crate) fn coefficients(self, cpu: Supported) -> Block {
        if S::BITS == 8
            && let Some(Some(block)) = self.run_on_singles(cpu)
        {
            return block;
        }
        self.run_on(cpu).unwrap_or_else(|| self.value_by_value())
    }

    #[cold]
    fn value_by_value(self) -> Block {
        let samples = from_fn(|index| self.samples[index / 8][index % 8].centred());
        value_by_value::<FORWARD>(&samples, self.quantisers).map(|value| value as i16)
    }
}

impl<S: Sample> OnReals for Quantised<'_, S> {
    /// The coefficients, if they are sure to be right.
    type Result = Option<Block>;

    #[inline(always)]
    fn run<R: Reals>(self) -> Option<Block> {
        let Self { samples, quantisers } = self;
        let (zero, doubt) =
            (R::load(&[0; 8], &UNCLIPPED), if R::IS_DOUBLE { DOUBT } else { DOUBT_IN_SINGLES });
        let mut rows = [zero; 8];
        for (row, samples) in rows.iter_mut().zip(samples) {
            *row = R::load(&from_fn(|x| samples[x].centred()), &UNCLIPPED).times(0.125);
        }
        rows = float::nudged(float::pass::<R, FORWARD>(float::pass::<R, FORWARD>(rows)));

        let (one, mut spread, mut wide) = (R::load(&[1; 8], &UNCLIPPED), zero, [[0; 8]; 8]);
        for ((row, quantisers), wide) in
            rows.iter().zip(quantisers.as_chunks::<8>().0).zip(&mut wide)
        {
            let steps = one.over(R::load(&from_fn(|x| quantisers[x].into()), &(1..=i32::MAX)));
            let highest = row.plus(doubt).multiply(steps).nearest();
            spread = spread.max_magnitude(highest.sub(row.plus(-doubt).multiply(steps).nearest()));
            highest.store(wide, &UNCLIPPED);
        }
        if spread.any_above(0.0) {
            return None;
        }
        let mut block = [0; 64];
        for (narrow, &wide) in block.iter_mut().zip(wide.as_flattened()) {
            *narrow = wide.clamp(i16::MIN.into(), i16::MAX.into()) as i16;
        }
        Some(block)
    }
}

#[cfg(all(test, feature = "conformance"))]
mod tests {
    use super::*;
    use crate::Isa;
    use crate::conformance::SplitMix;

    /// An operation errs by less than 2^-23 of its result, and so does a weight.
    #[test]
    fn singles_err_by_less_than_their_doubt() {
        let unit = f64::from(f32::EPSILON);
        // No partial sum of a pass exceeds 8 times the largest input. A value meets at most one
        // weight, one butterfly and four products or sums; in the first pass, butterflies are exact.
        let first = 128.0 / 8.0 * 8.0 * 5.0 * unit;
        let second = 8.0 * first + 1024.0 * 6.0 * unit;
        // The nudge is exact. Adding the doubt and dividing are three operations more.
        assert!(second + 1025.0 * 3.0 * unit < DOUBT_IN_SINGLES);
    }

    fn matches_value_by_value<S: Sample + core::fmt::Debug>(
        samples: [[S; 8]; 8],
        quantisers: &[u16; 64],
    ) {
        let work = Quantised { samples: &samples, quantisers };
        let expected = work.value_by_value();
        for cpu in Isa::ALL.iter().filter_map(|&isa| Supported::new(isa).ok()) {
            assert_eq!(work.coefficients(cpu), expected, "{cpu:?}: {samples:?} {quantisers:?}");
        }
    }

    /// Few and small samples, and small quantisers, meet halves often.
    #[test]
    fn every_instruction_set_quantises_alike() {
        let mut random = SplitMix(4);
        for _ in 0..50_000 {
            let (size, rarity) = (1 << random.below(13), 1 << random.below(7));
            let step = 2 << (random.below(16) * random.below(2));
            let mut sample = || random.within(size) * i32::from(random.below(rarity) == 0);
            let samples: [[i32; 8]; 8] = from_fn(|_| from_fn(|_| sample()));
            let quantisers = from_fn(|_| random.below(step) as u16);
            matches_value_by_value(
                samples.map(|row| row.map(|s| (s + 128).clamp(0, 255) as u8)),
                &quantisers,
            );
            matches_value_by_value(samples.map(|row| row.map(|s| (s + 2048) as u16)), &quantisers);
        }
    }
}
