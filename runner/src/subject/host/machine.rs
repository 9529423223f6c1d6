//! The names of what `host/registers.h` looks at on each CPU.

use super::protocol::machine;

/// A floating-point control that a function must leave as it was.
pub struct FloatControl {
    pub name: &'static str,
    /// Its value in a new process.
    pub initial: u32,
    pub consequence: &'static str,
}

pub struct Machine {
    /// In the order of their bits in a reply.
    pub saved_registers: &'static [&'static str],
    pub float_controls: &'static [FloatControl],
}

const MXCSR: FloatControl = FloatControl {
    name: "MXCSR",
    initial: 0x1f80,
    consequence: "the caller's SSE rounding mode, denormal handling or traps change",
};
const X87_CONTROL: FloatControl = FloatControl {
    name: "the x87 control word",
    initial: 0x037f,
    consequence: "the caller's x87 rounding mode, precision or traps change",
};
const X87_TAGS: FloatControl = FloatControl {
    name: "the x87 tag word",
    initial: 0xffff,
    consequence: "an `emms` is missing after MMX code, so the caller's x87 arithmetic gives NaN",
};

const X86_64: Machine = Machine {
    saved_registers: &["rbx", "rbp", "r12", "r13", "r14", "r15", "the direction flag"],
    float_controls: &[MXCSR, X87_CONTROL, X87_TAGS],
};

#[rustfmt::skip]
const X86_64_WINDOWS: Machine = Machine {
    saved_registers: &[
        "rbx", "rbp", "rdi", "rsi", "r12", "r13", "r14", "r15", "xmm6", "xmm7", "xmm8", "xmm9",
        "xmm10", "xmm11", "xmm12", "xmm13", "xmm14", "xmm15", "the direction flag",
    ],
    float_controls: &[MXCSR, FloatControl { initial: 0x027f, ..X87_CONTROL }, X87_TAGS],
};

const AARCH64: Machine = Machine {
    saved_registers: &[
        "x19", "x20", "x21", "x22", "x23", "x24", "x25", "x26", "x27", "x28", "x29", "d8", "d9",
        "d10", "d11", "d12", "d13", "d14", "d15",
    ],
    float_controls: &[FloatControl {
        name: "FPCR",
        initial: 0,
        consequence: "the caller's rounding mode, denormal handling or traps change",
    }],
};

impl Machine {
    /// The one that a reply names, unless the host cannot look at its registers.
    pub fn numbered(number: u32) -> Option<&'static Self> {
        match number {
            machine::X86_64 => Some(&X86_64),
            machine::AARCH64 => Some(&AARCH64),
            machine::X86_64_WINDOWS => Some(&X86_64_WINDOWS),
            _ => None,
        }
    }
}
