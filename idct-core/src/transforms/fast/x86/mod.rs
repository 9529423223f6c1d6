//! The x86 paths: one body for SSE2 and AVX2, and a kernel of its own for AVX-512.

/// The same step on two vectors. A closure would do, but is not sure to be inlined.
macro_rules! both {
    (|$index:ident| $value:expr) => {
        [
            {
                let $index: usize = 0;
                $value
            },
            {
                let $index: usize = 1;
                $value
            },
        ]
    };
}

/// Defines the entry points of a module, with the CPU features that it needs.
macro_rules! entry_points {
    ($body:ident $(<$vector:ty>)? $(, $features:literal)?) => {
        pub(crate) const KERNELS: $crate::RawKernels = $crate::RawKernels {
            idct,
            put: store::<false>,
            add: store::<true>,
            batch,
        };

        $(#[target_feature(enable = $features)])?
        unsafe extern "C" fn idct(block: *mut i16) {
            // SAFETY: the contract of `RawKernels`, which are handed out only for this CPU.
            unsafe { $body::idct::<$($vector)?>(block) }
        }

        $(#[target_feature(enable = $features)])?
        unsafe extern "C" fn store<const ADD: bool>(dest: *mut u8, stride: isize, block: *mut i16) {
            // SAFETY: as for `idct`.
            unsafe { $body::store::<$($vector,)? ADD>(dest, stride, block) }
        }

        $(#[target_feature(enable = $features)])?
        unsafe extern "C" fn batch(blocks: *mut i16, count: usize) {
            // SAFETY: as for `idct`.
            unsafe { $body::batch::<$($vector)?>(blocks, count) }
        }
    };
}

pub(super) mod avx2;
pub(super) mod avx512;
mod body;
mod hints;
#[cfg(test)]
pub(super) mod model;
mod passes;
mod pixels;
pub(super) mod sse2;
mod tables;
mod vector;
