//! The arithmetic of [`Overflow::Never`](super::Overflow) in vectors, where `t` outgrows a word.

use core::marker::PhantomData;

use super::columns::{Groups, each_group, shifted};
use super::ranges::Range;
use super::rows::{samples, without_dc};
use super::unbounded::Unbounded;
use super::{InVectors, Kernel};
use crate::simd::{Vector, both, cold};
use crate::transforms::entry_points::{Input, Path, Portable, Target};
use crate::transforms::output::Output;

/// Without these bits, the `t` of any legal block fits a word, and that of a wrapped sum does not.
pub(crate) const LOW_BITS: u32 = 3;

/// Splits `t` into its low bits and the rest, and runs the second pass on each. Every coefficient
/// times its quantiser must fit a word.
pub(crate) struct Overshoot<V, K>(PhantomData<(V, K)>);

impl<V: Vector + Target, K: Kernel> Path for Overshoot<V, K> {
    #[inline(always)]
    unsafe fn transform<O: Output>(input: Input, output: O) {
        let (kernel, tables) = (const { &K::DEFINITION }, InVectors::<V, K>::tables());
        // SAFETY: the caller vouches for the CPU and the memory.
        let pairs = unsafe { InVectors::<V, K>::interleaved_rows(input) };
        let parts = tables.columns.run(
            &kernel.first,
            true,
            pairs,
            #[inline(always)]
            |sums| {
                let [upper, lower] = shifted(sums, kernel.first.shift);
                let [mask, _] = upper[0].splat((1 << LOW_BITS) - 1).zip::<1>(upper[0].splat(0));
                let high = both!(|h| upper[h]
                    .shift_sums_right(LOW_BITS)
                    .pack(lower[h].shift_sums_right(LOW_BITS)));
                [high, both!(|h| upper[h].and(mask).pack(lower[h].and(mask)))]
            },
        );
        if InVectors::<V, K>::SAFE.misses_any(each_group!(V, |group| parts[group][0])) {
            cold();
            // SAFETY: the caller vouches for the memory.
            return unsafe { Portable::call::<Unbounded<K>, O>(input, output) };
        }
        let samples = each_group!(V, |group| {
            let [high, low] = parts[group];
            let low =
                tables.rows.second_sums(kernel, tables.rows.second_rounding(kernel, low[0]), low);
            let high = tables.rows.second_sums(kernel, None, high);
            let sums =
                both!(|h| both!(|i| high[h][i].add_sums(low[h][i].shift_sums_right(LOW_BITS))));
            samples(sums, kernel.second.shift - LOW_BITS)
        });
        // SAFETY: the caller vouches for the rows.
        unsafe { InVectors::<V, K>::store(samples, output) }
    }
}

impl<V: Vector + Target, K: Kernel> Overshoot<V, K> {
    /// The usual overshoot is that of a bright or dark row's mean, in column 0 alone, and takes only
    /// a few steps more. `left` has the sums of columns 0..4, for the upper and the lower rows.
    #[inline(always)]
    pub(crate) fn of_means(middle: Groups<[V; 2]>, left: Groups<[V; 2]>) -> Option<Groups<[V; 2]>> {
        let (kernel, tables) = (const { &K::DEFINITION }, InVectors::<V, K>::tables());
        let means = each_group!(V, |group| left[group][0].select::<0>(left[group][1]));
        let halves = each_group!(V, |group| means[group].shift_sums_right(1));
        let others = each_group!(V, |group| [without_dc(middle[group][0]), middle[group][1]]);
        let extremes = each_group!(V, |group| {
            let ([left, right], halves) = (others[group], halves[group].pack(halves[group]));
            [left.min(right).min(halves), left.max(right).max(halves)]
        });
        if const { &Range::up_to(K::DEFINITION.largest_safe_word(1)) }.misses_any(extremes) {
            return None;
        }
        let proof = means[0];
        let [weight, _] = proof.splat(kernel.second.weight(0, 0) as i16).zip::<1>(proof.splat(0));
        Some(each_group!(V, |group| {
            let (half, rest) = (halves[group], means[group].sub_sums(halves[group]));
            let mut start = half.multiply_pairs(weight).add_products(rest, weight);
            if let Some(rounding) = tables.rows.second_rounding(kernel, start) {
                start = start.add_sums(rounding);
            }
            samples(
                tables.rows.second_sums(kernel, Some(start), others[group]),
                kernel.second.shift,
            )
        }))
    }
}
