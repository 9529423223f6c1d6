//! The twins that take quantisers.

use core::array::from_fn;
use core::mem::transmute;

use super::table;
use crate::Block;
use crate::jpeg::Quantisers;
use crate::simd::{Isa, Supported, UnsupportedIsa};
use crate::transforms::entry_points::{DequantisingPut, DequantisingPutRows};
use crate::transforms::output::checked_stride;

type ProresPut =
    unsafe extern "C" fn(dest: *mut u16, stride: isize, block: *mut i16, quantisers: *const i16);

/// The entry points behind [`DequantisingKernels`], each with the type of its peer.
///
/// Each reads 64 coefficients and 64 quantisers, row-major, and leaves them unchanged. It writes 8
/// rows of 8 pixels. A stride counts bytes, and may be negative.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RawDequantisingKernels {
    /// See [`DequantisingKernels::ffmpeg_prores10_put`].
    pub ffmpeg_prores10_put: ProresPut,
    /// See [`DequantisingKernels::ffmpeg_prores12_put`].
    pub ffmpeg_prores12_put: ProresPut,
    /// See [`DequantisingKernels::libjpeg_islow_put`].
    pub libjpeg_islow_put: DequantisingPut,
    /// The same, where row y starts at `rows[y] + column`.
    pub libjpeg_islow_put_rows: unsafe extern "C" fn(
        rows: *const *mut u8,
        column: usize,
        coefficients: *const i16,
        quantisers: *const u16,
    ),
    /// See [`DequantisingKernels::libjpeg_islow_put12`]. Row y starts at `rows[y] + column`.
    pub libjpeg_islow_put12_rows: DequantisingPutRows<u16>,
}

/// Kernels that dequantise, transform and store a block, bit-exact with another project's decoder,
/// on one instruction set that this CPU supports.
///
/// ```
/// use idct_core::DequantisingKernels;
///
/// let kernels = DequantisingKernels::best();
/// let (mut coefficients, quantisers) = ([0; 64], [16; 64]);
/// coefficients[0] = 5;
///
/// // The second block of a picture that is 16 pixels wide.
/// let mut picture = [0; 16 * 8];
/// kernels.libjpeg_islow_put(&mut picture[8..], 16, &coefficients, &quantisers);
/// assert_eq!(picture[8..16], [128 + 5 * 16 / 8; 8]);
/// ```
///
/// # Panics
/// A stride counts pixels. Each method panics if `dest` is shorter than `7 * stride + 8`, or
/// `stride` is below 8.
#[derive(Clone, Copy, Debug)]
pub struct DequantisingKernels {
    raw: RawDequantisingKernels,
    isa: Isa,
}

impl DequantisingKernels {
    /// The fastest paths on this CPU.
    pub fn best() -> Self {
        Self::on(Supported::best_for_one_block())
    }

    /// The paths for `isa`.
    pub fn new(isa: Isa) -> Result<Self, UnsupportedIsa> {
        Ok(Self::on(Supported::new(isa)?))
    }

    fn on(cpu: Supported) -> Self {
        // SAFETY: the two types differ only in what their pointers point to, so they share an ABI.
        let retyped = |put| unsafe { transmute::<DequantisingPut, ProresPut>(put) };
        let raw = RawDequantisingKernels {
            ffmpeg_prores10_put: retyped(table::PRORES10.on(cpu).entries),
            ffmpeg_prores12_put: retyped(table::PRORES12.on(cpu).entries),
            libjpeg_islow_put: table::ISLOW.on(cpu).entries,
            libjpeg_islow_put_rows: table::ISLOW_ROWS.on(cpu).entries,
            libjpeg_islow_put12_rows: table::ISLOW12_ROWS.on(cpu).entries,
        };
        Self { raw, isa: table::ISLOW.on(cpu).isa }
    }

    /// The instruction set of the paths that were chosen.
    pub fn isa(&self) -> Isa {
        self.isa
    }

    /// The entry points as C function pointers.
    pub fn raw(&self) -> RawDequantisingKernels {
        self.raw
    }

    /// A block of FFmpeg's ProRes decoder at 10 bits, with pixels in 4..=1019.
    pub fn ffmpeg_prores10_put(
        &self,
        dest: &mut [u16],
        stride: usize,
        block: &Block,
        quantisers: &Block,
    ) {
        prores_put(self.raw.ffmpeg_prores10_put, dest, stride, block, quantisers);
    }

    /// A block of FFmpeg's ProRes decoder at 12 bits, with pixels in 4..=4091.
    pub fn ffmpeg_prores12_put(
        &self,
        dest: &mut [u16],
        stride: usize,
        block: &Block,
        quantisers: &Block,
    ) {
        prores_put(self.raw.ffmpeg_prores12_put, dest, stride, block, quantisers);
    }

    /// A block of libjpeg's default decoder, its level shift of 128 included.
    pub fn libjpeg_islow_put(
        &self,
        dest: &mut [u8],
        stride: usize,
        block: &Block,
        quantisers: &Quantisers,
    ) {
        let (stride, put) = (checked_stride(dest.len(), stride), self.raw.libjpeg_islow_put);
        // SAFETY: the path was chosen for this CPU, and all rows lie in `dest`.
        unsafe { put(dest.as_mut_ptr(), stride, block.as_ptr(), quantisers.as_ptr()) }
    }

    /// A block of libjpeg-turbo 3's default 12-bit decoder, with pixels in 0..=4095. Like that, it
    /// wraps a sample that leaves -8192..=8191 before the level shift of 2048.
    pub fn libjpeg_islow_put12(
        &self,
        dest: &mut [u16],
        stride: usize,
        block: &Block,
        quantisers: &Quantisers,
    ) {
        let (stride, first) = (checked_stride(dest.len(), stride), dest.as_mut_ptr());
        let rows: [_; 8] = from_fn(|y| first.wrapping_offset(y as isize * stride));
        let put = self.raw.libjpeg_islow_put12_rows;
        // SAFETY: the path was chosen for this CPU, and all rows lie in `dest`.
        unsafe { put(rows.as_ptr(), 0, block.as_ptr(), quantisers.as_ptr()) }
    }
}

fn prores_put(put: ProresPut, dest: &mut [u16], stride: usize, block: &Block, quantisers: &Block) {
    let stride = 2 * checked_stride(dest.len(), stride);
    // SAFETY: the path was chosen for this CPU, all rows lie in `dest`, the block is only read.
    unsafe { put(dest.as_mut_ptr(), stride, block.as_ptr().cast_mut(), quantisers.as_ptr()) }
}
