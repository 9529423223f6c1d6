//! One renderer a format, and files that are written safely.

mod bench;
pub mod compare;
mod delivery;
pub mod destination;
mod drift;
pub mod html;
mod overwrite;
pub mod report;
mod sweep;

pub use delivery::{deliver, print};
pub use overwrite::check_destination;
