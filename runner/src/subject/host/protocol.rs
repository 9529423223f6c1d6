//! The runner's side of `host/protocol.h`, which explains each field.

use std::sync::atomic::AtomicU32;

use bytemuck::{Pod, Zeroable};

pub const AREA_BYTES: usize = 1 << 21;
pub const GREETING: u32 = 0x1dc7_a801;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    Load,
    Initialise,
    Call,
    Inspect,
    Race,
    Time,
    Interrupt,
    InterruptOnStack,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Placement {
    #[default]
    Amid,
    /// Directly after memory that cannot be touched.
    AfterFence,
    BeforeFence,
}

/// The buffers, and what else a parameter can be.
pub mod slot {
    pub const BLOCK: usize = 0;
    pub const OUTPUT: usize = 1;
    pub const TABLE: usize = 2;
    pub const STRIDE: usize = 3;
    pub const UNUSED: usize = 4;
}

pub const IS_RETURNED: u32 = 1;
pub const IS_READ_ONLY: u32 = 2;

pub mod status {
    pub const DONE: u32 = 0;
    pub const FOREIGN_SYMBOL: u32 = 2;
    pub const UNREPEATABLE: u32 = 4;
    pub const DISTURBED: u32 = 5;
    pub const REFUSED: u32 = 6;
}

pub mod event {
    pub const WORKING: u32 = 0;
    pub const ANSWERED: u32 = 1;
    pub const EXITED: u32 = 2;
    pub const KILLED: u32 = 3;
}

#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Buffer {
    pub rows: u32,
    pub row_bytes: u32,
    pub stride: i32,
    pub shift: u32,
    pub flags: u32,
}

#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Request {
    pub operation: u32,
    pub calls: u32,
    pub count: u32,
    pub sent_bytes: u32,
    pub placement: u32,
    pub adaptation: u32,
    pub stack_filling: u32,
    pub parameters: [u32; 4],
    pub stride_unit: u32,
    pub buffers: [Buffer; 3],
}

/// Only integers: a plugin may have written anything here.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Reply {
    pub status: u32,
    pub returned_bytes: u32,
    pub machine: u32,
    pub clobbered: u32,
    pub lacks_vzeroupper: u32,
    pub controls_before: [u32; 3],
    pub controls_after: [u32; 3],
    pub stray_writes: [i32; 3],
    pub seconds: u32,
    pub nanoseconds: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct News {
    pub event: u32,
    pub code: u32,
    pub current: u32,
    pub forked_in: u32,
}

#[repr(C)]
pub struct Exchange {
    pub asked: AtomicU32,
    pub answered: AtomicU32,
    pub current: AtomicU32,
    pub forked_in: AtomicU32,
    pub runner: AtomicU32,
    pub request: Request,
    pub reply: Reply,
    pub sent: Area,
    pub returned: Area,
}

#[repr(C, align(64))]
pub struct Area(pub [u8; AREA_BYTES]);
