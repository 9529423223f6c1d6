//! The runner as its users meet it. One program holds every test, so that it is linked once.
//! They need a shell and GNU tools; `portable.rs` has the tests for every system.

#![cfg(target_os = "linux")]

#[path = "../../../idct-core/tests/annex_w_digests/mod.rs"]
mod annex_w_digests;
#[path = "../../../idct-core/tests/block_families/mod.rs"]
mod block_families;

mod annex_w_listing;
mod baseline;
mod bench;
mod bit_exactness;
mod building;
mod calling;
mod causes;
mod conversation;
mod cpu_levels;
mod defects;
mod drift;
mod encoders;
mod filters;
mod findings;
mod for_customers;
mod gate;
mod header;
mod jpeg;
mod layers;
mod libidct;
mod manual;
mod other_cpus;
mod peers;
mod pixels;
mod real_blocks;
mod real_kernels;
mod refusals;
mod report_files;
mod reports;
mod saved_forms;
mod stored_baselines;
mod support;
mod surroundings;
mod survival;
mod sweep;
mod targets;
mod vectors;
mod verdicts;
mod warnings;
mod written_files;
