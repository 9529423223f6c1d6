//! Kernels that are two integer matrix products. Each is one constant, a [`TwoPass`], and
//! [`two_pass_paths`] gives it every instruction set.

mod columns;
mod definition;
pub(crate) mod guarded;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(crate) mod in_doubles;
mod in_vectors;
mod lone_dc;
mod needs;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
mod neon;
mod overshoot;
mod portable;
pub(crate) mod product;
mod ranges;
mod rows;
pub(crate) mod unbounded;
pub(crate) mod wrapping;

pub(crate) use definition::{Kernel, Order, Overflow, Pass, TwoPass};
pub(crate) use in_vectors::InVectors;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
pub(crate) use neon::OnNeon;
#[cfg(test)]
pub(crate) use overshoot::LOW_BITS;
pub(crate) use overshoot::Overshoot;
pub(crate) use portable::InIntegers;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(crate) use wrapping::WithNarrowMiddle;

/// The paths of a [`Kernel`], with entry points of the given type. A kernel with a portable or an
/// AVX-512 path of its own names it, and one whose samples wrap says so.
macro_rules! two_pass_paths {
    ($entries:ty, $kernel:ty) => {
        two_pass_paths!($entries, $kernel, portable: InIntegers<$kernel>)
    };
    ($entries:ty, $kernel:ty, wrapping) => {
        two_pass_paths!($entries, $kernel, portable: wrapping::InLongs<$kernel>, x86: WithNarrowMiddle)
    };
    ($entries:ty, $kernel:ty, portable: $portable:ty) => {
        two_pass_paths!($entries, $kernel, portable: $portable, x86: InVectors)
    };
    ($entries:ty, $kernel:ty, portable: $portable:ty, x86: $x86:ident) => {
        two_pass_paths!($entries, $kernel, portable: $portable, x86: $x86,
            avx512: $x86<Avx512, $kernel>, model: $x86<Model, $kernel>)
    };
    (
        $entries:ty, $kernel:ty, portable: $portable:ty, x86: $x86:ident,
        avx512: $avx512:ty, model: $model:ty
    ) => {{
        #[allow(unused_imports, reason = "some targets have no vectors")]
        use $crate::transforms::two_pass::*;
        const _: () = <$kernel>::DEFINITION.assert_fits_vectors();
        $crate::transforms::entry_points::paths! {
            $entries;
            portable: $portable,
            sse2: $x86<Sse2, $kernel>,
            avx2: $x86<Avx2, $kernel>,
            avx512: $avx512,
            model: $model,
            neon: OnNeon<$kernel>,
        }
    }};
}
pub(crate) use two_pass_paths;
