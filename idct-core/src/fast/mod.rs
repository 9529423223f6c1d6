//! The fast IDCT.

use crate::cpu::Supported;
use crate::kernels::InPlace;
use crate::{Block, Isa, Kernels};

/// Transforms one block in place, with output clipped to -256..=255.
pub fn idct(block: &mut Block) {
    let samples = transform(&block.map(i64::from));
    *block = samples.map(|sample| sample.clamp(-256, 255) as i16);
}

const WEIGHTS: [i64; 8] = [16384, 22725, 21407, 19266, 16384, 12873, 8867, 4520];

pub(crate) fn weight(frequency: usize, position: usize) -> i64 {
    match (2 * position + 1) * frequency % 32 {
        angle @ 0..8 => WEIGHTS[angle],
        angle @ 8..=16 => -WEIGHTS[16 - angle],
        angle @ 17..24 => -WEIGHTS[angle - 16],
        angle => WEIGHTS[32 - angle],
    }
}

pub(crate) fn transform(block: &[i64; 64]) -> [i64; 64] {
    let rows: [i64; 64] = core::array::from_fn(|i| {
        (0..8)
            .map(|u| block[i / 8 * 8 + u] * weight(u, i % 8))
            .sum()
    });
    core::array::from_fn(|i| {
        let sum: i64 = (0..8).map(|v| rows[v * 8 + i % 8] * weight(v, i / 8)).sum();
        (sum + (1 << 30) - i64::from(sum < 0)) >> 31
    })
}

struct Scalar;

impl InPlace for Scalar {
    const ISA: Isa = Isa::Scalar;

    unsafe fn idct(block: &mut Block) {
        idct(block);
    }
}

pub(crate) fn kernels(_: Supported) -> Kernels {
    // SAFETY: every CPU runs scalar code.
    unsafe { Kernels::unfused::<Scalar>() }
}
