//! What the compiler cannot know by itself.

/// Hides a constant from the compiler, which would otherwise split one shuffle into two, and
/// copy tables to the stack in a loop. Unlike `black_box`, this costs no instruction.
#[inline(always)]
pub(crate) fn opaque<T>(constant: &'static T) -> &'static T {
    // SAFETY: the pointer comes back unchanged.
    unsafe { &*opaque_pointer(constant) }
}

/// The same for a slice, whose length stays known.
#[inline(always)]
pub(crate) fn opaque_slice<T>(constants: &'static [T]) -> &'static [T] {
    // SAFETY: the pointer comes back unchanged.
    unsafe { core::slice::from_raw_parts(opaque_pointer(constants.as_ptr()), constants.len()) }
}

/// The same pointer, though the compiler cannot tell.
#[inline(always)]
pub(crate) fn opaque_pointer<T>(pointer: *const T) -> *const T {
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    let mut pointer = pointer;
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    // SAFETY: the assembly is empty.
    unsafe {
        core::arch::asm!("/* {0} */", inout(reg) pointer, options(pure, readonly, nostack, preserves_flags));
    }
    pointer
}

/// Marks the branch that calls it as rare.
#[cold]
pub(crate) fn cold() {}
