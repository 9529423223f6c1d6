//! The pseudo-random samples of 5.5.1.2.

use crate::WideBlock;

/// Some copies of the standard print one `f` too few; that mask yields only -256..=-225.
const MASK: u32 = 0x7fff_fffe;

/// Some number of steps of the generator, as s -> s * multiplier + increment.
#[derive(Clone, Copy)]
struct Jump {
    multiplier: u32,
    increment: u32,
}

impl Jump {
    const NONE: Self = Self { multiplier: 1, increment: 0 };
    const STEP: Self = Self { multiplier: 1_103_515_245, increment: 12_345 };

    fn over(mut steps: u64) -> Self {
        let (mut jump, mut power) = (Self::NONE, Self::STEP);
        while steps != 0 {
            if steps & 1 == 1 {
                jump = jump.then(power);
            }
            power = power.then(power);
            steps >>= 1;
        }
        jump
    }

    fn then(self, next: Self) -> Self {
        Self {
            multiplier: self.multiplier.wrapping_mul(next.multiplier),
            increment: next.apply(self.increment),
        }
    }

    #[inline(always)]
    fn apply(self, state: u32) -> u32 {
        state.wrapping_mul(self.multiplier).wrapping_add(self.increment)
    }
}

/// Fills `blocks` with the samples of the set (`low`, `high`) times `sign`, from block `first` on.
pub(super) fn samples(low: u32, high: u32, sign: i8, first: u64, blocks: &mut [WideBlock]) {
    // One state for each position, so that a block is 64 independent steps.
    let mut state = Jump::over(first.wrapping_mul(64)).apply(1);
    let mut states: [u32; 64] = core::array::from_fn(|_| {
        state = Jump::STEP.apply(state);
        state
    });
    let next_block = Jump::over(64);
    // 2^31 - 1 is prime, so the quotient is 0 or at least 2^-31 from an integer. A span up to
    // 2^20 + 1 keeps the error of `f64` below that.
    let factor = f64::from(low + high + 1) / f64::from(i32::MAX);
    crate::simd::vectorised(
        #[inline(always)]
        || {
            for block in blocks {
                for (sample, state) in block.iter_mut().zip(&mut states) {
                    let scaled = f64::from((*state & MASK) as i32) * factor;
                    // SAFETY: the value lies from 0 to the span, which `Profile::runs` keeps small.
                    let floor = unsafe { scaled.to_int_unchecked::<i32>() };
                    *sample = floor.wrapping_sub(low as i32).wrapping_mul(sign.into());
                    *state = next_block.apply(*state);
                }
            }
        },
    );
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equals_the_clause_in_integers_from_any_block() {
        for (low, high) in [(256, 255), (5, 5), (0, 0), (1 << 19, 1 << 19)] {
            let mut state = 1u32;
            let mut sequence = core::iter::repeat_with(|| {
                state = state.wrapping_mul(1_103_515_245).wrapping_add(12_345);
                let span = i64::from(low + high + 1);
                (i64::from(state & MASK) * span / 0x7fff_ffff) as i32 - low as i32
            });
            for first in (0..3000).step_by(3) {
                let mut blocks = [[0; 64]; 3];
                samples(low, high, 1, first, &mut blocks);
                assert!(blocks.as_flattened().iter().copied().eq(sequence.by_ref().take(192)));
            }
        }
    }
}
