//! 512-bit vectors on a software model of their instructions, so that every x86 machine tests them.

pub(crate) mod instructions;
#[allow(clippy::duplicate_mod, reason = "the very same source is the point")]
#[allow(unused_unsafe, reason = "most of the model is safe")]
#[path = "../avx512/zmm.rs"]
mod zmm;

pub(crate) use zmm::Zmm;
