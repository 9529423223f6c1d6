//! The arithmetic of [`Overflow::Never`](super::Overflow) in vectors, where `t` outgrows a word.

use core::marker::PhantomData;

use super::columns::groups;
use super::in_vectors::{any_outside, range};
use super::unbounded::Unbounded;
use super::{InVectors, Kernel};
use crate::simd::{Vector, both, cold};
use crate::transforms::entry_points::{Input, Path, Portable, Target};
use crate::transforms::nine_bit::clipped;
use crate::transforms::output::Output;

/// Takes `t` as a high part and a low byte, and runs the second pass on each. Every coefficient
/// times its quantiser must fit a word.
pub(crate) struct Overshoot<V, K>(PhantomData<(V, K)>);

/// `t` must lie within this. A sum of the first pass that has wrapped does not.
pub(crate) const LIMIT: i32 = 1 << 18;

impl<V: Vector + Target, K: Kernel> Path for Overshoot<V, K> {
    #[inline(always)]
    unsafe fn transform<O: Output>(input: Input, output: O) {
        let (kernel, tables) = (const { &K::DEFINITION }, InVectors::<V, K>::tables());
        let parts = tables.columns.run(
            &kernel.first,
            true,
            // SAFETY: the caller vouches for the CPU and the memory.
            unsafe { InVectors::<V, K>::interleaved_rows(input) },
            #[inline(always)]
            |upper, lower| {
                let [byte, _] = upper[0].splat(255).zip::<1>(upper[0].splat(0));
                let high =
                    both!(|h| upper[h].shift_sums_right(8).pack(lower[h].shift_sums_right(8)));
                [high, both!(|h| upper[h].and(byte).pack(lower[h].and(byte)))]
            },
        );
        let mut samples = [parts[0][0], parts[1][0], parts[2][0], parts[3][0]];
        if any_outside(&samples, const { &range((-LIMIT >> 8) as i16, (LIMIT >> 8) as i16 - 1) }) {
            cold();
            // SAFETY: the caller vouches for the memory.
            return unsafe { Portable::call::<Unbounded<K>, O>(input, output) };
        }
        for (samples, [high, low]) in samples.iter_mut().zip(parts).take(groups::<V>()) {
            let high = tables.rows.second_sums(kernel, false, high);
            let low = tables.rows.second_sums(kernel, kernel.second_rounding() != 0, low);
            *samples = both!(|h| {
                let [even, odd] = both!(|parity| {
                    let sums = high[h][parity].add_sums(low[h][parity].shift_sums_right(8));
                    sums.shift_sums_right(kernel.second.shift - 8)
                });
                let [a, b] = even.zip::<2>(odd);
                if O::IN_PLACE { clipped(a.pack(b)) } else { a.pack(b) }
            });
        }
        // SAFETY: the caller vouches for the rows.
        unsafe { InVectors::<V, K>::store(samples, output) }
    }
}
