//! One renderer a format, and files that are written safely.

pub mod destination;
mod files;
pub mod html;
pub mod report;

pub use files::{check_destination, deliver, print};
