//! Walks the table of kernels: every path against the portable one, and that against its definition.

#[path = "../../../tests/block_families/mod.rs"]
mod block_families;
mod cases;
mod definitions;
mod every_path;
mod forward;
#[path = "../../../tests/peer_cases/mod.rs"]
mod peer_cases;
mod peers;
mod twelve_bit;
