//! The process in which a plugin runs, and the runner's end of it.
//!
//! `client` runs in the runner and `library` in the host. The other modules are also built on
//! their own (see `embedded.rs`), so they use nothing but `std` and each other.

mod call;
mod caller;
mod client;
mod fenced;
pub mod library;
pub mod protocol;
mod serve;
pub mod timing;

pub use call::{FLOAT_CONTROLS, SAVED_REGISTERS};
pub use client::{ForeignSymbol, Host};
