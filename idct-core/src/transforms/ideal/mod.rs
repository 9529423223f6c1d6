//! The ideal transforms of ISO/IEC 23002-1, 5.1 to 5.4.
//!
//! Integer results are what the formulas give over the real numbers, rounded with halves away from
//! zero. They do not depend on the machine or on its rounding mode: the transform runs in `f64`,
//! and a value that lands near a half is decided in integers.

mod exact;
mod float;
mod quantised;

#[cfg(feature = "conformance")]
pub(crate) use quantised::fdct_quantised;
pub(crate) use quantised::{Quantised, Sample};

use core::mem::MaybeUninit;
use core::ops::RangeInclusive;

use super::entry_points::{Paths, paths};
use crate::simd::Supported;
use crate::simd::reals::{OnReals, Reals};
use crate::transforms::nine_bit::{BlockIdct, ThroughMemory};
use crate::{Block, WideBlock};

/// The largest magnitude of an input: the coefficient range at a bit depth of 16.
pub(crate) const INPUT_LIMIT: i32 = 1 << 19;

const INPUTS: RangeInclusive<i32> = -INPUT_LIMIT..=INPUT_LIMIT;
const SAMPLES: RangeInclusive<i32> = -256..=255;
const UNCLIPPED: RangeInclusive<i32> = i32::MIN..=i32::MAX;

/// The ideal inverse DCT, clipped to -256..=255.
pub fn idct(block: &mut Block) {
    narrow(block, |wide| transform::<INVERSE>(wide, SAMPLES));
}

/// The ideal forward DCT, saturated to `i16`.
pub fn fdct(block: &mut Block) {
    narrow(block, |wide| transform::<FORWARD>(wide, i16::MIN.into()..=i16::MAX.into()));
}

/// The ideal inverse DCT, not clipped. Coefficients beyond ±2^19 are taken as ±2^19.
pub fn idct_wide(coefficients: &WideBlock) -> WideBlock {
    let mut blocks = [*coefficients];
    transform::<INVERSE>(&mut blocks, UNCLIPPED);
    blocks[0]
}

/// The ideal forward DCT, not clipped. Samples beyond ±2^19 are taken as ±2^19.
pub fn fdct_wide(samples: &WideBlock) -> WideBlock {
    let mut blocks = [*samples];
    transform::<FORWARD>(&mut blocks, UNCLIPPED);
    blocks[0]
}

/// The inverse DCT before rounding (5.3), with the precision of `f64`.
pub fn idct_real(coefficients: &WideBlock) -> [f64; 64] {
    float::real::<INVERSE>(coefficients)
}

/// The transform over each divisor, with every value near a half decided in integers.
fn value_by_value<const IS_FORWARD: bool>(input: &WideBlock, divisors: &[u16; 64]) -> WideBlock {
    let input = input.map(|value| value.clamp(-INPUT_LIMIT, INPUT_LIMIT));
    let real = float::real::<IS_FORWARD>(&input);
    core::array::from_fn(|position| {
        let divisor = divisors[position].max(1);
        match float::round(real[position] / f64::from(divisor)) {
            (estimate, true) => exact::round::<IS_FORWARD>(&input, position, divisor, estimate),
            (rounded, false) => rounded,
        }
    })
}

pub(crate) const FORWARD: bool = true;
pub(crate) const INVERSE: bool = false;

/// Transforms each block in place and clips it to `range`.
pub(crate) fn transform<const IS_FORWARD: bool>(
    blocks: &mut [WideBlock],
    range: RangeInclusive<i32>,
) {
    transform_with::<IS_FORWARD>(Supported::best(), blocks, range);
}

fn transform_with<const IS_FORWARD: bool>(
    cpu: Supported,
    blocks: &mut [WideBlock],
    range: RangeInclusive<i32>,
) {
    Blocks::<IS_FORWARD> { blocks, range }.run_on(cpu);
}

struct Blocks<'a, const IS_FORWARD: bool> {
    blocks: &'a mut [WideBlock],
    range: RangeInclusive<i32>,
}

