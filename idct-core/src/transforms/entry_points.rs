//! The ways to call a transform.

use core::mem::MaybeUninit;

use crate::Block;
use crate::simd::Isa;

/// The entry points behind [`Kernels`], for a C decoder's table of function pointers.
///
/// A block is 64 `i16` with no further alignment. `put` and `add` leave the block unchanged, and
/// touch 8 rows of 8 bytes that lie `stride` apart; the stride may be negative.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RawKernels {
    /// Transforms one block in place.
    pub idct: unsafe extern "C" fn(block: *mut i16),
    /// Stores the samples, clamped to 0..=255.
    pub put: unsafe extern "C" fn(dest: *mut u8, stride: isize, block: *mut i16),
    /// Adds the samples to the pixels, and clamps to 0..=255.
    pub add: unsafe extern "C" fn(dest: *mut u8, stride: isize, block: *mut i16),
    /// Transforms `count` consecutive blocks in place. With a count of 0 the pointer is unused.
    pub batch: unsafe extern "C" fn(blocks: *mut i16, count: usize),
}

/// One algorithm on one instruction set that this CPU supports.
///
/// Every instruction set gives the same bits on every input.
#[derive(Clone, Copy, Debug)]
pub struct Kernels {
    pub(crate) raw: RawKernels,
    pub(crate) isa: Isa,
}

impl Kernels {
    /// The instruction set of the path that was chosen.
    pub fn isa(&self) -> Isa {
        self.isa
    }

    /// The entry points as C function pointers.
    pub fn raw(&self) -> RawKernels {
        self.raw
    }

    /// Transforms one block in place.
    #[inline]
    pub fn idct(&self, block: &mut Block) {
        // SAFETY: the path was chosen for this CPU, and the pointer covers one block.
        unsafe { (self.raw.idct)(block.as_mut_ptr()) }
    }

    /// Transforms many blocks in place, faster than one at a time.
    #[inline]
    pub fn batch(&self, blocks: &mut [Block]) {
        // SAFETY: the path was chosen for this CPU, and the pointer covers `len` blocks.
        unsafe { (self.raw.batch)(blocks.as_mut_ptr().cast(), blocks.len()) }
    }

    /// Stores the samples, clamped to 0..=255, in 8 rows that start `stride` apart.
    ///
    /// # Panics
    /// If `dest` is shorter than `7 * stride + 8`, or `stride` is below 8.
    #[inline]
    pub fn put(&self, dest: &mut [u8], stride: usize, block: &Block) {
        let stride = checked_stride(dest.len(), stride);
        // SAFETY: the path was chosen for this CPU, all rows lie in `dest`, the block is only read.
        unsafe { (self.raw.put)(dest.as_mut_ptr(), stride, block.as_ptr().cast_mut()) }
    }

    /// Adds the samples to 8 rows that start `stride` apart, and clamps to 0..=255.
    ///
    /// # Panics
    /// If `dest` is shorter than `7 * stride + 8`, or `stride` is below 8.
    #[inline]
    pub fn add(&self, dest: &mut [u8], stride: usize, block: &Block) {
        let stride = checked_stride(dest.len(), stride);
        // SAFETY: the path was chosen for this CPU, all rows lie in `dest`, the block is only read.
        unsafe { (self.raw.add)(dest.as_mut_ptr(), stride, block.as_ptr().cast_mut()) }
    }
}

/// The stride as the raw kernels take it, once 8 separate rows are known to fit `length` samples.
#[inline]
pub(crate) fn checked_stride(length: usize, stride: usize) -> isize {
    assert!(
        stride >= 8 && stride.saturating_mul(7).saturating_add(8) <= length,
        "8 rows of 8 samples with stride {stride} do not fit {length} samples"
    );
    stride as isize
}

/// An in-place IDCT from which [`Kernels::unfused`] derives the other entry points.
pub(crate) trait InPlace {
    const ISA: Isa;

    /// # Safety
    /// The CPU must support [`Self::ISA`].
    unsafe fn idct(block: &mut Block);

    /// # Safety
    /// The CPU must support [`Self::ISA`].
    unsafe fn batch(blocks: &mut [Block]) {
        for block in blocks {
            // SAFETY: the caller vouches for the CPU.
            unsafe { Self::idct(block) }
        }
    }
}

impl Kernels {
    /// Entry points whose `put` and `add` transform a copy of the block and then store it.
    ///
    /// # Safety
    /// The CPU must support `T::ISA`.
    pub(crate) unsafe fn unfused<T: InPlace>() -> Self {
        let raw = RawKernels {
            idct: unfused_idct::<T>,
            put: unfused_store::<T, false>,
            add: unfused_store::<T, true>,
            batch: unfused_batch::<T>,
        };
        Self { raw, isa: T::ISA }
    }
}

unsafe extern "C" fn unfused_idct<T: InPlace>(block: *mut i16) {
    // SAFETY: the contracts of `RawKernels` and `Kernels::unfused`.
    unsafe { T::idct(&mut *block.cast()) }
}

unsafe extern "C" fn unfused_batch<T: InPlace>(blocks: *mut i16, count: usize) {
    if count > 0 {
        // SAFETY: the contracts of `RawKernels` and `Kernels::unfused`.
        unsafe { T::batch(core::slice::from_raw_parts_mut(blocks.cast(), count)) }
    }
}

unsafe extern "C" fn unfused_store<T: InPlace, const ADD: bool>(
    dest: *mut u8,
    stride: isize,
    block: *mut i16,
) {
    // SAFETY: the contracts of `RawKernels` and `Kernels::unfused`.
    unsafe {
        let mut samples = block.cast::<Block>().read();
        T::idct(&mut samples);
        for (y, row) in samples.as_chunks::<8>().0.iter().enumerate() {
            let pixels = &mut *dest.offset(y as isize * stride).cast::<[MaybeUninit<u8>; 8]>();
            for (pixel, sample) in pixels.iter_mut().zip(row) {
                let prediction = if ADD { pixel.assume_init() } else { 0 };
                pixel.write(sample.wrapping_add(prediction.into()).clamp(0, 255) as u8);
            }
        }
    }
}
