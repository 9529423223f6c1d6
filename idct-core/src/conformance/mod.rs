//! The procedure of ISO/IEC 23002-1.
//!
//! [`check`] tests a closure:
//!
//! ```
//! use idct_core::conformance::{Profile, check};
//!
//! let profile = Profile::builtin("h263").unwrap();
//! let outcome = check(&profile, |block| idct_core::ideal::idct(block));
//! assert!(outcome.passed(), "{outcome}");
//! ```
//!
//! To drive an IDCT in batches, take a profile's [`Run`]s, and give each one's samples to a
//! [`Judge`].

mod depth;
mod exactness;
mod generator;
mod judge;
mod limits;
mod mixed;
mod outcome;
mod profile;
mod profile_file;
mod reference;
mod relaxed_json;
mod run;
mod statistics;
mod t83;

pub use depth::BitDepth;
pub use exactness::{Exactness, Variant};
pub use judge::{Finding, Judge, View};
pub use limits::{Limits, Statistic};
#[doc(hidden)]
pub use mixed::{SplitMix, mixed_block};
pub use outcome::{Outcome, check, check_wide};
pub use profile::{Error, Profile};
pub use run::{Kind, Run};
pub use statistics::Statistics;
pub use t83::QuantisedError;
#[doc(hidden)]
pub use {reference::Quantisers, reference::Reference, t83::picture_block};

/// Runs `work` compiled for the CPU's widest vectors. Mark the closure `#[inline(always)]`.
#[inline(always)]
fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    if crate::Isa::Avx512.is_supported() {
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl")]
        fn on_avx512<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: the CPU was just asked.
        return unsafe { on_avx512(work) };
    } else if crate::Isa::Avx2.is_supported() {
        #[target_feature(enable = "avx2")]
        fn on_avx2<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: the CPU was just asked.
        return unsafe { on_avx2(work) };
    }
    work()
}
