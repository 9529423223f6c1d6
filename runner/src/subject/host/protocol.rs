//! What the runner and a host share.
//!
//! Blocks lie in shared memory. The runner writes a request there and sends one byte over a
//! socket; the host sends one back when it is done.

use std::sync::atomic::AtomicU64;

/// Holds the host's file descriptors, as `SOCKET,MEMORY`.
pub const LINK_VARIABLE: &str = "IDCT_RUNNER_LINK";

/// The most blocks in a request. Memory that no request reaches is never allocated.
pub const CAPACITY: usize = 1 << 16;

/// The stage, or the request, is done.
pub const DONE: u8 = 0;
/// Loading failed; the reason follows as text.
pub const UNLOADABLE: u8 = 1;
/// The symbol comes from another file, whose path follows.
pub const FOREIGN_SYMBOL: u8 = 2;

/// How the function is called.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum Signature {
    InPlace,
    OutOfPlace,
    Int32,
    Put,
    Add,
}

/// Where the function's buffers lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum Placement {
    /// This many bytes past a multiple of 64, with room on both sides. Pixels are never shifted.
    Shifted(u32),
    /// Directly after memory that cannot be touched.
    AfterFence,
    /// Directly before memory that cannot be touched.
    BeforeFence,
}

#[derive(Clone, Copy, Debug)]
#[repr(u32)]
pub enum Operation {
    /// Replaces each block with its samples.
    Transform,
    /// The same, and records what else each call changed.
    Inspect(Placement),
    /// Calls the function this often, on blocks drawn from the request, and records the time.
    Time { calls: u32 },
}

#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Request {
    pub operation: Operation,
    pub signature: Signature,
    pub blocks: u32,
}

/// What the host saw. Only integers: a plugin may have written anything here.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Observed {
    /// A bit for each of `SAVED_REGISTERS` that a call did not restore.
    pub clobbered: u64,
    /// `FLOAT_CONTROLS` before the first call.
    pub controls_after_loading: [u32; 3],
    /// `FLOAT_CONTROLS` after the first call that changed each, or else as before.
    pub controls_after_calls: [u32; 3],
    /// The first byte written outside the block, and outside a separate output: its offset from
    /// the start of that buffer, or 0 for none.
    pub stray_writes: [i32; 2],
    pub nanoseconds: u64,
}

#[repr(C)]
pub struct Exchange {
    pub request: Request,
    /// The block of the request that is being transformed.
    pub current: AtomicU64,
    pub observed: Observed,
    pub blocks: Blocks,
}

#[repr(C, align(64))]
pub struct Blocks(pub [[i32; 64]; CAPACITY]);
