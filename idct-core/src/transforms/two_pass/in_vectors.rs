//! Both passes in vectors of any width, with no transpose: the loads, the tests and the stores.
//!
//! A condition in `const` keeps the other arm from being compiled at all, which saves minutes.

use core::marker::PhantomData;

use super::columns::{ColumnPass, Groups, PAIRS, groups, rows_of};
use super::rows::{RowPass, whole_rows, whole_rows_of_bytes};
use super::unbounded::Unbounded;
use super::{Kernel, Order, Overshoot, TwoPass};
use crate::simd::{Table, Vector, both, cold, opaque, opaque_pointer};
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

    /// `t`, saturated to words.
    #[inline(always)]
    unsafe fn first_pass(input: Input) -> Groups<[V; 2]> {
        let (kernel, tables) = (Self::KERNEL, Self::tables());
        // SAFETY: the caller vouches for the CPU and the memory.
        unsafe {
            if const { Self::KERNEL.has_columns_first() } {
                return tables.columns.run(
                    &kernel.first,
                    true,
                    Self::interleaved_rows(input),
                    #[inline(always)]
                    |upper, lower| both!(|h| upper[h].pack(lower[h])),
                );
            }
            let mut middle = [Self::first_row_pass(input, tables, 0); 4];
            for (group, middle) in middle.iter_mut().enumerate().take(groups::<V>()).skip(1) {
                *middle = Self::first_row_pass(input, tables, group);
            }
            middle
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
    fn second_pass(mut values: Groups<[V; 2]>) -> Groups<[V; 2]> {
        let (kernel, tables) = (Self::KERNEL, Self::tables());
        if const { Self::KERNEL.has_columns_first() } {
            for halves in &mut values[..groups::<V>()] {
                *halves = tables.rows.run_second(kernel, *halves);
            }
            return values;
        }
        let mut pairs = values;
        for (pair, [row, _]) in pairs.iter_mut().zip(PAIRS) {
            *pair = both!(|h| values[row / V::LANES][h].repeat_lane(row % V::LANES));
        }
        tables.columns.run(
            &kernel.second,
            kernel.second_rounding() != 0,
            pairs,
            #[inline(always)]
            |upper, lower| [upper[0].pack(upper[1]), lower[0].pack(lower[1])],
        )
    }

    #[inline(always)]
    pub(super) unsafe fn store<O: Output>(samples: Groups<[V; 2]>, output: O) {
        for (group, &samples) in samples[..groups::<V>()].iter().enumerate() {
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
                    whole_rows_of_bytes(samples).store_bytes(places);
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
    }

    #[inline(always)]
    fn is_unsafe(middle: &Groups<[V; 2]>) -> bool {
        let largest =
            const { &range(-Self::KERNEL.largest_safe_word(), Self::KERNEL.largest_safe_word()) };
        any_outside(middle, largest)
    }

    /// The second pass and the stores. The input must be as the first pass found it.
    #[inline(always)]
    unsafe fn finish<O: Output>(middle: Groups<[V; 2]>, input: Input, output: O) {
        let mut samples = Self::second_pass(middle);
        // SAFETY: the caller vouches for the CPU and the memory.
        unsafe {
            if const { !Self::KERNEL.never_overflows() } {
                return Self::store(samples, output);
            }
            if !O::IN_PLACE {
                // The test comes late, so that its wait overlaps the second pass.
                if Self::is_unsafe(&middle) {
                    cold();
                    return V::call::<Overshoot<V, K>, O>(input, output);
                }
            } else if any_outside(&samples, const { &range(-256, 255) }) {
                // A saturated value gives its row a sample to clip, so one test covers both.
                cold();
                if Self::is_unsafe(&middle) {
                    return V::call::<Overshoot<V, K>, O>(input, output);
                }
                for row in samples[..groups::<V>()].as_flattened_mut() {
                    *row = clipped(*row);
                }
            }
            Self::store(samples, output);
        }
    }
}

impl<V: Vector + Target, K: Kernel> Path for InVectors<V, K> {
    #[inline(always)]
    unsafe fn transform<O: Output>(input: Input, output: O) {
        // SAFETY: the caller vouches for the CPU and the memory.
        unsafe {
            let middle = Self::first_pass(input);
            if const { Self::KERNEL.dequantises && Self::KERNEL.never_overflows() }
                && has_large_product::<V>(input)
            {
                cold();
                return Portable::call::<Unbounded<K>, O>(input, output);
            }
            Self::finish(middle, input, output);
        }
    }

    /// Starts each block before it finishes the last, so that no pass waits for its input.
    #[inline(always)]
    unsafe fn batch(blocks: *mut i16, count: usize) {
        let Some(last) = count.checked_sub(1) else {
            return;
        };
        // SAFETY: the caller vouches for the CPU and the blocks, and each index is below `count`.
        unsafe {
            let block = |index: usize| blocks.add(64 * index);
            // Two blocks in vectors of one lane would not fit the registers.
            if const { V::LANES == 1 } {
                for block in (0..count).map(block) {
                    Self::transform(Input::of(block), InPlace(block));
                }
                return;
            }
            let mut middle = Self::first_pass(Input::of(blocks));
            for index in 0..last {
                let next = Self::first_pass(Input::of(block(index + 1)));
                Self::finish(middle, Input::of(block(index)), InPlace(block(index)));
                middle = next;
            }
            Self::finish(middle, Input::of(block(last)), InPlace(block(last)));
        }
    }
}

/// A row in each lane, from row `first` on. One wide load would wait for the caller's narrower
/// stores, so the compiler must not see that the rows are neighbours.
#[inline(always)]
unsafe fn load_rows<V: Vector>(block: *const i16, first: usize) -> V {
    let blocks = [block, opaque_pointer(block)];
    // SAFETY: the caller vouches for the CPU and the block.
    unsafe { V::load_lanes(|lane| blocks[lane % 2].add(8 * (first + lane))) }
}

/// Whether some coefficient times its quantiser lies outside -2^14..2^14, or a quantiser is too
/// large for a word.
#[inline(always)]
pub(super) unsafe fn has_large_product<V: Vector>(input: Input) -> bool {
    // SAFETY: the caller vouches for the CPU and the memory.
    unsafe {
        let mut signs = V::load(input.quantisers.cast());
        let mut large = load_rows::<V>(input.block, 0).multiply_q15(signs);
        for first in (V::LANES..8).step_by(V::LANES) {
            let quantisers = V::load(input.quantisers.add(8 * first).cast());
            large = large.or(load_rows::<V>(input.block, first).multiply_q15(quantisers));
            signs = signs.or(quantisers);
        }
        large.splat(-1).any_below(signs.not_and(large.is_zero()))
    }
}

/// A range for [`any_outside`]: an offset that makes words above it wrap below it, and its new start.
pub(super) const fn range(lowest: i16, highest: i16) -> [Table; 2] {
    [Table([i16::MAX - highest; 32]), Table([lowest + (i16::MAX - highest); 32])]
}

#[inline(always)]
pub(super) fn any_outside<V: Vector>(values: &Groups<[V; 2]>, range: &'static [Table; 2]) -> bool {
    let [offset, start] = opaque(range);
    let mut least = values[0][0];
    let offset = least.constant(offset);
    for (group, &[first, second]) in values[..groups::<V>()].iter().enumerate() {
        let both = first.add(offset).min(second.add(offset));
        least = if group == 0 { both } else { least.min(both) };
    }
    least.any_below(least.constant(start))
}
