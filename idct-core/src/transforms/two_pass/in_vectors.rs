//! Both passes in vectors of any width, with no transpose: the loads, the passes and the stores.
//!
//! A condition in `const` keeps the other arm from being compiled at all, which saves minutes.

use core::marker::PhantomData;
use core::mem::MaybeUninit;

use super::columns::{ColumnPass, ColumnTables, Groups, PAIRS, each_group, rows_of, shifted};
use super::guarded::{Guarded, is_extreme};
use super::rows::{
    LoneDcs, RowPass, RowTables, load_rows, samples, whole_rows, whole_rows_of_bytes,
};
use super::{Kernel, Order, TwoPass, lone_dc};
use crate::Block;
use crate::simd::{Table, Vector, both, opaque, opaque_slice, words};
use crate::transforms::entry_points::{EntryPoints, Input, InversePath};
use crate::transforms::nine_bit::clipped;
use crate::transforms::output::{InPlace, Output};

pub(crate) struct InVectors<V, K>(PhantomData<(V, K)>);

/// The tables of a kernel, for each word that its weights take. Each pass has a constant of its own,
/// so that the linker can merge equal ones. Vectors share them, since they take long to compute.
struct Tables<K>(PhantomData<K>);

macro_rules! for_each_word {
    ($kernel:expr, |$part:ident| $table:expr) => {
        match $kernel.first.has_long_weights() {
            true => &both!(|$part| $table),
            false => &[{
                let $part = 0;
                $table
            }],
        }
    };
}

impl<K: Kernel> Tables<K> {
    const COLUMNS: &[ColumnTables] =
        for_each_word!(K::DEFINITION, |part| ColumnTables::new(&K::DEFINITION, part));
    const ROWS: &[RowTables] = for_each_word!(K::DEFINITION, |part| match K::DEFINITION.order {
        Order::ColumnsFirst => RowTables::second(&K::DEFINITION, false),
        _ => RowTables::first(&K::DEFINITION, part),
    });
    const ROWS_OF_ONE_LANE: &[RowTables] = match K::DEFINITION.order {
        Order::ColumnsFirst => &[RowTables::second(&K::DEFINITION, true)],
        _ => Self::ROWS,
    };
}

impl<V: Vector + EntryPoints, K: Kernel> InVectors<V, K> {
    const KERNEL: &TwoPass = &K::DEFINITION;

    #[inline(always)]
    pub(super) fn columns() -> ColumnPass {
        ColumnPass(opaque_slice(Tables::<K>::COLUMNS))
    }

    #[inline(always)]
    pub(super) fn rows() -> RowPass {
        RowPass(opaque_slice(match V::LANES {
            1 => Tables::<K>::ROWS_OF_ONE_LANE,
            _ => Tables::<K>::ROWS,
        }))
    }

    /// Each of [`PAIRS`] of rows of `F`, interleaved, in every lane. The DC may be left out.
    #[inline(always)]
    pub(super) unsafe fn interleaved_rows<const WITH_DC: bool>(input: Input) -> [[V; 2]; 4] {
        // SAFETY: the caller vouches for the CPU and the memory.
        let [mut even, odd] = both!(|parity| both!(|pair| both!(|which| unsafe {
            let start = 8 * PAIRS[2 * parity + pair][which];
            let row = V::broadcast(input.block.add(start));
            match const { Self::KERNEL.dequantises } {
                true => row.multiply(V::broadcast(input.quantisers.add(start).cast())),
                false => row,
            }
        })));
        if !WITH_DC {
            const AC: Table = words!(|word| if word.is_multiple_of(8) { 0 } else { -1 });
            even[0][0] = even[0][0].and(even[0][0].constant(opaque(&AC)));
        }
        let even = both!(|pair| even[pair][0].zip::<1>(even[pair][1]));
        let odd = both!(|pair| odd[pair][0].zip::<1>(odd[pair][1]));
        [even[0], even[1], odd[0], odd[1]]
    }

