//! Calls a function that may not keep to the calling convention.

/// Any of the signatures; arguments that it does not take are ignored.
pub type Function = unsafe extern "C" fn(usize, usize, usize);

/// A floating-point control that a function must leave as it was.
pub struct FloatControl {
    pub name: &'static str,
    /// Its value in a new process.
    pub initial: u32,
    pub consequence: &'static str,
}

pub use arch::{FLOAT_CONTROLS, SAVED_REGISTERS, call, float_controls};

#[cfg(target_arch = "x86_64")]
mod arch {
    use std::arch::{asm, naked_asm};

    use super::{FloatControl, Function};

    pub const SAVED_REGISTERS: &[&str] =
        &["rbx", "rbp", "r12", "r13", "r14", "r15", "the direction flag"];

    pub const FLOAT_CONTROLS: &[FloatControl] = &[
        FloatControl {
            name: "MXCSR",
            initial: 0x1f80,
            consequence: "the caller's SSE rounding mode, denormal handling or traps change",
        },
        FloatControl {
            name: "the x87 control word",
            initial: 0x037f,
            consequence: "the caller's x87 rounding mode, precision or traps change",
        },
        FloatControl {
            name: "the x87 tag word",
            initial: 0xffff,
            consequence: "an `emms` is missing after MMX code, so the caller's x87 arithmetic gives NaN",
        },
    ];

    /// Returns a bit for each of `SAVED_REGISTERS` that `function` changed, and restores them.
    #[unsafe(naked)]
    pub unsafe extern "C" fn call(a: usize, b: usize, c: usize, function: Function) -> u64 {
        naked_asm!(
            ".irp register, rbx, rbp, r12, r13, r14, r15",
            "push \\register",
            ".endr",
            "push rax",
            "movabs rax, {canary}",
            ".irp register, rbx, rbp, r12, r13, r14, r15",
            "inc rax",
            "mov \\register, rax",
            ".endr",
            "call rcx",
            "pushfq",
            "pop rax",
            "shr eax, 10",
            "and eax, 1",
            "jz 2f",
            "cld",
            "2:",
            "movabs rcx, {canary} + 6",
            ".irp register, r15, r14, r13, r12, rbp, rbx",
            "xor \\register, rcx",
            "neg \\register",
            "adc eax, eax",
            "dec rcx",
            ".endr",
            "pop rcx",
            ".irp register, r15, r14, r13, r12, rbp, rbx",
            "pop \\register",
            ".endr",
            "ret",
            canary = const 0x5a3c_96e1_7b48_d200u64,
        )
    }

    pub fn float_controls() -> [u32; 3] {
        let (mut mxcsr, mut environment) = (0u32, [0u32; 7]);
        // SAFETY: each store fits its buffer. `fnstenv` masks the traps, so `fldcw` restores them.
        unsafe {
            asm!(
                "stmxcsr [{0}]",
                "fnstenv [{1}]",
                "fldcw [{1}]",
                in(reg) &mut mxcsr,
                in(reg) &mut environment,
            );
        }
        // The low six bits of MXCSR are status flags, which any arithmetic may set.
        [mxcsr & !0x3f, environment[0] & 0xffff, environment[2] & 0xffff]
    }
}

#[cfg(target_arch = "aarch64")]
mod arch {
    use std::arch::{asm, naked_asm};

    use super::{FloatControl, Function};

    pub const SAVED_REGISTERS: &[&str] = &[
        "x19", "x20", "x21", "x22", "x23", "x24", "x25", "x26", "x27", "x28", "x29", "d8", "d9",
        "d10", "d11", "d12", "d13", "d14", "d15",
    ];

    pub const FLOAT_CONTROLS: &[FloatControl] = &[FloatControl {
        name: "FPCR",
        initial: 0,
        consequence: "the caller's rounding mode, denormal handling or traps change",
    }];

