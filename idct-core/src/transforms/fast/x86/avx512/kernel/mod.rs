//! A whole block in two vectors. The parent module supplies the instructions: the real ones, or a
//! model in tests.

mod batch;
mod single;
mod tables;
mod zmm;

pub(super) use batch::batch;
pub(super) use single::{idct, store};

use super::instructions;
