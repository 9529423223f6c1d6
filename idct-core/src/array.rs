//! Builds constant tables.

use core::mem::MaybeUninit;

/// `core::array::from_fn`, at compile time. The compiler interprets it slowly, so each element is
/// computed only once.
macro_rules! array {
    (|$index:ident| $value:expr) => {{
        let (mut array, mut $index) = ($crate::array::Filling::new(), 0_usize);
        while $index < array.len() {
            array.0[$index] = core::mem::MaybeUninit::new($value);
            $index += 1;
        }
        #[allow(unused_unsafe, reason = "it may stand in an unsafe block")]
        // SAFETY: the loop has written every element.
        unsafe {
            array.filled()
        }
    }};
}

pub(crate) struct Filling<T, const N: usize>(pub(crate) [MaybeUninit<T>; N]);

impl<T: Copy, const N: usize> Filling<T, N> {
    pub(crate) const fn new() -> Self {
        Self([MaybeUninit::uninit(); N])
    }

    pub(crate) const fn len(&self) -> usize {
        N
    }

    /// # Safety
    /// Every element must have been written.
    pub(crate) const unsafe fn filled(self) -> [T; N] {
        // SAFETY: the two arrays have one layout, and the caller vouches for the elements.
        unsafe { self.0.as_ptr().cast::<[T; N]>().read() }
    }
}