    /// Returns a bit for each of `SAVED_REGISTERS` that `function` changed, and restores them.
    #[unsafe(naked)]
    pub unsafe extern "C" fn call(a: usize, b: usize, c: usize, function: Function) -> u64 {
        naked_asm!(
            "str x30, [sp, #-16]!",
            "mov x9, #{canary}",
            ".irp register, x19, x20, x21, x22, x23, x24, x25, x26, x27, x28, x29",
            "str \\register, [sp, #-16]!",
            "add x9, x9, #1",
            "mov \\register, x9",
            ".endr",
            ".irp register, d8, d9, d10, d11, d12, d13, d14, d15",
            "str \\register, [sp, #-16]!",
            "add x9, x9, #1",
            "fmov \\register, x9",
            ".endr",
            "blr x3",
            "mov x0, #0",
            "mov x9, #{canary}",
            "add x9, x9, #19",
            ".irp register, d15, d14, d13, d12, d11, d10, d9, d8",
            "fmov x10, \\register",
            "cmp x10, x9",
            "lsl x0, x0, #1",
            "cinc x0, x0, ne",
            "sub x9, x9, #1",
            "ldr \\register, [sp], #16",
            ".endr",
            ".irp register, x29, x28, x27, x26, x25, x24, x23, x22, x21, x20, x19",
            "cmp \\register, x9",
            "lsl x0, x0, #1",
            "cinc x0, x0, ne",
            "sub x9, x9, #1",
            "ldr \\register, [sp], #16",
            ".endr",
            "ldr x30, [sp], #16",
            "ret",
            canary = const 0x5a3c_0000_0000_0000u64,
        )
    }

    pub fn float_controls() -> [u32; 3] {
        let fpcr: u64;
        // SAFETY: any program may read FPCR.
        unsafe { asm!("mrs {}, fpcr", out(reg) fpcr) };
        [fpcr as u32, 0, 0]
    }
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod arch {
    use super::{FloatControl, Function};

    pub const SAVED_REGISTERS: &[&str] = &[];
    pub const FLOAT_CONTROLS: &[FloatControl] = &[];

    pub unsafe fn call(a: usize, b: usize, c: usize, function: Function) -> u64 {
        // SAFETY: the caller vouches for the function.
        unsafe { function(a, b, c) };
        0
    }

    pub fn float_controls() -> [u32; 3] {
        [0; 3]
    }
}

#[cfg(all(test, any(target_arch = "x86_64", target_arch = "aarch64")))]
mod tests {
    use super::*;

    extern "C" fn careful(sum: usize, b: usize, c: usize) {
        // SAFETY: the test passes the address of a `usize`.
        unsafe { *(sum as *mut usize) = b + 2 * c };
    }

    #[unsafe(naked)]
    unsafe extern "C" fn careless(_: usize, _: usize, _: usize) {
        #[cfg(target_arch = "x86_64")]
        std::arch::naked_asm!("xor ebx, ebx", "xor r14d, r14d", "std", "ret");
        #[cfg(target_arch = "aarch64")]
        std::arch::naked_asm!("mov x20, #0", "fmov d14, xzr", "ret");
    }

    #[test]
    fn passes_arguments_and_names_what_was_not_restored() {
        let mut sum = 0usize;
        // SAFETY: `careful` gets a valid address, and `call` undoes what `careless` does.
        let (clean, clobbered) =
            unsafe { (call(&raw mut sum as usize, 1, 3, careful), call(0, 0, 0, careless)) };
        assert_eq!((clean, sum), (0, 7));
        let names = SAVED_REGISTERS.iter().enumerate().filter(|(bit, _)| clobbered >> bit & 1 == 1);
        let expected: &[&str] = if cfg!(target_arch = "x86_64") {
            &["rbx", "r14", "the direction flag"]
        } else {
            &["x20", "d14"]
        };
        assert!(names.map(|(_, name)| name).eq(expected));
    }

    #[test]
    fn a_new_process_has_the_initial_controls() {
        assert!(
            FLOAT_CONTROLS
                .iter()
                .zip(float_controls())
                .all(|(control, value)| control.initial == value)
        );
    }
}
