//! What a transform is held to: its direction, bit depth, legal input and ideal result.

use core::ops::RangeInclusive;

use super::BitDepth;
use crate::WideBlock;
use crate::ideal::{self, FORWARD, INVERSE};

/// A JPEG quantisation table, row-major. No entry is 0.
pub type Quantisers = [u16; 64];

/// Samples are always signed: JPEG's level shift is no part of the transform. Coefficients are
/// always dequantised, so under JPEG each is a multiple of its quantiser.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reference {
    /// B of ISO/IEC 23002-1, or P of JPEG.
    pub depth: BitDepth,
    /// Whether it takes samples and gives coefficients.
    pub is_forward: bool,
    /// Whether samples have JPEG's range, which is half that of a video codec's differences.
    pub is_jpeg: bool,
    /// All ones unless the coefficients come from a JPEG encoder.
    pub quantisers: Quantisers,
}

impl Reference {
    /// The IDCT of ISO/IEC 23002-1.
    pub fn video(depth: BitDepth) -> Self {
        Self { depth, is_forward: false, is_jpeg: false, quantisers: [1; 64] }
    }

    /// The IDCT of a JPEG decoder.
    pub fn jpeg(depth: BitDepth, quantisers: Quantisers) -> Self {
        Self { depth, is_forward: false, is_jpeg: true, quantisers }
    }

    /// The same in a direction.
    pub fn directed(self, is_forward: bool) -> Self {
        Self { is_forward, ..self }
    }

    /// The range of a sample.
    pub fn samples(&self) -> RangeInclusive<i32> {
        let limit = 1 << (self.depth.bits() - u8::from(self.is_jpeg));
        -limit..=limit - 1
    }

    /// The range of an input value. Quantising can double a JPEG's coefficient.
    pub fn inputs(&self) -> RangeInclusive<i32> {
        if self.is_forward { self.samples() } else { self.depth.coefficients() }
    }

    /// The range to which the result and the ideal one are clipped before they are compared.
    pub fn outputs(&self) -> RangeInclusive<i32> {
        if self.is_forward { self.depth.coefficients() } else { self.samples() }
    }

    /// The ideal result, not clipped.
    pub fn ideal(&self, input: &WideBlock) -> WideBlock {
        if self.is_forward { ideal::fdct_wide(input) } else { ideal::idct_wide(input) }
    }

    /// Replaces each input with its ideal result, clipped to `range`.
    pub fn expect(&self, blocks: &mut [WideBlock], range: RangeInclusive<i32>) {
        if self.is_forward {
            ideal::transform::<FORWARD>(blocks, range);
        } else {
            ideal::transform::<INVERSE>(blocks, range);
        }
    }

    /// The input that an ideal encoder makes of `samples`, which are clamped to their range.
    pub fn encode(&self, samples: &WideBlock) -> WideBlock {
        let range = self.samples();
        let samples = samples.map(|sample| sample.clamp(*range.start(), *range.end()));
        if self.is_forward {
            return samples;
        }
        if self.quantisers == [1; 64] {
            return ideal::fdct_wide(&samples);
        }
        let levels = self.quantised(&samples);
        core::array::from_fn(|i| levels[i] * i32::from(self.quantisers[i]))
    }

    /// The ideal forward DCT of JPEG samples, quantised (T.81, A.3.4).
    pub(super) fn quantised(&self, samples: &WideBlock) -> WideBlock {
        ideal::fdct_quantised(&samples.map(|sample| sample as i16), &self.quantisers)
    }
}
