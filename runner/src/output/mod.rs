//! One renderer a format, and files that are written safely.

mod bench;
mod compare;
mod delivery;
pub mod destination;
mod drift;
mod html;
pub mod overwrite;
mod paper;
pub mod report;
mod sweep;

pub use delivery::{Contents, deliver, print};
