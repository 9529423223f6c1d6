//! The arithmetic of [`Overflow::Never`](super::Overflow) in vectors, while `t` fits a word.
//!
//! What usually fills that word is the DC of a very bright or dark block. Its share of `t` is a
//! whole number, so it can skip the first pass and join the sums of the second. No bit changes.

use core::marker::PhantomData;

use super::columns::{Groups, each_group};
use super::overshoot::Overshoot;
use super::ranges::{Range, has_large_product};
use super::unbounded::Unbounded;
use super::{InVectors, Kernel, TwoPass};
use crate::simd::{Vector, both, cold, opaque_pointer};
use crate::transforms::entry_points::{EntryPoints, Input, InversePath, Portable};
use crate::transforms::nine_bit::clipped;
use crate::transforms::output::{InPlace, Output};

/// Takes the DC apart, and leaves to slower paths the blocks that are too large even so.
pub(crate) struct Guarded<V, K>(PhantomData<(V, K)>);

/// Whether a block's mean is within 16 of the ends of 9 bits. Such a block is likely to fail the
/// test on its samples, and this one is decided far sooner.
#[inline(always)]
pub(crate) unsafe fn is_extreme(block: *const i16) -> bool {
    // SAFETY: the caller vouches for the block.
    !(-240 * 8..240 * 8).contains(&unsafe { block.read() })
}

/// What the second pass adds to its sums if the first leaves out the DC, unless that is too large.
#[inline(always)]
pub(crate) unsafe fn start_from_dc(kernel: &TwoPass, block: *const i16) -> Option<i32> {
    // SAFETY: the caller vouches for the block.
    let dc = i32::from(unsafe { block.read() });
    let is_legal = (-TwoPass::LARGEST_DC..=TwoPass::LARGEST_DC).contains(&dc);
    is_legal.then(|| dc * kernel.dc_weight() + kernel.second_rounding() as i32)
}

impl<V: Vector + EntryPoints, K: Kernel> InversePath for Guarded<V, K> {
    #[inline(always)]
    unsafe fn transform<O: Output>(input: Input, output: O) {
        // SAFETY: the caller vouches for the CPU and the memory.
        unsafe {
            // JPEG shifts its level, which leaves its DC half the range.
            let samples = if const { K::DEFINITION.dequantises } {
                let middle = InVectors::<V, K>::first_pass(input);
                if has_large_product::<V, true>(input) {
                    cold();
                    return Portable::call::<Unbounded<K>, O>(input, output);
                }
                match Self::SAFE.misses_any(middle) {
                    true => None,
                    false => Some(InVectors::<V, K>::second_pass(middle)),
                }
            } else {
                Self::with_dc_apart(input)
            };
            match samples {
                Some(samples) => InVectors::<V, K>::store(samples, output),
                None => {
                    cold();
                    V::call::<Overshoot<V, K>, O>(input, output)
                }
            }
        }
    }
}

impl<V: Vector + EntryPoints, K: Kernel> Guarded<V, K> {
    pub(super) const SAFE: &Range = &Range::up_to(K::DEFINITION.largest_safe_word(0));

    #[inline(always)]
    unsafe fn with_dc_apart(input: Input) -> Option<Groups<[V; 2]>> {
        let safe = const { &Range::up_to(K::DEFINITION.largest_safe_word(TwoPass::LARGEST_DC)) };
        // SAFETY: the caller vouches for the CPU and the block.
        let (start, rows) = unsafe {
            let start = start_from_dc(const { &K::DEFINITION }, input.block)?;
            (start, InVectors::<V, K>::interleaved_rows::<false>(input))
        };
        let middle = InVectors::<V, K>::first_column_pass(rows);
        if safe.misses_any(middle) {
            return None;
        }
        Some(InVectors::<V, K>::second_row_pass(Some(middle[0][0].splat_sums(start)), middle))
    }

    /// Two plain passes to pixels, which spares a usual block the cost of taking its DC apart.
    #[inline(always)]
    pub(super) unsafe fn with_dc_included<O: Output>(input: Input, output: O) {
        // SAFETY: the caller vouches for the CPU and the memory.
        unsafe {
            let middle = InVectors::<V, K>::first_pass(input);
            // The test waits for the whole first pass, so it is quicker behind the second.
            let samples = InVectors::<V, K>::second_pass(middle);
            if Self::SAFE.misses_any(middle) {
                cold();
                return V::call::<Self, O>(input, output);
            }
            InVectors::<V, K>::store(samples, output)
        }
    }

    /// Stores the samples of two plain passes in the block that holds their input. A saturated `t`
    /// gives its row a sample to clip, so one test covers both.
    #[inline(always)]
    pub(super) unsafe fn store_if_sure(mut samples: Groups<[V; 2]>, block: *mut i16) {
        // SAFETY: the caller vouches for the CPU and the block.
        unsafe {
            if const { &Range::new(-256, 255) }.misses_any(samples) {
                cold();
                // Doing the first pass again is cheaper than keeping its values in registers.
                let middle = InVectors::<V, K>::first_pass(Input::of(opaque_pointer(block)));
                if Self::SAFE.misses_any(middle) {
                    return V::call::<Self, _>(Input::of(block), InPlace(block));
                }
                samples = each_group!(V, |group| both!(|h| clipped(samples[group][h])));
            }
            // In the rare branch the stores would not be inlined, and every call would need a frame.
            InVectors::<V, K>::store_unclipped(samples, InPlace(block))
        }
    }

    /// Gives `usual` up to 64 blocks at a time. Extreme blocks come in runs, and would each make it
    /// start again, so where the first is one, this path takes them all.
    #[inline(always)]
    pub(crate) unsafe fn batch_around(
        blocks: *mut i16,
        count: usize,
        usual: impl Fn(*mut i16, usize),
    ) {
        for first in (0..count).step_by(64) {
            // SAFETY: the caller vouches for the CPU and the blocks, and each index is below `count`.
            unsafe {
                let (blocks, count) = (blocks.add(64 * first), (count - first).min(64));
                if !is_extreme(blocks) {
                    usual(blocks, count);
                    continue;
                }
                for block in (0..count).map(|index| blocks.add(64 * index)) {
                    V::call::<Self, _>(Input::of(block), InPlace(block));
                }
            }
        }
    }
}
