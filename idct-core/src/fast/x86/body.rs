//! Both passes as multiply-adds on pairs of words, with no transpose and nothing crossing a lane.
//!
//! A lane owns one of the rows 0..4 and its mirror image, from the first pass to the store. A
//! vector with fewer than four lanes takes the rows in several groups.
//!
//! Values between the passes are packed into words with saturation. A block in which that loses
//! anything goes to the scalar path.

use core::arch::x86_64::{_mm_storel_epi64, _mm_unpackhi_epi64};

use super::vector::{Vector, opaque};
use crate::fast::scalar;
use crate::fast::weights::{COLUMN_BITS, COLUMN_SHIFT, ROW_BITS, ROW_SHIFT, weight};

/// What is left of the last shift once the high word of a sum has been taken.
pub(super) const WORD_SHIFT: u32 = ROW_SHIFT - 16;

/// A saturated value between the passes gives its row a sample beyond this.
pub(in crate::fast) const UNSATURATED: i16 = 500;

/// Two vectors for each group. Only the first `groups()` entries count.
type Groups<V> = [[V; 2]; 4];

/// Words for up to four lanes.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Table([i16; 32]);

const fn groups<V: Vector>() -> usize {
    4 / V::LANES
}

/// The upper row that a lane owns. Groups that mirror each other hold rows y and 3 - y in the
/// same lane, because those share the products of their even halves.
const fn upper_row<V: Vector>(group: usize, lane: usize) -> usize {
    match (V::LANES, group) {
        (2, 1) => 3 - lane,
        _ => group + lane,
    }
}

const COLUMN_PAIRS: [[usize; 2]; 4] = [[0, 4], [2, 6], [1, 3], [5, 7]];

/// By group and pair of frequencies: the weights of the row that each lane owns.
const fn column_weights<V: Vector>() -> [[Table; 4]; 4] {
    let mut tables = [[Table([0; 32]); 4]; 4];
    let mut index = 0;
    while index < 4 * 4 * 32 {
        let (group, pair, word) = (index / 128, index / 32 % 4, index % 32);
        let row = upper_row::<V>(group, word / 8);
        tables[group][pair].0[word] = weight(COLUMN_BITS, COLUMN_PAIRS[pair][word % 2], row) as i16;
        index += 1;
    }
    tables
}

/// By parity and pair of frequencies: the weights of columns 0 and 2, or of columns 1 and 3.
const fn row_weights<V: Vector>() -> [[Table; 4]; 2] {
    let mut tables = [[Table([0; 32]); 4]; 2];
    let mut index = 0;
    while index < 2 * 4 * 32 {
        let (parity, pair, word) = (index / 128, index / 32 % 4, index % 32);
        let frequency = V::SPREAD_PAIRS[pair][word % 2];
        tables[parity][pair].0[word] = weight(ROW_BITS, frequency, parity + (word & 2)) as i16;
        index += 1;
    }
    tables
}

/// The rounding terms of the first pass, for columns 0..4 and 4..8. Column 0 also carries the
/// term of the second pass, which spreads it over the row at no cost.
const ROUNDING: [[i32; 4]; 2] = {
    let mut terms = [[1 << (COLUMN_SHIFT - 1); 4]; 2];
    terms[0][0] += 1 << (ROW_SHIFT - 1 - ROW_BITS + COLUMN_SHIFT);
    terms
};

/// The first pass. Each group gets columns 0..4 and 4..8, a lane holding its upper row first.
#[inline(always)]
unsafe fn column_pass<V: Vector>(block: *const i16) -> Groups<V> {
    let tables = opaque(const { &column_weights::<V>() });
    // SAFETY: the caller vouches for the CPU and the block; a table fills any vector.
    unsafe {
        let mut middle = [[V::broadcast(block); 2]; 4];
        for half in 0..2 {
            let mut pairs = [middle[0][0]; 4];
            for (pair, [first, second]) in pairs.iter_mut().zip(COLUMN_PAIRS) {
                let first = V::broadcast(block.add(8 * first));
                let second = V::broadcast(block.add(8 * second));
                *pair = match half {
                    0 => first.interleave_low(second),
                    _ => first.interleave_high(second),
                };
            }
            let rounding = V::broadcast(opaque(&ROUNDING)[half].as_ptr().cast());
            let mut evens = pairs;
            for group in 0..groups::<V>().div_ceil(2) {
                let weights = load::<V>(&tables[group]);
                let flat = rounding.add_dot(pairs[0], weights[0]);
                evens[groups::<V>() - 1 - group] = flat.subtract_sums(pairs[1].dot(weights[1]));
                evens[group] = match V::LANES {
                    4 => flat.add_dot(pairs[1], weights[1]),
                    _ => flat.add_sums(pairs[1].dot(weights[1])),
                };
            }
            for group in 0..groups::<V>() {
                let weights = load::<V>(&tables[group]);
                let odd = pairs[2].dot(weights[2]).add_dot(pairs[3], weights[3]);
                let upper = evens[group].add_sums(odd).descale_sums();
                let lower = evens[group].subtract_sums(odd).descale_sums();
                middle[group][half] = upper.pack_words(lower);
            }
        }
        middle
    }
}

