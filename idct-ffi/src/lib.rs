//! The C ABI of libidct: names and pointer handling over [`idct_core`].
//!
//! cbindgen copies the doc comments of these modules into `idct.h`, so they are written for C
//! callers. Rust callers want [`idct_core`].

#![cfg_attr(all(feature = "libc-only", panic = "abort"), no_std)]
#![expect(
    clippy::missing_safety_doc,
    reason = "the header states the one rule for pointers at its top"
)]
#![allow(rustdoc::broken_intra_doc_links, reason = "cbindgen's annotations look like links")]

// The header follows the order of these groups.
mod status;
mod transforms;
mod twins;

mod kernels;

mod forward;

mod jpeg;
mod matrix;

mod h263;

#[cfg(all(feature = "libc-only", panic = "abort"))]
mod abort;
mod dispatch;

pub use forward::*;
pub use h263::*;
pub use jpeg::*;
pub use kernels::*;
pub use matrix::*;
pub use status::*;
pub use transforms::*;
pub use twins::*;
