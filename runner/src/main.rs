//! The `idct-runner` program.

fn main() {}
