//! The bit depth B, and the ranges that follow from it.

use core::ops::RangeInclusive;

use crate::WideBlock;
use crate::ideal::{self, INVERSE};

/// The standard's B, from 8 to 16. The default is 8.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct BitDepth(u8);

impl Default for BitDepth {
    fn default() -> Self {
        Self(8)
    }
}

impl BitDepth {
    /// `None` unless `bits` is from 8 to 16.
    pub fn new(bits: u8) -> Option<Self> {
        (8..=16).contains(&bits).then_some(Self(bits))
    }

    /// B.
    pub fn bits(self) -> u8 {
        self.0
    }

    /// The range of a sample: -256..=255 at B = 8.
    pub fn samples(self) -> RangeInclusive<i32> {
        -(1 << self.0)..=(1 << self.0) - 1
    }

    /// The range of a coefficient: -2048..=2047 at B = 8. It fits `i16` up to B = 12.
    pub fn coefficients(self) -> RangeInclusive<i32> {
        -(8 << self.0)..=(8 << self.0) - 1
    }

    /// Replaces coefficients with their ideal samples, clipped (5.5.1.1, steps 3d and 3e).
    pub fn ideal_idct(self, blocks: &mut [WideBlock]) {
        ideal::transform::<INVERSE>(blocks, self.samples());
    }

    /// A set's (L, H) at this depth, given its values at B = 8.
    pub(super) fn scale(self, low: u32, high: u32) -> (u32, u32) {
        let k = 1 << (self.0 - 8);
        (k * low, if high + 1 == low { k * low - 1 } else { k * high })
    }
}
