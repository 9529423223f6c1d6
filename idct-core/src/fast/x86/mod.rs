//! The x86 paths: one body, over vectors of one, two or four 128-bit lanes.

mod body;
mod passes;
mod vector;

/// Defines the entry points of [`body`] for one vector type, with the CPU features that it needs.
macro_rules! entry_points {
    ($vector:ty $(, $features:literal)?) => {
        use $crate::fast::x86::body;

        pub(crate) const KERNELS: $crate::RawKernels = $crate::RawKernels {
            idct,
            put: store::<false>,
            add: store::<true>,
            batch,
        };

        $(#[target_feature(enable = $features)])?
        unsafe extern "C" fn idct(block: *mut i16) {
            // SAFETY: the contract of `RawKernels`, which are handed out only for this CPU.
            unsafe { body::idct::<$vector>(block) }
        }

        $(#[target_feature(enable = $features)])?
        unsafe extern "C" fn store<const ADD: bool>(dest: *mut u8, stride: isize, block: *mut i16) {
            // SAFETY: as for `idct`.
            unsafe { body::store::<$vector, ADD>(dest, stride, block) }
        }

        $(#[target_feature(enable = $features)])?
        unsafe extern "C" fn batch(blocks: *mut i16, count: usize) {
            // SAFETY: as for `idct`.
            unsafe { body::batch::<$vector>(blocks, count) }
        }
    };
}

pub(super) mod avx2;
pub(super) mod avx512;
#[cfg(test)]
pub(super) mod model;
pub(super) mod sse2;
