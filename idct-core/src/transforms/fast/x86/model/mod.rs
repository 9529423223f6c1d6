//! The AVX-512 path on a software model of its instructions, so that every x86 machine tests it.

mod instructions;
#[allow(clippy::duplicate_mod, reason = "the very same source is the point")]
#[allow(unused_unsafe, reason = "most of the model is safe")]
#[path = "../avx512/kernel/mod.rs"]
mod kernel;

entry_points!(kernel);
