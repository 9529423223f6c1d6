//! The entry points: the passes, the test that they lost nothing, and the stores.
//!
//! A block whose values between the passes do not fit 16 bits goes to the scalar path.

use super::hints::{cold, opaque};
use super::passes::{Groups, column_pass, groups, row_pass, upper_row};
use super::pixels::store_pixel_rows;
use super::vector::{Table, Vector};
use crate::transforms::fast::scalar;

/// Whether any word lies outside `LOW..=HIGH`. Words above the range are made to wrap below it.
#[inline(always)]
fn any_outside<V: Vector, const LOW: i16, const HIGH: i16>(values: &Groups<V>) -> bool {
    let [offset, limit] =
        opaque(const { &[Table([i16::MAX - HIGH; 16]), Table([LOW + (i16::MAX - HIGH); 16])] });
    let mut least = values[0][0];
    let offset = least.constant(offset);
    for (group, &[first, second]) in values[..groups::<V>()].iter().enumerate() {
        let first = first.add_words(offset);
        let both = first.min_words(second.add_words(offset));
        least = if group == 0 { both } else { least.min_words(both) };
    }
    least.any_word_below(least.constant(limit))
}

#[inline(always)]
fn may_have_saturated<V: Vector>(middle: &Groups<V>) -> bool {
    any_outside::<V, { i16::MIN + 1 }, { i16::MAX - 1 }>(middle)
}

#[inline(always)]
fn row_passes<V: Vector>(mut values: Groups<V>) -> Groups<V> {
    for rows in &mut values[..groups::<V>()] {
        *rows = row_pass(*rows);
    }
    values
}

#[inline(always)]
fn clip<V: Vector>(samples: V) -> V {
    let [low, high] = const { &[Table([-256; 16]), Table([255; 16])] };
    samples.max_words(samples.constant(low)).min_words(samples.constant(high))
}

/// # Safety
/// The CPU must support `V`, and `block` must point to 64 writable words.
#[inline(always)]
pub(super) unsafe fn idct<V: Vector>(block: *mut i16) {
    // SAFETY: the caller vouches for the CPU and the block.
    unsafe { finish(column_pass::<V>(block), block) }
}

/// Starts each block before it finishes the last, so that no pass waits for its input.
///
/// # Safety
/// The CPU must support `V`, and `blocks` must point to `count` writable blocks.
#[inline(always)]
pub(super) unsafe fn batch<V: Vector>(blocks: *mut i16, count: usize) {
    let Some(last) = count.checked_sub(1) else {
        return;
    };
    // SAFETY: the caller vouches for the CPU and the blocks.
    unsafe {
        // Two blocks in vectors of one lane would not fit the registers.
        if V::LANES == 1 {
            for index in 0..count {
                idct::<V>(blocks.add(64 * index));
            }
            return;
        }
        let mut middle = column_pass::<V>(blocks);
        for index in 0..last {
            let next = column_pass::<V>(blocks.add(64 * (index + 1)));
            finish(middle, blocks.add(64 * index));
            middle = next;
        }
        finish(middle, blocks.add(64 * last));
    }
}

/// The second pass, in place. `block` must still hold the coefficients.
#[inline(always)]
unsafe fn finish<V: Vector>(middle: Groups<V>, block: *mut i16) {
    // SAFETY: the caller vouches for the CPU and the block.
    unsafe {
        let mut samples = row_passes(middle);
        // A saturated value gives its row a sample that needs clipping, so one test covers both.
        if any_outside::<V, -256, 255>(&samples) {
            cold();
            // Doing the first pass again is cheaper than keeping its values in registers.
            if may_have_saturated(&column_pass::<V>(core::hint::black_box(block))) {
                return scalar::idct(block);
            }
            for row in samples[..groups::<V>()].as_flattened_mut() {
                *row = clip(*row);
            }
        }
        for (group, &samples) in samples[..groups::<V>()].iter().enumerate() {
            let [upper, lower] = V::unscramble(samples);
            let first = upper_row::<V>(group, 0);
            let last = upper_row::<V>(group, V::LANES - 1);
            if first <= last {
                upper.store(block.add(8 * first));
                lower.store_reversed(block.add(8 * (7 - last)));
            } else {
                upper.store_reversed(block.add(8 * last));
                lower.store(block.add(8 * (7 - first)));
            }
        }
    }
}

/// # Safety
/// The CPU must support `V`, `block` must point to 64 words, and 8 rows of 8 pixels, `stride`
/// apart from `dest` on, must be writable.
#[inline(always)]
pub(super) unsafe fn store<V: Vector, const ADD: bool>(
    dest: *mut u8,
    stride: isize,
    block: *mut i16,
) {
    // SAFETY: the caller vouches for the CPU, the block and the rows.
    unsafe {
        let middle = column_pass::<V>(block);
        // The test comes late, so that its wait overlaps the second pass.
        let samples = row_passes(middle);
        if may_have_saturated(&middle) {
            cold();
            return scalar::store::<ADD>(dest, stride, block);
        }
        for (group, &samples) in samples[..groups::<V>()].iter().enumerate() {
            let (mut upper_rows, mut lower_rows) = ([dest; 2], [dest; 2]);
            for lane in 0..V::LANES {
                let y = upper_row::<V>(group, lane) as isize;
                upper_rows[lane] = dest.offset(y * stride);
                lower_rows[lane] = dest.offset((7 - y) * stride);
            }
            let pixels = if ADD {
                let [upper, lower] = V::unscramble(samples);
                let upper = upper.add_words(V::load_pixels(upper_rows));
                upper.pack_pixels(lower.add_words(V::load_pixels(lower_rows)))
            } else {
                V::unscrambled_pixels(samples)
            };
            for lane in 0..V::LANES {
                store_pixel_rows([upper_rows[lane], lower_rows[lane]], pixels.lane(lane));
            }
        }
    }
}
