//! Chooses an algorithm's entry points for an instruction set, once.

mod dequantising;
mod forward;
mod table;
#[cfg(all(test, feature = "conformance"))]
mod tests;

pub use dequantising::{DequantisingKernels, RawDequantisingKernels};
pub use forward::{ForwardKernels, RawForwardKernels};

use crate::Block;
use crate::simd::{Isa, Supported, UnsupportedIsa};
use crate::transforms::Algorithm;
use crate::transforms::entry_points::RawKernels;
use crate::transforms::output::checked_stride;

/// One algorithm on one instruction set that this CPU supports.
///
/// Every instruction set gives the same output on every input. Choose the kernels once, and keep
/// them: each call is then one indirect jump.
///
/// ```
/// use idct_core::{Algorithm, Kernels};
///
/// let kernels = Kernels::best(Algorithm::Fast);
/// let mut block = [0; 64];
/// block[0] = 80; // A DC of 80 makes every sample 10.
///
/// // Add the samples to a prediction, in a picture that is 16 pixels wide.
/// let mut picture = [100; 16 * 8];
/// kernels.add(&mut picture, 16, &block);
/// assert_eq!(picture[7..9], [110, 100]);
///
/// let mut blocks = [block; 6];
/// kernels.batch(&mut blocks);
/// assert_eq!(blocks, [[10; 64]; 6]);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Kernels {
    raw: RawKernels,
    isa: Isa,
    pixel_size: u8,
}

impl Kernels {
    /// The algorithm's fastest path on this CPU, for each entry point. On AMD's Zen 4 that is AVX2
    /// for one block, and AVX-512 for a batch.
    pub fn best(algorithm: Algorithm) -> Self {
        let mut kernels = Self::on(algorithm, Supported::best_for_one_block());
        kernels.raw.batch = Self::on(algorithm, Supported::best()).raw.batch;
        kernels
    }

    /// The algorithm's path for `isa`, or its next lower one if it has none.
    pub fn new(algorithm: Algorithm, isa: Isa) -> Result<Self, UnsupportedIsa> {
        Ok(Self::on(algorithm, Supported::new(isa)?))
    }

    fn on(algorithm: Algorithm, cpu: Supported) -> Self {
        let path = table::paths(algorithm).on(cpu);
        Self { raw: path.entries, isa: path.isa, pixel_size: algorithm.bit_depth().div_ceil(8) }
    }

    /// The instruction set of the path that was chosen for one block at a time.
    pub fn isa(&self) -> Isa {
        self.isa
    }

    /// The entry points as C function pointers.
    pub fn raw(&self) -> RawKernels {
        self.raw
    }

    /// Transforms one block in place. See [`Algorithm::clips`] for the range of the samples.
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
    /// If `dest` is shorter than `7 * stride + 8`, `stride` is below 8, or the algorithm has more
    /// than 8 bits.
    #[inline]
    pub fn put(&self, dest: &mut [u8], stride: usize, block: &Block) {
        self.store(self.raw.put, dest, stride, block);
    }

    /// Adds the samples to 8 rows that start `stride` apart, and clamps to 0..=255.
    ///
    /// # Panics
    /// As [`Self::put`] does.
    #[inline]
    pub fn add(&self, dest: &mut [u8], stride: usize, block: &Block) {
        self.store(self.raw.add, dest, stride, block);
    }

    /// [`Self::put`] above 8 bits. The stride counts pixels.
    ///
    /// # Panics
    /// If `dest` is shorter than `7 * stride + 8`, `stride` is below 8, or the algorithm has 8 bits.
    #[inline]
    pub fn put16(&self, dest: &mut [u16], stride: usize, block: &Block) {
        self.store(self.raw.put, dest, stride, block);
    }

    /// [`Self::add`] above 8 bits. The stride counts pixels.
    ///
    /// # Panics
    /// As [`Self::put16`] does.
    #[inline]
    pub fn add16(&self, dest: &mut [u16], stride: usize, block: &Block) {
        self.store(self.raw.add, dest, stride, block);
    }

    #[inline]
    fn store<Pixel>(
        &self,
        store: unsafe extern "C" fn(*mut u8, isize, *mut i16),
        dest: &mut [Pixel],
        stride: usize,
        block: &Block,
    ) {
        let size = self.pixel_size;
        assert!(
            usize::from(size) == size_of::<Pixel>(),
            "this algorithm's pixels are u{}",
            8 * size
        );
        let stride = checked_stride(dest.len(), stride) * isize::from(size);
        // SAFETY: the path was chosen for this CPU, all rows lie in `dest`, the block is only read.
        unsafe { store(dest.as_mut_ptr().cast(), stride, block.as_ptr().cast_mut()) }
    }
}
