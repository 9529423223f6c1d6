//! Forward DCTs that are two integer matrix products, rows first. Each is one constant, a
//! [`Forward`], and [`forward_paths`] gives it every instruction set.
//!
//! A pass starts by folding each line: it adds and subtracts the values at positions n and 7 - n.
//! The odd frequencies weigh the four differences, and the even ones the four sums. Where the sum of
//! four values fits 16 bits, a second fold saves products: see [`Forward::factors`].

/// A step on each of four vectors. A loop would not be sure to be unrolled.
macro_rules! four {
    (|$index:ident| $value:expr) => {{
        let [[a, b], [c, d]] = both!(|high| both!(|low| {
            let $index = 2 * high + low;
            $value
        }));
        [a, b, c, d]
    }};
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx512;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod columns;
mod divisors;
mod divisors12;
mod dnxhr;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
mod neon;
mod portable;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod rows;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod sse2;

use core::marker::PhantomData;

pub use divisors::LibjpegDivisors;
pub use divisors12::LibjpegDivisors12;
pub(crate) use dnxhr::{QuantisingPath, Scaling};

use crate::simd::Vector;

/// The folded positions that are multiplied together.
const POSITIONS: [[usize; 2]; 2] = [[0, 2], [3, 1]];

/// The frequencies that weigh the same values.
const FREQUENCIES: [[usize; 2]; 4] = [[0, 4], [2, 6], [1, 5], [7, 3]];

/// Multiplies each row of the samples `f` by a matrix, and then each column of the result.
///
/// On samples that are too large, the first pass folds twice and the second once. Folds wrap at 16
/// bits, the first pass saturates at 16, and the second wraps.
#[derive(Clone, Copy)]
pub(crate) struct Forward {
    /// By frequency, for positions 0 to 3. Frequencies 0 and 4 must weigh one power of two.
    pub(crate) weights: [[i32; 4]; 8],
    /// How many bits each pass rounds away, to nearest.
    pub(crate) shifts: [u32; 2],
    pub(crate) samples: Samples,
}

/// What a forward kernel takes, and what becomes of its result.
#[derive(Clone, Copy)]
pub(crate) enum Samples {
    /// `f` is words, and the result is stored as it is.
    Words,
    /// `f` is bytes less 128, and the result is divided by [`LibjpegDivisors`].
    Jpeg8,
    /// `f` is words of at most 4095, less 2048. The second pass takes 32 bits, even to fold, and its
    /// result is divided by [`LibjpegDivisors12`].
    Jpeg12,
}

impl Forward {
    /// What a JPEG encoder subtracts from each byte.
    const LEVEL: i16 = 128;

    const fn takes_bytes(&self) -> bool {
        matches!(self.samples, Samples::Jpeg8)
    }

    const fn is_wide(&self) -> bool {
        matches!(self.samples, Samples::Jpeg12)
    }

    /// `f` from samples that are words.
    #[inline(always)]
    fn centred<V: Vector>(&self, words: V) -> V {
        if !self.is_wide() {
            return words;
        }
        // Less 2^15, any `u16` is a word.
        let limited = words.xor(words.splat(i16::MIN)).min(words.splat(4095 ^ i16::MIN));
        limited.sub(words.splat(2048 ^ i16::MIN))
    }

    /// A pass as five products of a pair of values, each for two [`FREQUENCIES`]. With `a`, `b` the
    /// sums and `p`, `q` the differences at the two pairs of [`POSITIONS`], the products weigh
    /// `a + b`, `a - b`, `p`, `q` and `p + q`. The last is added to each of the two before it, which
    /// works because two quarters of the odd matrix are equal.
    const fn factors(&self) -> [[[i32; 2]; 2]; 5] {
        array!(|product| array!(|which| array!(|n| {
            let shared = self.weights[FREQUENCIES[2][which]][POSITIONS[1][n]];
            assert!(shared == self.weights[FREQUENCIES[3][which]][POSITIONS[0][n]]);
            match product {
                0 | 1 => self.weights[FREQUENCIES[product][which]][POSITIONS[0][n]],
                2 | 3 => {
                    self.weights[FREQUENCIES[product][which]][POSITIONS[product - 2][n]] - shared
                }
                _ => shared,
            }
        })))
    }
}

/// Names a [`Forward`] as a type, so that each path is compiled around its constants.
pub(crate) trait ForwardKernel {
    const DEFINITION: Forward;
}

/// The memory of one block. The coefficients may replace the samples.
#[derive(Clone, Copy)]
pub(crate) struct Operands {
    pub(crate) rows: [*const u8; 8],
    /// Of the type that [`Samples`] names.
    pub(crate) divisors: *const (),
    pub(crate) coefficients: *mut i16,
}

impl Operands {
    /// For rows that lie `stride` bytes apart.
    #[inline(always)]
    pub(crate) fn strided(
        coefficients: *mut i16,
        source: *const u8,
        stride: isize,
        divisors: *const (),
    ) -> Self {
        let rows = core::array::from_fn(|y| source.wrapping_offset(y as isize * stride));
        Self { rows, divisors, coefficients }
    }
}

/// One way to compute a forward kernel, under the rules of [`InversePath`](super::entry_points::InversePath).
pub(crate) trait ForwardPath {
    unsafe fn transform(operands: Operands);
}

/// The path of kernel `K` for the instruction set `T`.
pub(crate) struct On<T, K>(PhantomData<(T, K)>);

/// The paths of a [`ForwardKernel`], with entry points of the given type.
macro_rules! forward_paths {
    ($entries:ty, $kernel:ty) => {{
        use $crate::transforms::forward::On;
        $crate::transforms::entry_points::paths! {
            $entries;
            portable: On<Portable, $kernel>,
            sse2: On<Sse2, $kernel>,
            avx2: On<Avx2, $kernel>,
            avx512: On<Avx512, $kernel>,
            model: On<Model, $kernel>,
            neon: On<Neon, $kernel>,
        }
    }};
}
pub(crate) use forward_paths;
