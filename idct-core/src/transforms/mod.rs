//! The transforms, each with its paths for the instruction sets.

mod algorithm;
pub mod annex_w;
mod cosines;
pub(crate) mod entry_points;
pub mod fast;
pub(crate) mod forward;
pub mod ideal;
pub mod iso23002_2;
pub mod matrix;
mod nine_bit;
pub(crate) mod output;
pub(crate) mod twins;
pub(crate) mod two_pass;

pub use algorithm::Algorithm;
