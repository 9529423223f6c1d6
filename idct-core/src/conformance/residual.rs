//! The blocks on which the forward DCT of a video encoder is tested.
//!
//! Stored vector sets and baselines depend on these sequences, so they must never change.

use super::{Reference, SplitMix, generator};
use crate::WideBlock;

/// What the residuals of a run look like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pattern {
    /// Noise from the standard's generator, over the whole range.
    Noise,
    /// One level in the whole block, for each level in turn.
    Flat,
    /// The two ends of the range, or two other levels, in stripes or on either side of a line.
    Edges,
}

impl Pattern {
    pub(super) fn name(self) -> &'static str {
        ["noise", "flat", "edges"][self as usize]
    }

    pub(super) fn fill(self, reference: &Reference, first: u64, blocks: &mut [WideBlock]) {
        let most = *reference.samples().end();
        if self == Self::Noise {
            return generator::samples(most as u32, most as u32, 1, first, blocks);
        }
        for (block, index) in blocks.iter_mut().zip(first..) {
            *block = match self {
                Self::Flat => [(index % (2 * most as u64 + 1)) as i32 - most; 64],
                _ => edges(index, most),
            };
        }
    }
}

fn edges(index: u64, most: i32) -> WideBlock {
    let mut random = SplitMix(index);
    let sides = match index % 4 {
        0 | 1 => [-most, most],
        _ => [random.within(most), random.within(most)],
    };
    let (rows, columns) = (random.below(256) * random.below(2), random.below(256));
    let (across, down, offset) = (random.within(16), random.within(16), random.within(32));
    let is_transposed = random.below(2) == 0;
    core::array::from_fn(|i| {
        let (x, y) = if is_transposed { (i / 8, i % 8) } else { (i % 8, i / 8) };
        let is_beyond_line = across * (2 * x as i32 - 7) + down * (2 * y as i32 - 7) > offset;
        let is_in_stripe = ((rows >> y) ^ (columns >> x)) & 1 == 1;
        sides[usize::from(if index.is_multiple_of(2) { is_in_stripe } else { is_beyond_line })]
    })
}
