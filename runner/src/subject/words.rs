//! Converts between the runner's 32-bit values and a kernel's 16-bit ones.

use idct_core::conformance::vectorised;

/// Saturates. The words are given as bytes, since they may have any alignment.
#[inline]
pub fn narrow(values: &[i32], words: &mut [u8]) {
    vectorised(
        #[inline(always)]
        || {
            for (word, value) in words.as_chunks_mut().0.iter_mut().zip(values) {
                *word = ((*value).max(i16::MIN.into()).min(i16::MAX.into()) as i16).to_ne_bytes();
            }
        },
    );
}

#[inline]
pub fn widen(words: &[u8], values: &mut [i32]) {
    let pairs = values.iter_mut().zip(words.as_chunks().0);
    vectorised(
        #[inline(always)]
        || pairs.for_each(|(value, word)| *value = i16::from_ne_bytes(*word).into()),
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
