//! What the runner and a host share. cbindgen writes `host/protocol.h` from this file.
//!
//! The host knows no signature. A request describes the buffers and the arguments of a call, and
//! carries the buffers' bytes for each of many calls. Every field is 32 bits in the host's order.

#![allow(dead_code, reason = "only the host uses some of the names")]

use bytemuck::{Pod, Zeroable};

pub const BUFFERS: usize = 3;
pub const PARAMETERS: usize = 4;
pub const CONTROLS: usize = 3;
pub const AREA_BYTES: usize = 1 << 21;
/// How many instructions of a call are stepped through. Each is slow in a virtual machine.
pub const MOST_STEPS: u32 = 512;

#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C)]
pub enum Operation {
    /// The bytes name a library, its function and perhaps its init function, or nothing.
    Load,
    Initialise,
    Call,
    /// Also looks for what else the calls changed.
    Inspect,
    /// Times `count` calls. After the calls' bytes comes one byte each, which picks its block.
    Time,
    /// Repeats the calls from two threads, and interrupts `count` of them.
    TwoThreads,
    /// Stops the process's very first call after about `count` instructions, while a second thread calls.
    FirstCall,
    /// Interrupts calls with no second thread, which shows what the interruptions alone do.
    Interrupt,
    /// The same, and overwrites the stack below the call, as a signal's handler does.
    InterruptOnStack,
    /// Exits as a program does, so that tools such as gcov write their files. There is no reply.
    End,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub enum Placement {
    #[default]
    Amid,
    /// Directly after memory that cannot be touched.
    AfterFence,
    BeforeFence,
    /// At an address of 32 bits, if the system has one free. It must be a host's first placement.
    Low,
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
    pub const UNLOADABLE: u32 = 1;
    pub const FOREIGN_SYMBOL: u32 = 2;
    /// This system, or a sanitizer, lets no call be interrupted.
    pub const UNSUPPORTED: u32 = 3;
    /// The plugin kept its calls from being interrupted.
    pub const UNINTERRUPTED: u32 = 4;
    pub const UNREPEATABLE: u32 = 5;
    pub const DISTURBED: u32 = 6;
    /// The returned bytes give a reason that is no fault of the plugin's function.
    pub const REFUSED: u32 = 7;
}

pub mod machine {
    pub const OTHER_MACHINE: u32 = 0;
    pub const X86_64: u32 = 1;
    pub const AARCH64: u32 = 2;
    pub const X86_64_WINDOWS: u32 = 3;
}

#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Buffer {
    pub rows: u32,
    pub row_bytes: u32,
    pub stride: i32,
    /// Bytes past a multiple of 64.
    pub shift: u32,
    pub flags: u32,
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Request {
    pub operation: u32,
    pub calls: u32,
    pub count: u32,
    pub sent_bytes: u32,
    pub placement: u32,
    /// 0, or what the adapter is asked for.
    pub adaptation: u32,
    /// Before each call, so many bytes of the free stack get the value of `stack_filling`.
    pub filled_bytes: u32,
    pub stack_filling: u32,
    pub parameters: [u32; PARAMETERS],
    /// What the function gets for STRIDE, in units of this many bytes.
    pub stride_unit: u32,
    pub buffers: [Buffer; BUFFERS],
    /// For each place in a block, the zigzag index of the coefficient there. The function gets it
    /// after its PARAMETERS, and the code around a statement of `--call` finds `last` with it.
    pub zigzag_indices: [u32; 64],
}

impl Request {
    pub fn new(operation: Operation) -> Self {
        Self { operation: operation as u32, ..Self::zeroed() }
    }
}

/// What some calls did to their caller.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Guards {
    pub machine: u32,
    /// A bit for each callee-saved register that was not restored, and then one for a write to the
    /// caller's frame.
    pub clobbered: u32,
    /// The first call that set such a bit.
    pub clobbering_call: u32,
    /// Whether a call returned with the upper halves of the AVX registers in use.
    pub lacks_vzeroupper: u32,
    pub controls_before: [u32; CONTROLS],
    /// After the first call that changed each.
    pub controls_after: [u32; CONTROLS],
    /// For each buffer, the offset of the first byte written outside it, or 0 for none.
    pub stray_writes: [i32; BUFFERS],
}

/// Only integers: a plugin may have written anything here.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Reply {
    pub status: u32,
    pub returned_bytes: u32,
    pub has_avx: u32,
    /// Whether a sanitizer has reserved terabytes of addresses, which an emulator cannot bear.
    pub has_shadow_memory: u32,
    pub guards: Guards,
    /// After FIRST_CALL: whether a later call took the same path as far as the interruption.
    pub is_first_call_usual: u32,
    pub seconds: u32,
    pub nanoseconds: u32,
}

/// Shared memory, so that the plugin's process holds no descriptor that it could disturb.
#[repr(C)]
pub struct Exchange {
    /// Counts of requests.
    pub asked: u32,
    pub answered: u32,
    /// The call in hand.
    pub current: u32,
    /// One more than the call, of this request, in which the plugin last forked.
    pub forked_in: u32,
    /// The runner's process number.
    pub runner: u32,
    pub request: Request,
    pub reply: Reply,
    /// Puts the two areas at the start of a cache line.
    pub padding: [u32; 11],
    pub sent: [u8; AREA_BYTES],
    pub returned: [u8; AREA_BYTES],
}

const _: () = assert!(std::mem::offset_of!(Exchange, sent).is_multiple_of(64));

/// Without shared memory, a relay greets the runner, reads each request and its bytes, and writes
/// news until it is ANSWERED, which the reply and its bytes follow.
pub const GREETING: u32 = 0x1dc7_a801;

pub mod event {
    pub const WORKING: u32 = 0;
    pub const ANSWERED: u32 = 1;
    pub const EXITED: u32 = 2;
    pub const KILLED: u32 = 3;
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct News {
    pub event: u32,
    /// The exit status, or the signal as x86 numbers it.
    pub code: u32,
    pub current: u32,
    pub forked_in: u32,
}
