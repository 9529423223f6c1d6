//! Both passes in vectors of any width, with no transpose: the loads, the tests and the stores.
//!
//! A condition in `const` keeps the other arm from being compiled at all, which saves minutes.

use core::marker::PhantomData;

use super::columns::{ColumnPass, Groups, PAIRS, each_group, rows_of, shifted};
use super::ranges::{Range, has_large_product};
use super::rows::{RowPass, load_rows, samples, whole_rows, whole_rows_of_bytes};
use super::unbounded::Unbounded;
use super::{Kernel, Order, Overshoot, TwoPass};
use crate::simd::{Vector, both, cold, opaque};
use crate::transforms::entry_points::{Input, Path, Portable, Target};
use crate::transforms::nine_bit::clipped;
use crate::transforms::output::{InPlace, Output};

pub(crate) struct InVectors<V, K>(PhantomData<(V, K)>);

pub(super) struct Tables {
    pub(super) columns: ColumnPass,
    pub(super) rows: RowPass,
}

impl Tables {
    const fn new(kernel: &TwoPass, lanes: usize) -> Self {
        match kernel.order {
            Order::ColumnsFirst => Self {
                columns: ColumnPass::new(&kernel.first, array!(|u| kernel.first_rounding(u))),
                rows: RowPass::second(kernel, lanes),
            },
            _ => Self {
                columns: ColumnPass::new(&kernel.second, [kernel.second_rounding() as i32; 8]),
                rows: RowPass::first(kernel),
            },
        }
    }
}

impl<V: Vector + Target, K: Kernel> InVectors<V, K> {
    const KERNEL: &TwoPass = &K::DEFINITION;
    pub(super) const SAFE: &Range = &Range::up_to(K::DEFINITION.largest_safe_word(0));

