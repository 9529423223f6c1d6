//! The arithmetic of [`Overflow::Never`](super::Overflow) in vectors, where `t` outgrows a word.

use core::marker::PhantomData;

use super::columns::{Groups, each_group, shifted};
use super::guarded::Guarded;
use super::rows::samples;
use super::unbounded::Unbounded;
use super::{InVectors, Kernel};
use crate::simd::{Vector, both, cold};
use crate::transforms::entry_points::{EntryPoints, Input, InversePath, Portable};
use crate::transforms::output::Output;

/// Without these bits, the `t` of any legal block fits a word, and that of a wrapped sum does not.
pub(crate) const LOW_BITS: u32 = 3;

/// Splits `t` into its low bits and the rest, and runs the second pass on each. Every coefficient
/// times its quantiser must fit a word.
pub(crate) struct Overshoot<V, K>(PhantomData<(V, K)>);

impl<V: Vector + EntryPoints, K: Kernel> InversePath for Overshoot<V, K> {
    #[inline(always)]
    unsafe fn transform<O: Output>(input: Input, output: O) {
        // SAFETY: the caller vouches for the CPU and the memory.
        unsafe {
            // A kernel that dequantises has only one output.
            match const { O::IN_PLACE || K::DEFINITION.dequantises } {
                true => Self::both_passes(input, output),
                false => InVectors::<V, K>::through_block::<Self, O>(input, output),
            }
        }
    }
}

impl<V: Vector + EntryPoints, K: Kernel> Overshoot<V, K> {
    /// The first pass. Each group has `t` without its low bits, and then those bits.
    #[inline(always)]
    pub(super) fn split_middle(pairs: [[V; 2]; 4]) -> Groups<[[V; 2]; 2]> {
        let first = const { &K::DEFINITION.first };
        InVectors::<V, K>::columns().run(
            first,
            true,
            pairs,
            #[inline(always)]
            |sums| {
                let [upper, lower] = shifted(sums, first.shift);
                let mask = upper[0].splat_sums((1 << LOW_BITS) - 1);
                let high = both!(|h| upper[h]
                    .shift_sums_right(LOW_BITS)
                    .pack(lower[h].shift_sums_right(LOW_BITS)));
                [high, both!(|h| upper[h].and(mask).pack(lower[h].and(mask)))]
            },
        )
    }

    #[inline(always)]
    unsafe fn both_passes<O: Output>(input: Input, output: O) {
        let (kernel, rows) = (const { &K::DEFINITION }, InVectors::<V, K>::rows());
        // SAFETY: the caller vouches for the CPU and the memory.
        let pairs = unsafe { InVectors::<V, K>::interleaved_rows::<true>(input) };
        let parts = Self::split_middle(pairs);
        if Guarded::<V, K>::SAFE.misses_any(each_group!(V, |group| parts[group][0])) {
            cold();
            // SAFETY: the caller vouches for the memory.
            return unsafe { Portable::call::<Unbounded<K>, O>(input, output) };
        }
        let samples = each_group!(V, |group| {
            let [high, low] = parts[group];
            let low = rows.second_sums(rows.second_rounding(kernel, low[0]), low);
            let high = rows.second_sums(None, high);
            let sums =
                both!(|h| both!(|i| high[h][i].add_sums(low[h][i].shift_sums_right(LOW_BITS))));
            samples(sums, kernel.second.shift - LOW_BITS)
        });
        // SAFETY: the caller vouches for the rows.
        unsafe { InVectors::<V, K>::store(samples, output) }
    }
}
