//! What a transform is held to: its direction, bit depth, legal input and ideal result.

use core::ops::RangeInclusive;

use super::{BitDepth, Role, Scaled, t83};
use crate::WideBlock;
use crate::ideal::{self, FORWARD, INVERSE};

/// A JPEG quantisation table, row-major. No entry is 0.
pub type Quantisers = [u16; 64];

/// Samples are always signed: JPEG's level shift is no part of the transform. Coefficients are
/// always dequantised, so under JPEG each is a multiple of its quantiser. Only an encoder
/// gives them quantised.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reference {
    /// B of ISO/IEC 23002-1, or P of JPEG.
    pub depth: BitDepth,
    /// Which transform it is.
    pub role: Role,
    /// All ones unless the coefficients come from a JPEG encoder.
    pub quantisers: Quantisers,
    /// The input value that stands for 1. Above 1, the input has fractions.
    #[doc(hidden)]
    pub input_unit: i32,
    /// Set for an IDCT that makes fewer than 8x8 samples.
    pub scaled: Option<Scaled>,
}

impl Reference {
    /// With a table of ones.
    pub fn new(role: Role, depth: BitDepth) -> Self {
        Self { depth, role, quantisers: [1; 64], input_unit: 1, scaled: None }
    }

    /// The same with another table.
    pub fn quantised_by(self, quantisers: Quantisers) -> Self {
        Self { quantisers, ..self }
    }

    /// The same at 8x8, which is what says how large a block is.
    pub fn full_size(self) -> Self {
        Self { scaled: None, ..self }
    }

    /// Whether its ideal result must be rounded from [`Self::real`].
    fn is_derived(&self) -> bool {
        self.input_unit != 1 || self.scaled.is_some()
    }

    /// The range of a sample.
    pub fn samples(&self) -> RangeInclusive<i32> {
        let limit = 1 << (self.depth.bits() - u8::from(self.role.has_level_shift()));
        // No two pixels differ by the whole limit.
        -limit + i32::from(self.role == Role::VideoForward)..=limit - 1
    }

    /// The range of an input value. Quantising can double a JPEG's coefficient.
    pub fn inputs(&self) -> RangeInclusive<i32> {
        if self.role.is_forward() { self.samples() } else { self.depth.coefficients() }
    }

    /// The range to which the result and the ideal one are clipped before they are compared.
    pub fn outputs(&self) -> RangeInclusive<i32> {
        if self.role.is_forward() { self.depth.coefficients() } else { self.samples() }
    }

    /// The ideal result, not clipped.
    pub fn ideal(&self, input: &WideBlock) -> WideBlock {
        match self.role {
            _ if self.is_derived() => self.real(input).map(rounded),
            Role::VideoInverse | Role::JpegInverse => ideal::idct_wide(input),
            Role::VideoForward | Role::JpegForward => ideal::fdct_wide(input),
            Role::JpegEncoder => self.quantised(input),
        }
    }

    /// The ideal result before it is rounded, to within 1/256.
    pub fn real(&self, input: &WideBlock) -> [f64; 64] {
        if self.input_unit != 1 {
            let (unit, plain) = (self.input_unit, Self { input_unit: 1, ..*self });
            let whole = plain.real(&input.map(|value| value / unit));
            let fraction = plain.real(&input.map(|value| value % unit));
            return core::array::from_fn(|i| whole[i] + fraction[i] / f64::from(unit));
        }
        if !self.role.is_forward() {
            return self
                .scaled
                .map_or_else(|| ideal::idct_real(input), |scaled| scaled.real(input));
        }
        let scaled = ideal::fdct_wide(&input.map(|sample| sample << 8));
        let table = if self.role == Role::JpegEncoder { self.quantisers } else { [1; 64] };
        core::array::from_fn(|i| f64::from(scaled[i]) / 256.0 / f64::from(table[i]))
    }

    /// The input for block `index` of a sequence of noise, gradients, hard edges and flat areas.
    pub fn picture(&self, index: u64) -> WideBlock {
        let bits = self.depth.bits() + u8::from(!self.role.has_level_shift());
        self.encode(&t83::picture_block(index, BitDepth::new(bits).unwrap_or(self.depth)))
    }

    /// Replaces each input with its ideal result, clipped to `range`.
    pub fn expect(&self, blocks: &mut [WideBlock], range: RangeInclusive<i32>) {
        let clipped = |value: i32| value.clamp(*range.start(), *range.end());
        if self.role == Role::JpegEncoder || self.is_derived() {
            blocks.iter_mut().for_each(|block| *block = self.ideal(block).map(clipped));
        } else if self.role.is_forward() {
            ideal::transform::<FORWARD>(blocks, range);
        } else {
            ideal::transform::<INVERSE>(blocks, range);
        }
    }

    /// The input that an ideal encoder makes of `samples`, which are clamped to their range.
    pub fn encode(&self, samples: &WideBlock) -> WideBlock {
        let range = self.samples();
        let samples = samples.map(|sample| sample.clamp(*range.start(), *range.end()));
        if self.role.is_forward() {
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

/// To nearest. A half goes away from zero, even if `f64` has left it a little short.
fn rounded(value: f64) -> i32 {
    (value + (0.5 + 1e-9_f64).copysign(value)) as i32
}
