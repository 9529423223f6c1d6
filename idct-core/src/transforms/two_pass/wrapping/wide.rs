//! A `t` that outgrows a word, in vectors of any width.

use core::marker::PhantomData;

use super::start_from_dc;
use crate::simd::{Vector, both};
use crate::transforms::entry_points::{EntryPoints, Input, InversePath};
use crate::transforms::output::Output;
use crate::transforms::two_pass::columns::{Groups, each_group};
use crate::transforms::two_pass::overshoot::{LOW_BITS, Overshoot};
use crate::transforms::two_pass::rows::samples;
use crate::transforms::two_pass::{InVectors, Kernel};

/// Runs the second pass on the low bits of `t`, and again on the rest. Each AC coefficient times its
/// quantiser must lie in -2^14..2^14.
pub(crate) struct WithWideMiddle<V, K>(PhantomData<(V, K)>);

impl<V: Vector + EntryPoints, K: Kernel> InversePath for WithWideMiddle<V, K> {
    #[inline(always)]
    unsafe fn transform<O: Output>(input: Input, output: O) {
        let (kernel, rows) = (const { &K::DEFINITION }, InVectors::<V, K>::rows());
        // SAFETY: the caller vouches for the CPU and the memory.
        unsafe {
            let parts = Overshoot::<V, K>::split_middle(
                InVectors::<V, K>::interleaved_rows::<false>(input),
            );
            let start = parts[0][0][0].splat_sums(start_from_dc(kernel, input));
            let samples = each_group!(V, |group| {
                let high = rows.second_sums(None, parts[group][0]);
                let low = rows.second_sums(Some(start), parts[group][1]);
                let sums =
                    both!(|h| both!(|i| high[h][i].shift_sums_left(LOW_BITS).add_sums(low[h][i])));
                samples(sums, kernel.second.shift)
            });
            store::<V, K, O>(samples, output)
        }
    }
}

#[inline(always)]
pub(super) unsafe fn store<V: Vector + EntryPoints, K: Kernel, O: Output>(
    samples: Groups<[V; 2]>,
    output: O,
) {
    let level = samples[0][0].splat(K::DEFINITION.level);
    let shifted = each_group!(V, |group| both!(|h| samples[group][h].add(level)));
    // SAFETY: the caller vouches for the rows.
    unsafe { InVectors::<V, K>::store_unclipped(shifted, output) }
}
