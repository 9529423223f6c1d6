//! The twins of other projects' forward DCTs.

use core::array::from_fn;

use super::table;
use crate::Block;
use crate::simd::{Isa, Supported, UnsupportedIsa};
use crate::transforms::entry_points::{
    ForwardInPlace, ForwardQuantised, ForwardRows, ForwardStrided,
};
use crate::transforms::forward::{LibjpegDivisors, LibjpegDivisors12};
use crate::transforms::output::checked_stride;

/// The entry points behind [`ForwardKernels`], for a C encoder's table of function pointers.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RawForwardKernels {
    /// See [`ForwardKernels::ffmpeg_forward10`].
    pub ffmpeg_forward10: ForwardInPlace,
    /// See [`ForwardKernels::libjpeg_islow_forward`]. The stride may be negative.
    pub libjpeg_islow_forward: ForwardStrided,
    /// The same for `count` blocks side by side, where row y starts at `rows[y] + column`.
    pub libjpeg_islow_forward_rows: ForwardRows,
    /// See [`ForwardKernels::ffmpeg_forward10_quantise`].
    pub ffmpeg_forward10_quantise: ForwardQuantised,
    /// See [`ForwardKernels::libjpeg_islow_forward12`], but for
    /// `count` blocks side by side, where row y starts at `rows[y] + column`.
    pub libjpeg_islow_forward12_rows: ForwardRows<u16, LibjpegDivisors12>,
}

/// Forward DCTs that are bit-exact with another project's encoder, on one instruction set that this
/// CPU supports. Every instruction set gives the same bits on every input.
///
/// ```
/// use idct_core::{ForwardKernels, LibjpegDivisors};
///
/// let divisors = LibjpegDivisors::new(&[16; 64]).unwrap();
/// let coefficients = ForwardKernels::best().libjpeg_islow_forward(&[200; 64], 8, &divisors);
/// assert_eq!(coefficients[0], 8 * (200 - 128) / 16);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct ForwardKernels {
    raw: RawForwardKernels,
    isa: Isa,
}

impl ForwardKernels {
    /// The fastest paths on this CPU.
    pub fn best() -> Self {
        Self::on(Supported::best_for_one_block())
    }

    /// The paths for `isa`.
    pub fn new(isa: Isa) -> Result<Self, UnsupportedIsa> {
        Ok(Self::on(Supported::new(isa)?))
    }

    fn on(cpu: Supported) -> Self {
        let raw = RawForwardKernels {
            ffmpeg_forward10: table::FORWARD10.on(cpu).entries,
            libjpeg_islow_forward: table::ISLOW_FORWARD.on(cpu).entries,
            libjpeg_islow_forward_rows: table::ISLOW_FORWARD_ROWS.on(cpu).entries,
            ffmpeg_forward10_quantise: table::FORWARD10_QUANTISE.on(cpu).entries,
            libjpeg_islow_forward12_rows: table::ISLOW_FORWARD12_ROWS.on(cpu).entries,
        };
        Self { raw, isa: table::ISLOW_FORWARD.on(cpu).isa }
    }

    /// The instruction set of the paths that were chosen.
    pub fn isa(&self) -> Isa {
        self.isa
    }

    /// The entry points as C function pointers.
    pub fn raw(&self) -> RawForwardKernels {
        self.raw
    }

    /// The forward DCT of FFmpeg's ProRes and 10-bit DNxHR encoders, in place. The coefficients are
    /// 4 times those of the DCT. They are FFmpeg's for samples in -1024..=1023.
    #[inline]
    pub fn ffmpeg_forward10(&self, block: &mut Block) {
        // SAFETY: the path was chosen for this CPU, and the pointer covers one block.
        unsafe { (self.raw.ffmpeg_forward10)(block.as_mut_ptr()) }
    }

    /// A block of FFmpeg's 10-bit DNxHR encoder, in place: [`Self::ffmpeg_forward10`], and then its
    /// quantiser. Returns the zigzag index of the last coefficient that is not 0, or 0.
    ///
    /// The DC `G` becomes `(G + 2) >> 2`, and any other `sign(G) * max((|G| * m + bias) >> shift, 0)`
    /// with its multiplier `m`. The sum wraps at 32 bits, the magnitude saturates at 32767, and a shift
    /// above 31 counts as 31.
    #[inline]
    pub fn ffmpeg_forward10_quantise(
        &self,
        block: &mut Block,
        multipliers: &[i32; 64],
        bias: i32,
        shift: u32,
    ) -> usize {
        let quantise = self.raw.ffmpeg_forward10_quantise;
        // SAFETY: the path was chosen for this CPU, and each pointer covers 64 values.
        unsafe { quantise(block.as_mut_ptr(), multipliers.as_ptr(), bias, shift) as usize }
    }

    /// A block of libjpeg-turbo's default encoder: subtracts 128, transforms and quantises.
    ///
    /// # Panics
    /// If `source` is shorter than `7 * stride + 8`, or `stride` is below 8.
    #[inline]
    pub fn libjpeg_islow_forward(
        &self,
        source: &[u8],
        stride: usize,
        divisors: &LibjpegDivisors,
    ) -> Block {
        let (stride, mut block) = (checked_stride(source.len(), stride), [0; 64]);
        // SAFETY: the path was chosen for this CPU, and all rows lie in `source`.
        unsafe {
            (self.raw.libjpeg_islow_forward)(block.as_mut_ptr(), source.as_ptr(), stride, divisors)
        };
        block
    }

    /// A block of libjpeg-turbo 3's default 12-bit encoder: subtracts 2048, transforms and quantises.
    /// A sample above 4095 counts as 4095.
    ///
    /// # Panics
    /// If `source` is shorter than `7 * stride + 8`, or `stride` is below 8.
    #[inline]
    pub fn libjpeg_islow_forward12(
        &self,
        source: &[u16],
        stride: usize,
        divisors: &LibjpegDivisors12,
    ) -> Block {
        let (stride, mut block) = (checked_stride(source.len(), stride), [0; 64]);
        let rows: [_; 8] = from_fn(|y| source.as_ptr().wrapping_offset(y as isize * stride));
        let forward = self.raw.libjpeg_islow_forward12_rows;
        // SAFETY: the path was chosen for this CPU, and all rows lie in `source`.
        unsafe { forward(block.as_mut_ptr(), rows.as_ptr(), 0, 1, divisors) };
        block
    }
}
