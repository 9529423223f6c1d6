//! What the runner does with subjects besides judging them.

pub mod bench;
pub mod compare;
pub mod drift;
pub mod sweep;
pub mod vectors;