/// The second pass on one group: the unclipped samples of its upper rows and of its lower rows.
#[inline(always)]
fn row_pass<V: Vector>([left, right]: [V; 2]) -> [V; 2] {
    let pairs = V::spread(left, right);
    let (mut sums, mut differences) = ([left; 2], [left; 2]);
    for (parity, tables) in opaque(const { &row_weights::<V>() }).iter().enumerate() {
        // SAFETY: holding a vector proves that the CPU supports it.
        let weights = unsafe { load::<V>(tables) };
        let even = pairs[0].dot(weights[0]).add_dot(pairs[1], weights[1]);
        let odd = pairs[2].dot(weights[2]).add_dot(pairs[3], weights[3]);
        sums[parity] = even.add_sums(odd);
        differences[parity] = even.subtract_sums(odd);
    }
    // Columns 0 1 2 3, and 6 7 4 5, of the upper row and then of the lower row.
    let front = sums[0].high_words(sums[1]).descale_words();
    let back = differences[1].high_words(differences[0]).descale_words();
    [
        front.select::<0b00_01_01_00>(back),
        front.select::<0b10_11_11_10>(back),
    ]
}

#[inline(always)]
unsafe fn load<V: Vector>(tables: &[Table; 4]) -> [V; 4] {
    let [a, b, c, d] = tables;
    // SAFETY: the caller vouches for the CPU, and a table fills any vector.
    unsafe {
        [
            V::load(a.0.as_ptr()),
            V::load(b.0.as_ptr()),
            V::load(c.0.as_ptr()),
            V::load(d.0.as_ptr()),
        ]
    }
}

/// Whether any word lies outside `low..=high`. Words above the range are made to wrap below it.
#[inline(always)]
fn any_outside<V: Vector>(values: &Groups<V>, low: i16, high: i16) -> bool {
    let offset = values[0][0].splat(i16::MAX - high);
    let mut least = offset.splat(i16::MAX);
    for [first, second] in &values[..groups::<V>()] {
        least = least.min_words(first.add_words(offset).min_words(second.add_words(offset)));
    }
    least.any_word_below(offset.splat(low + (i16::MAX - high)))
}

#[inline(always)]
fn may_have_saturated<V: Vector>(middle: &Groups<V>) -> bool {
    any_outside(middle, i16::MIN + 1, i16::MAX - 1)
}

/// # Safety
/// The CPU must support `V`, and `block` must point to 64 writable words.
#[inline(always)]
pub(super) unsafe fn idct<V: Vector>(block: *mut i16) {
    // SAFETY: the caller vouches for the CPU and the block.
    unsafe {
        let mut samples = column_pass::<V>(block);
        for rows in &mut samples[..groups::<V>()] {
            *rows = row_pass(*rows);
        }
        if any_outside(&samples, -256, 255) {
            if any_outside(&samples, -UNSATURATED, UNSATURATED) {
                return scalar::idct(block);
            }
            for row in samples[..groups::<V>()].as_flattened_mut() {
                *row = row.max_words(row.splat(-256)).min_words(row.splat(255));
            }
        }
        for (group, [upper, lower]) in samples[..groups::<V>()].iter().enumerate() {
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
        if may_have_saturated(&middle) {
            return scalar::store::<ADD>(dest, stride, block);
        }
        for (group, &halves) in middle[..groups::<V>()].iter().enumerate() {
            let (mut upper_rows, mut lower_rows) = ([dest; 4], [dest; 4]);
            for lane in 0..V::LANES {
                let y = upper_row::<V>(group, lane) as isize;
                upper_rows[lane] = dest.offset(y * stride);
                lower_rows[lane] = dest.offset((7 - y) * stride);
            }
            let [mut upper, mut lower] = row_pass(halves);
            if ADD {
                upper = upper.add_words(V::load_pixels(upper_rows));
                lower = lower.add_words(V::load_pixels(lower_rows));
            }
            let pixels = upper.pack_pixels(lower);
            for lane in 0..V::LANES {
                let both = pixels.lane(lane);
                _mm_storel_epi64(upper_rows[lane].cast(), both);
                _mm_storel_epi64(lower_rows[lane].cast(), _mm_unpackhi_epi64(both, both));
            }
        }
    }
}
