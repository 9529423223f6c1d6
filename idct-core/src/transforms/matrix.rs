//! The transform as hardware computes it: two passes through a matrix multiplier.
//!
//! Matrix elements have `c` bits, which cover -0.5 to 0.5. Products are summed without loss. The
//! rows come first, and their results are cut to `b` bits, 11 of which are the sign and the integer
//! part. The final result is rounded, halves away from zero.
//!
//! ```
//! use idct_core::matrix::{Multiplier, Rounding};
//!
//! let mut block = [0; 64];
//! block[0] = 80;
//! Multiplier::new(12, 16, Rounding::TowardZero)?.idct(&mut block);
//! assert_eq!(block, [10; 64]);
//! # Ok::<(), idct_core::matrix::WordLengthError>(())
//! ```

use core::array::from_fn;
use core::fmt;
use core::ops::{Add, Mul, RangeInclusive, Shl, Shr, Sub};

use super::entry_points::{Paths, paths};
use crate::Block;
use crate::transforms::nine_bit::{BlockIdct, ThroughMemory};

/// The bits of `b` that hold the sign and the integer part.
const INTEGER_BITS: i32 = 11;

/// How bits are dropped between the two passes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rounding {
    /// Truncates the magnitude.
    TowardZero,
    /// Truncates a two's complement number.
    Floor,
    /// Rounds, halves away from zero.
    Nearest,
}

impl Rounding {
    /// Every way to drop bits.
    pub const ALL: &[Self] = &[Self::TowardZero, Self::Floor, Self::Nearest];

    /// The name on the command line: `toward-zero`, `floor` or `round`.
    pub fn name(self) -> &'static str {
        match self {
            Self::TowardZero => "toward-zero",
            Self::Floor => "floor",
            Self::Nearest => "round",
        }
    }

    /// `value / 2^bits`; a negative count appends zeros.
    #[inline(always)]
    fn drop_bits<A: Accumulator>(self, value: A, bits: i32) -> A {
        if bits <= 0 {
            return value << -bits;
        }
        let (zero, one) = (A::from(0), A::from(1));
        let negative = A::from(i32::from(value < zero));
        let bias = match self {
            Self::TowardZero => (negative << bits) - negative,
            Self::Floor => zero,
            Self::Nearest => (one << (bits - 1)) - negative,
        };
        (value + bias) >> bits
    }
}

/// A matrix multiplier with given word lengths.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Multiplier {
    c: u32,
    b: u32,
    rounding: Rounding,
    /// Indexed by frequency, then position, in units of 2^-c. Positions 4 to 7 mirror these.
    basis: [[i32; 4]; 8],
}

impl Multiplier {
    /// The values that `c` and `b` may take.
    pub const WORD_LENGTHS: RangeInclusive<u32> = 2..=32;

    /// The 16 by 16 bit multiplier-accumulator proposed to CCITT for H.261's test hardware.
    pub const TDC1010: Self = Self::unchecked(16, 16, Rounding::TowardZero);

    /// A multiplier with `c` bits for a matrix element and `b` bits between the passes.
    pub fn new(c: u32, b: u32, rounding: Rounding) -> Result<Self, WordLengthError> {
        for (name, bits) in [('c', c), ('b', b)] {
            if !Self::WORD_LENGTHS.contains(&bits) {
                return Err(WordLengthError { name, bits });
            }
        }
        Ok(Self::unchecked(c, b, rounding))
    }

    const fn unchecked(c: u32, b: u32, rounding: Rounding) -> Self {
        let basis = array!(|frequency| array!(|position| element(frequency, position, c)));
        Self { c, b, rounding, basis }
    }

    /// The inverse transform, in place, clipped to -256..=255.
    pub fn idct(&self, block: &mut Block) {
        self.transform(block, true);
    }

    /// The forward transform, in place, clipped to -2048..=2047.
    pub fn fdct(&self, block: &mut Block) {
        self.transform(block, false);
    }

    #[inline(always)]
    fn transform(&self, block: &mut Block, is_inverse: bool) {
        // A sum of 8 products has at most c + b + 2 bits.
        if self.c + self.b <= 60 {
            self.passes::<i64>(block, is_inverse);
        } else {
            self.wide_passes(block, is_inverse);
        }
    }

    /// These word lengths are rare, and their code is large, so both directions share one copy.
    #[inline(never)]
    fn wide_passes(&self, block: &mut Block, is_inverse: bool) {
        self.passes::<i128>(block, is_inverse);
    }