    /// `t`, saturated to words, where the columns come first.
    #[inline(always)]
    pub(super) fn first_column_pass(rows: [[V; 2]; 4]) -> Groups<[V; 2]> {
        Self::columns().run(
            &Self::KERNEL.first,
            true,
            rows,
            #[inline(always)]
            |sums| {
                let [upper, lower] = shifted(sums, Self::KERNEL.first.shift);
                both!(|h| upper[h].pack(lower[h]))
            },
        )
    }

    /// `t`, saturated to words.
    #[inline(always)]
    pub(super) unsafe fn first_pass(input: Input) -> Groups<[V; 2]> {
        // SAFETY: the caller vouches for the CPU and the memory.
        unsafe {
            if const { Self::KERNEL.has_columns_first() } {
                return Self::first_column_pass(Self::interleaved_rows::<true>(input));
            }
            Self::first_row_pass(input, LoneDcs::Unknown)
        }
    }

    /// `t`, saturated to words, where the rows come first.
    #[inline(always)]
    pub(super) unsafe fn first_row_pass(input: Input, lone_dcs: LoneDcs) -> Groups<[V; 2]> {
        let pass = Self::rows();
        each_group!(V, |group| {
            // SAFETY: the caller vouches for the CPU and the memory.
            let rows = both!(|half| unsafe {
                let first = group * V::LANES + 4 * half;
                let rows = load_rows::<V>(input.block, first);
                match const { Self::KERNEL.dequantises } {
                    true => rows.multiply(V::load(input.quantisers.add(8 * first).cast())),
                    false => rows,
                }
            });
            pass.run_first(Self::KERNEL, group, rows, lone_dcs)
        })
    }

    /// The unclipped samples where the rows come second, from sums that begin at `start`.
    #[inline(always)]
    pub(super) fn second_row_pass(start: Option<V>, values: Groups<[V; 2]>) -> Groups<[V; 2]> {
        let (kernel, rows) = (Self::KERNEL, Self::rows());
        each_group!(V, |group| {
            samples(rows.second_sums(start, values[group]), kernel.second.shift)
        })
    }

    /// The unclipped samples, in the order that [`Self::store`] takes.
    #[inline(always)]
    pub(super) fn second_pass(values: Groups<[V; 2]>) -> Groups<[V; 2]> {
        let kernel = Self::KERNEL;
        if const { Self::KERNEL.has_columns_first() } {
            return Self::second_row_pass(
                Self::rows().second_rounding(kernel, values[0][0]),
                values,
            );
        }
        let [[flat, curved], [low, high]] = both!(|parity| both!(|pair| {
            let row = PAIRS[2 * parity + pair][0];
            both!(|h| values[row / V::LANES][h].repeat_lane(row % V::LANES))
        }));
        Self::columns().run(
            &kernel.second,
            kernel.second_rounding() != 0,
            [flat, curved, low, high],
            #[inline(always)]
            |sums| {
                let words = both!(|which| sums[which][0].crossed_high_words(sums[which][1]));
                both!(|which| words[which].shift_right(kernel.second.shift - 16))
            },
        )
    }

    #[inline(always)]
    pub(super) unsafe fn store<O: Output>(mut samples: Groups<[V; 2]>, output: O) {
        if const { O::IN_PLACE && Self::KERNEL.never_overflows() } {
            samples = each_group!(V, |group| both!(|h| clipped(samples[group][h])));
        }
        // SAFETY: the caller vouches for the rows.
        unsafe { Self::store_unclipped(samples, output) }
    }

    #[inline(always)]
    pub(super) unsafe fn store_unclipped<O: Output>(samples: Groups<[V; 2]>, output: O) {
        each_group!(V, |group| {
            // SAFETY: the caller vouches for the rows.
            unsafe { Self::store_group(samples[group], group, output) }
        });
    }

    #[inline(always)]
    unsafe fn store_group<O: Output>(samples: [V; 2], group: usize, output: O) {
        let rows = |lane: usize| rows_of::<V>(group, lane);
        // SAFETY: the caller vouches for the rows.
        unsafe {
            if const {
                Self::KERNEL.has_columns_first()
                    && Self::KERNEL.pixels.are_bytes()
                    && V::LANES > 1
                    && !O::IN_PLACE
                    && !O::ADDS
            } {
                // These kernels are short and bound by their loads, so they do not scatter.
                whole_rows_of_bytes(samples)
                    .store_bytes(|lane| both!(|which| output.row(rows(lane)[which])));
            } else {
                let samples = if const { Self::KERNEL.has_columns_first() } {
                    whole_rows(samples)
                } else {
                    samples
                };
                output.store_vectors::<V, K>(samples, rows);
            }
        }
    }

