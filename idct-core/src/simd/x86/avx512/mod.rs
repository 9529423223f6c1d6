//! 512-bit vectors, on the real instructions.

pub(crate) mod instructions;
mod zmm;

pub(crate) use zmm::Zmm;