    #[inline(always)]
    pub(super) fn tables() -> &'static Tables {
        opaque(const { &Tables::new(Self::KERNEL, V::LANES) })
    }

    /// Each of [`PAIRS`] of rows of `F`, interleaved, in every lane.
    #[inline(always)]
    pub(super) unsafe fn interleaved_rows(input: Input) -> [[V; 2]; 4] {
        // SAFETY: the caller vouches for the CPU and the memory.
        let [even, odd] = both!(|parity| both!(|pair| both!(|which| unsafe {
            let start = 8 * PAIRS[2 * parity + pair][which];
            let row = V::broadcast(input.block.add(start));
            match const { Self::KERNEL.dequantises } {
                true => row.multiply(V::broadcast(input.quantisers.add(start).cast())),
                false => row,
            }
        })));
        let even = both!(|pair| even[pair][0].zip::<1>(even[pair][1]));
        let odd = both!(|pair| odd[pair][0].zip::<1>(odd[pair][1]));
        [even[0], even[1], odd[0], odd[1]]
    }

    /// `t`, saturated to words. If the columns come first, also its sums for columns 0..4.
    #[inline(always)]
    unsafe fn first_pass(input: Input) -> [Groups<[V; 2]>; 2] {
        let (kernel, tables) = (Self::KERNEL, Self::tables());
        // SAFETY: the caller vouches for the CPU and the memory.
        unsafe {
            if const { !Self::KERNEL.has_columns_first() } {
                return [each_group!(V, |group| Self::first_row_pass(input, tables, group)); 2];
            }
            let parts = tables.columns.run(
                &kernel.first,
                true,
                Self::interleaved_rows(input),
                #[inline(always)]
                |sums| {
                    let [upper, lower] = shifted(sums, kernel.first.shift);
                    [both!(|h| upper[h].pack(lower[h])), [upper[0], lower[0]]]
                },
            );
            both!(|part| each_group!(V, |group| parts[group][part]))
        }
    }

    #[inline(always)]
    unsafe fn first_row_pass(input: Input, tables: &Tables, group: usize) -> [V; 2] {
        // SAFETY: the caller vouches for the CPU and the memory.
        let rows = both!(|half| unsafe {
            let first = group * V::LANES + 4 * half;
            let rows = load_rows::<V>(input.block, first);
            match const { Self::KERNEL.dequantises } {
                true => rows.multiply(V::load(input.quantisers.add(8 * first).cast())),
                false => rows,
            }
        });
        tables.rows.run_first(Self::KERNEL, group, rows)
    }

    /// The unclipped samples, in the order that [`Self::store`] takes.
    #[inline(always)]
    fn second_pass(values: Groups<[V; 2]>) -> Groups<[V; 2]> {
        let (kernel, tables) = (Self::KERNEL, Self::tables());
        if const { Self::KERNEL.has_columns_first() } {
            return each_group!(V, |group| {
                let rounding = tables.rows.second_rounding(kernel, values[group][0]);
                samples(
                    tables.rows.second_sums(kernel, rounding, values[group]),
                    kernel.second.shift,
                )
            });
        }
        let [[flat, curved], [low, high]] = both!(|parity| both!(|pair| {
            let row = PAIRS[2 * parity + pair][0];
            both!(|h| values[row / V::LANES][h].repeat_lane(row % V::LANES))
        }));
        tables.columns.run(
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
    unsafe fn store_unclipped<O: Output>(samples: Groups<[V; 2]>, output: O) {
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
                let places = |lane: usize| both!(|which| output.row(rows(lane)[which]));
                let bytes = whole_rows_of_bytes(samples);
                // With four lanes these kernels are short, and are bound by their loads.
                if V::LANES == 4 { bytes.store_bytes(places) } else { bytes.scatter_bytes(places) }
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

    /// The second pass and the stores for a block of a batch, which must still hold its input.
    #[inline(always)]
    unsafe fn finish(middle: Groups<[V; 2]>, block: *mut i16) {
        let samples = Self::second_pass(middle);
        // SAFETY: the caller vouches for the CPU and the block.
        unsafe {
            // A saturated value gives its row a sample to clip, so one test covers both.
            if const { Self::KERNEL.never_overflows() }
                && const { &Range::new(-256, 255) }.misses_any(samples)
            {
                cold();
                return V::call::<Self, _>(Input::of(block), InPlace(block));
            }
            Self::store_unclipped(samples, InPlace(block));
        }
    }
}

impl<V: Vector + Target, K: Kernel> Path for InVectors<V, K> {
    #[inline(always)]
    unsafe fn transform<O: Output>(input: Input, output: O) {
        // SAFETY: the caller vouches for the CPU and the memory.
        unsafe {
            let [middle, left] = Self::first_pass(input);
            if const { Self::KERNEL.dequantises && Self::KERNEL.never_overflows() }
                && has_large_product::<V>(input)
            {
                cold();
                return Portable::call::<Unbounded<K>, O>(input, output);
            }
            let samples =
                if const { Self::KERNEL.never_overflows() } && Self::SAFE.misses_any(middle) {
                    // With one lane, keeping `left` would cost the usual case its registers.
                    if const { V::LANES == 1 } {
                        cold();
                        return V::call::<Overshoot<V, K>, O>(input, output);
                    }
                    match Overshoot::<V, K>::of_means(middle, left) {
                        Some(samples) => samples,
                        None => return V::call::<Overshoot<V, K>, O>(input, output),
                    }
                } else {
                    Self::second_pass(middle)
                };
            Self::store(samples, output);
        }
    }

    /// Starts each block before it finishes the last, so that no pass waits for its input.
    #[inline(always)]
    unsafe fn batch(blocks: *mut i16, count: usize) {
        // SAFETY: the caller vouches for the CPU and the blocks, and each index is below `count`.
        unsafe {
            let block = |index: usize| blocks.add(64 * index);
            // Two blocks in vectors of one lane would not fit the registers.
            if const { V::LANES == 1 } {
                (0..count).for_each(|index| V::idct::<Self>(block(index)));
            } else if let Some(last) = count.checked_sub(1) {
                let [mut middle, _] = Self::first_pass(Input::of(blocks));
                for index in 0..last {
                    let [next, _] = Self::first_pass(Input::of(block(index + 1)));
                    Self::finish(middle, block(index));
                    middle = next;
                }
                Self::finish(middle, block(last));
            }
        }
    }
}