impl<const IS_FORWARD: bool> OnReals for Blocks<'_, IS_FORWARD> {
    type Result = ();

    #[inline(always)]
    fn run<R: Reals>(self) {
        transform_on::<R, IS_FORWARD>(self.blocks, self.range);
    }
}

#[inline(always)]
fn transform_on<R: Reals, const IS_FORWARD: bool>(
    blocks: &mut [WideBlock],
    range: RangeInclusive<i32>,
) {
    // A few blocks take each step together, so that their waits overlap.
    const TOGETHER: usize = 8;
    let mut values = [const { MaybeUninit::<[R; 8]>::uninit() }; TOGETHER];
    for blocks in blocks.chunks_mut(TOGETHER) {
        for (rows, block) in values.iter_mut().zip(&*blocks) {
            rows.write(float::pass::<R, IS_FORWARD>(float::load(block)));
        }
        // SAFETY: the loop above wrote one value for each block.
        let values =
            unsafe { core::slice::from_raw_parts_mut(values.as_mut_ptr().cast(), blocks.len()) };
        for rows in &mut *values {
            *rows = float::pass::<R, IS_FORWARD>(*rows);
        }
        for (&rows, block) in values.iter().zip(blocks) {
            let rows = if IS_FORWARD { float::nudged(rows) } else { rows };
            if !float::try_store(rows, block, &range) {
                settle_halves::<IS_FORWARD>(block, &range);
            }
        }
    }
}

#[cold]
#[inline(never)]
fn settle_halves<const IS_FORWARD: bool>(block: &mut WideBlock, range: &RangeInclusive<i32>) {
    *block = value_by_value::<IS_FORWARD>(block, &[1; 64])
        .map(|value| value.max(*range.start()).min(*range.end()));
}

#[inline(always)]
fn narrow(block: &mut Block, apply: impl FnOnce(&mut [WideBlock])) {
    let mut wide = [block.map(i32::from)];
    apply(&mut wide);
    *block = wide[0].map(|value| value as i16);
}

struct Scalar;

impl BlockIdct for Scalar {
    unsafe fn idct(block: &mut Block) {
        narrow(block, |wide| transform_with::<INVERSE>(Supported::SCALAR, wide, SAMPLES));
    }
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
struct WithAvx2;

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
impl BlockIdct for WithAvx2 {
    #[inline(always)]
    unsafe fn idct(block: &mut Block) {
        narrow(block, |blocks| {
            let work = Blocks::<INVERSE> { blocks, range: SAMPLES };
            // SAFETY: the caller vouches for the CPU.
            unsafe { crate::simd::x86::doubles_avx2::run(work) }
        });
    }
}

pub(crate) const PATHS: Paths = paths! {
    RawKernels;
    portable: ThroughMemory<Scalar>,
    avx2: ThroughMemory<WithAvx2>,
};

#[cfg(all(test, feature = "conformance"))]
mod tests {
    use super::*;
    use crate::Isa;
    use crate::conformance::SplitMix;

    fn matches_value_by_value<const IS_FORWARD: bool>(input: &WideBlock) {
        let expected = value_by_value::<IS_FORWARD>(input, &[1; 64]);
        for cpu in Isa::ALL.iter().filter_map(|&isa| Supported::new(isa).ok()) {
            for range in [UNCLIPPED, SAMPLES] {
                let mut actual = [*input];
                transform_with::<IS_FORWARD>(cpu, &mut actual, range.clone());
                let expected = expected.map(|value| value.clamp(*range.start(), *range.end()));
                assert_eq!(actual[0], expected, "{cpu:?}: {input:?}");
            }
        }
    }

    /// Small and sparse blocks meet halves often, and the largest exceed the input limit.
    #[test]
    fn every_instruction_set_rounds_alike() {
        let mut random = SplitMix(3);
        for _ in 0..20_000 {
            let (size, rarity) = (1 << random.below(22), 1 << random.below(7));
            let input = core::array::from_fn(|_| match random.below(rarity) {
                0 => random.within(size),
                _ => 0,
            });
            matches_value_by_value::<FORWARD>(&input);
            matches_value_by_value::<INVERSE>(&input);
        }
    }
}