    #[inline(always)]
    fn passes<A: Accumulator>(&self, block: &mut Block, is_inverse: bool) {
        let (c, b) = (self.c as i32, self.b as i32);
        let fraction_bits = b - INTEGER_BITS;
        let mut rows = [[A::from(0); 8]; 8];
        for (row, input) in rows.iter_mut().zip(block.as_chunks::<8>().0) {
            let sums = A::product(self, from_fn(|i| i32::from(input[i]).into()), is_inverse);
            for (value, sum) in row.iter_mut().zip(sums) {
                *value = sum.narrowed(self.rounding, c - fraction_bits, b);
            }
        }
        let output_bits = if is_inverse { 9 } else { 12 };
        for x in 0..8 {
            let sums = A::product(self, from_fn(|y| rows[y][x]), is_inverse);
            for (y, sum) in sums.into_iter().enumerate() {
                let sample = sum.narrowed(Rounding::Nearest, c + fraction_bits, output_bits);
                block[8 * y + x] = sample.into() as i16;
            }
        }
    }

    /// The exact matrix product. Mirrored positions share their elements, which halves the work.
    #[inline(always)]
    fn product<A: Accumulator>(&self, input: [A; 8], is_inverse: bool) -> [A; 8] {
        let mut output = [A::from(0); 8];
        for position in 0..4 {
            let mirror = 7 - position;
            let element = |frequency: usize| A::from(self.basis[frequency][position]);
            if is_inverse {
                let term = |frequency| input[frequency] * element(frequency);
                let even = term(0) + term(2) + term(4) + term(6);
                let odd = term(1) + term(3) + term(5) + term(7);
                (output[position], output[mirror]) = (even + odd, even - odd);
            } else {
                let folded = [input[position] + input[mirror], input[position] - input[mirror]];
                for (frequency, sum) in output.iter_mut().enumerate() {
                    *sum = *sum + folded[frequency % 2] * element(frequency);
                }
            }
        }
        output
    }
}

/// One element of the orthonormal DCT matrix, in units of 2^-c.
const fn element(frequency: usize, position: usize, c: u32) -> i32 {
    /// cos(k pi / 16).
    const COSINES: [f64; 8] = [
        1.0,
        0.980_785_280_403_230_4,
        0.923_879_532_511_286_7,
        0.831_469_612_302_545_2,
        core::f64::consts::FRAC_1_SQRT_2,
        0.555_570_233_019_602_2,
        0.382_683_432_365_089_8,
        0.195_090_322_016_128_28,
    ];
    let turn = if frequency == 0 { 4 } else { frequency * (2 * position + 1) % 32 };
    let angle = if turn > 16 { 32 - turn } else { turn };
    let (k, sign) = if angle > 8 { (16 - angle, -1) } else { (angle, 1) };
    let half = 1_i64 << (c - 1);
    let magnitude = (COSINES[k] * half as f64 + 0.5) as i64;
    // Below 6 bits the largest element would round to 0.5, which c bits do not hold.
    sign * (if magnitude < half { magnitude } else { half - 1 }) as i32
}

#[inline(always)]
fn saturate<A: Accumulator>(value: A, bits: i32) -> A {
    let limit = A::from(1) << (bits - 1);
    value.max(A::from(0) - limit).min(limit - A::from(1))
}

trait Accumulator:
    Copy
    + Ord
    + From<i32>
    + Into<i128>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Shl<i32, Output = Self>
    + Shr<i32, Output = Self>
{
    fn product(multiplier: &Multiplier, input: [Self; 8], is_inverse: bool) -> [Self; 8];
    /// Drops the low bits, and saturates what is left to `kept` bits.
    fn narrowed(self, rounding: Rounding, dropped: i32, kept: i32) -> Self;
}

/// The steps are inlined for speed at 64 bits, and kept apart for size at 128.
macro_rules! accumulator {
    ($type:ty, $inlining:meta) => {
        impl Accumulator for $type {
            #[$inlining]
            fn product(multiplier: &Multiplier, input: [Self; 8], is_inverse: bool) -> [Self; 8] {
                multiplier.product(input, is_inverse)
            }

            #[$inlining]
            fn narrowed(self, rounding: Rounding, dropped: i32, kept: i32) -> Self {
                saturate(rounding.drop_bits(self, dropped), kept)
            }
        }
    };
}

accumulator!(i64, inline(always));
accumulator!(i128, inline(never));

/// The error for a word length outside [`Multiplier::WORD_LENGTHS`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WordLengthError {
    name: char,
    bits: u32,
}

impl fmt::Display for WordLengthError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (least, most) = Multiplier::WORD_LENGTHS.into_inner();
        let Self { name, bits } = self;
        write!(f, "{name} must be {least} to {most} bits, not {bits}")
    }
}

impl core::error::Error for WordLengthError {}

struct Tdc1010;

impl BlockIdct for Tdc1010 {
    unsafe fn idct(block: &mut Block) {
        Multiplier::TDC1010.transform(block, true);
    }
}

pub(crate) const TDC1010_PATHS: Paths = paths! {
    RawKernels;
    portable: ThroughMemory<Tdc1010>,
};
