//! The transforms, each with its paths for the instruction sets.

mod algorithm;
pub mod annex_w;
mod cosines;
mod entry_points;
pub mod fast;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod fused;
pub mod ideal;
pub mod iso23002_2;
pub mod matrix;

pub use algorithm::Algorithm;
pub(crate) use entry_points::{InPlace, checked_stride};
pub use entry_points::{Kernels, RawKernels};
