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
mod residual;
mod role;
mod run;
mod scaled;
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
pub use residual::Pattern;
pub use run::{Kind, Run};
pub use statistics::Statistics;
pub use t83::QuantisedError;
#[doc(hidden)]
pub use {
    crate::simd::vectorised, reference::Quantisers, reference::Reference, role::Role,
    scaled::Scaled, t83::picture_block,
};
