//! Converts between the runner's 32-bit values and a kernel's 16-bit ones.

use idct_core::conformance::vectorised;

/// Saturates.
#[inline]
pub fn narrow(values: &[i32], words: &mut [i16]) {
    vectorised(
        #[inline(always)]
        || {
            for (word, value) in words.iter_mut().zip(values) {
                *word = (*value).max(i16::MIN.into()).min(i16::MAX.into()) as i16;
            }
        },
    );
}

#[inline]
pub fn widen(words: &[i16], values: &mut [i32]) {
    vectorised(
        #[inline(always)]
        || values.iter_mut().zip(words).for_each(|(value, word)| *value = (*word).into()),
    );
}