    /// Runs `P` into a block, and stores that. In a rare case all outputs can so share one copy of
    /// the passes, which keeps the library small.
    #[inline(always)]
    pub(super) unsafe fn through_block<P: InversePath, O: Output>(input: Input, output: O) {
        let mut block = MaybeUninit::<Block>::uninit();
        let samples = block.as_mut_ptr().cast::<i16>();
        // SAFETY: the caller vouches for the CPU and the memory, and the call fills the block.
        unsafe {
            V::call::<P, _>(input, InPlace(samples));
            each_group!(V, |group| {
                let rows = |lane: usize| rows_of::<V>(group, lane);
                let two = both!(|which| V::load_lanes(|lane| samples.add(8 * rows(lane)[which])));
                output.store_vectors::<V, K>(two, rows)
            });
        }
    }

    /// The second pass and the stores, in a block that must still hold its input.
    #[inline(always)]
    pub(super) unsafe fn finish(middle: Groups<[V; 2]>, block: *mut i16) {
        let samples = Self::second_pass(middle);
        // SAFETY: the caller vouches for the CPU and the block.
        unsafe {
            match const { Self::KERNEL.never_overflows() } {
                true => Guarded::<V, K>::store_if_sure(samples, block),
                false => Self::store_unclipped(samples, InPlace(block)),
            }
        }
    }

    /// Starts each block before it finishes the last, so that no pass waits for its input.
    #[inline(always)]
    unsafe fn pipeline(blocks: *mut i16, count: usize) {
        let Some(last) = count.checked_sub(1) else { return };
        // SAFETY: the caller vouches for the CPU and the blocks, and each index is below `count`.
        unsafe {
            let block = |index: usize| blocks.add(64 * index);
            let mut middle = Self::first_pass(Input::of(blocks));
            for index in 0..last {
                let next = Self::first_pass(Input::of(block(index + 1)));
                Self::finish(middle, block(index));
                middle = next;
            }
            Self::finish(middle, block(last));
        }
    }
}

impl<V: Vector + EntryPoints, K: Kernel> InversePath for InVectors<V, K> {
    #[inline(always)]
    unsafe fn transform<O: Output>(input: Input, output: O) {
        // SAFETY: the caller vouches for the CPU and the memory.
        unsafe {
            if const { V::LANES == 2 && !O::ADDS && Self::KERNEL.shortcut_shows_only_on_large_dcs() }
            {
                lone_dc::transform::<V, K, O>(input, output)
            } else if const { !Self::KERNEL.never_overflows() } {
                Self::store_unclipped(Self::second_pass(Self::first_pass(input)), output)
            } else if const { !O::IN_PLACE && (V::LANES == 4 || Self::KERNEL.dequantises) } {
                Guarded::<V, K>::transform(input, output)
            } else if is_extreme(input.block) {
                V::call::<Guarded<V, K>, O>(input, output)
            } else if const { O::IN_PLACE } {
                Self::finish(Self::first_pass(input), output.row(0).cast())
            } else {
                Guarded::<V, K>::with_dc_included(input, output)
            }
        }
    }

    #[inline(always)]
    unsafe fn batch(blocks: *mut i16, count: usize) {
        // SAFETY: the caller vouches for the CPU and the blocks, and each index is below `count`.
        unsafe {
            // Two blocks in vectors of one lane would not fit the registers.
            if const { V::LANES == 1 } {
                (0..count).for_each(|index| V::idct::<Self>(blocks.add(64 * index)));
            } else if const { Self::KERNEL.never_overflows() } {
                Guarded::<V, K>::batch_around(
                    blocks,
                    count,
                    #[inline(always)]
                    |blocks, count| Self::pipeline(blocks, count),
                );
            } else {
                Self::pipeline(blocks, count);
            }
        }
    }
}
