//! The usual case on x86. NEON has it among its own passes.

use core::marker::PhantomData;

use super::wide::store;
use super::{InLongs, WithWideMiddle, start_from_dc};
use crate::simd::{Vector, cold};
use crate::transforms::entry_points::{EntryPoints, Input, InversePath, Portable};
use crate::transforms::output::Output;
use crate::transforms::two_pass::ranges::{Range, has_large_product};
use crate::transforms::two_pass::{InVectors, Kernel};

/// The path for a `t` that fits a word without the DC. It leaves other blocks to slower paths.
pub(crate) struct WithNarrowMiddle<V, K>(PhantomData<(V, K)>);

impl<V: Vector + EntryPoints, K: Kernel> InversePath for WithNarrowMiddle<V, K> {
    #[inline(always)]
    unsafe fn transform<O: Output>(input: Input, output: O) {
        // SAFETY: the caller vouches for the CPU and the memory.
        unsafe {
            let rows = InVectors::<V, K>::interleaved_rows::<false>(input);
            let middle = InVectors::<V, K>::first_column_pass(rows);
            if has_large_product::<V, false>(input) {
                cold();
                return Portable::call::<InLongs<K>, O>(input, output);
            }
            if const { &Range::up_to(i16::MAX - 1) }.misses_any(middle) {
                cold();
                // With one lane, that path would be large for so rare a case.
                return match const { V::LANES > 1 } {
                    true => V::call::<WithWideMiddle<V, K>, O>(input, output),
                    false => Portable::call::<InLongs<K>, O>(input, output),
                };
            }
            let start = middle[0][0].splat_sums(start_from_dc(const { &K::DEFINITION }, input));
            store::<V, K, O>(InVectors::<V, K>::second_row_pass(Some(start), middle), output)
        }
    }
}
