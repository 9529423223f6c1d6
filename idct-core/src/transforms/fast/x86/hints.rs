//! What the compiler cannot know by itself.

/// Hides a constant from the compiler, which would otherwise split one shuffle into two, and
/// copy tables to the stack in a loop. Unlike `black_box`, this costs no instruction.
#[inline(always)]
pub(super) fn opaque<T>(constant: &'static T) -> &'static T {
    let mut pointer = core::ptr::from_ref(constant);
    // SAFETY: the assembly is empty, so the pointer comes back unchanged.
    unsafe {
        core::arch::asm!("/* {0} */", inout(reg) pointer, options(pure, readonly, nostack, preserves_flags));
        &*pointer
    }
}

/// Marks the branch that calls it as rare.
#[cold]
pub(super) fn cold() {}
