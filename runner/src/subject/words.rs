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

#[inline]
pub fn are_equal(
    words: &[impl Into<i32> + Copy],
    seen: impl Fn(i32) -> i32,
    values: &[i32],
) -> bool {
    vectorised(
        #[inline(always)]
        || {
            let pairs = words.iter().zip(values);
            pairs.fold(0, |bits, (word, value)| bits | (seen((*word).into()) ^ value)) == 0
        },
    )
}
