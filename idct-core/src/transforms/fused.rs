//! Builds the four entry points, with fused stores, around a kernel that works in registers.

use crate::simd::{Row, Vector, store_clipped};
use crate::{Isa, Kernels, RawKernels};

/// An IDCT that leaves its samples in vectors.
pub(crate) trait RowKernel {
    /// The vector for one block.
    type One: Row;
    /// The vector for batches.
    type Many: Vector;

    /// One block's samples, not yet clipped.
    ///
    /// # Safety
    /// The CPU must have the instructions of `Self::One`, and the block must be readable.
    unsafe fn one(block: *const i16) -> [Self::One; 8];

    /// The same for `Self::Many::BLOCKS` blocks.
    ///
    /// # Safety
    /// The CPU must have the instructions of `Self::Many`, and the blocks must be readable.
    unsafe fn many(blocks: *const i16) -> [Self::Many; 8];
}

/// A target feature cannot be a generic parameter, so each set of features has its own copy.
macro_rules! entry_points {
    ($(#[$documentation:meta])* $name:ident, $isa:expr, $features:literal) => {
        $(#[$documentation])*
        pub(crate) unsafe fn $name<K: RowKernel>() -> Kernels {
            #[target_feature(enable = $features)]
            unsafe extern "C" fn idct<K: RowKernel>(block: *mut i16) {
                // SAFETY: the contracts of `RawKernels` and of the enclosing function.
                unsafe { store_clipped(K::one(block), block) }
            }

            #[target_feature(enable = $features)]
            unsafe extern "C" fn store<K: RowKernel, const ADD: bool>(
                dest: *mut u8,
                stride: isize,
                block: *mut i16,
            ) {
                // SAFETY: the contracts of `RawKernels` and of the enclosing function.
                unsafe { store_pixels::<_, ADD>(K::one(block), dest, stride) }
            }

            #[target_feature(enable = $features)]
            unsafe extern "C" fn batch<K: RowKernel>(blocks: *mut i16, count: usize) {
                let grouped = count - count % K::Many::BLOCKS;
                // SAFETY: as above, and every index is below `count`.
                unsafe {
                    for first in (0..grouped).step_by(K::Many::BLOCKS) {
                        let group = blocks.add(64 * first);
                        store_clipped(K::many(group), group);
                    }
                    for index in grouped..count {
                        idct::<K>(blocks.add(64 * index));
                    }
                }
            }

            let raw = RawKernels {
                idct: idct::<K>,
                put: store::<K, false>,
                add: store::<K, true>,
                batch: batch::<K>,
            };
            Kernels { raw, isa: $isa }
        }
    };
}

#[cfg(target_arch = "x86_64")]
entry_points! {
    /// # Safety
    /// `K` must need no more than SSE2.
    baseline_kernels, Isa::Sse2, "sse2"
}

#[cfg(target_arch = "x86_64")]
entry_points! {
    /// # Safety
    /// The CPU must support AVX2, and `K` must need no more.
    avx2_kernels, Isa::Avx2, "avx2"
}

#[cfg(target_arch = "aarch64")]
entry_points! {
    /// # Safety
    /// `K` must need no more than NEON.
    baseline_kernels, Isa::Neon, "neon"
}

/// A sample beyond -256..=255 gives the same pixel as a clipped one, so none is clipped first.
///
/// # Safety
/// 8 rows of 8 bytes, `stride` apart, must be writable, and readable too for `ADD`.
#[inline(always)]
unsafe fn store_pixels<R: Row, const ADD: bool>(rows: [R; 8], dest: *mut u8, stride: isize) {
    for (y, row) in rows.into_iter().enumerate() {
        // SAFETY: the caller vouches for all 8 rows.
        unsafe {
            let pixels = dest.offset(y as isize * stride).cast::<[u8; 8]>();
            let row = if ADD { row.add_pixels(pixels.read()) } else { row };
            pixels.write(row.to_pixels());
        }
    }
}
