//! One block at a time. Lane y owns rows y and 7 - y from the loads to the stores.
//!
//! Delay limits a single block more than the number of instructions does, so the passes cross no
//! lane. The loads are narrow, because a wide one would wait for the caller's stores.

use super::Zmm;
use super::instructions::*;
use super::steps::{Halves, HighWords, LowWords};
use super::tables::{FREQUENCY_PAIRS, rounding, row_weights};
use crate::simd::x86::load_halves;
use crate::simd::{Table, Vector, both, cold, fetch, opaque, words};
use crate::transforms::entry_points::{EntryPoints, Input};
use crate::transforms::fast::{COLUMNS, Fast};
use crate::transforms::output::{InPlace, Output};
use crate::transforms::two_pass::guarded::{Guarded, is_extreme, start_from_dc};
use crate::transforms::two_pass::{Kernel, Overshoot};

struct Tables {
    column_weights: [Table; 4],
    /// The first of those, for columns 0..4 with the DC left out.
    without_dc: Table,
    rounding: [Table; 2],
    /// From four columns of two rows, the even or the odd ones of each row, twice.
    spread: [Table; 2],
    row_weights: [[Table; 4]; 2],
    /// From the samples, rows 4..8.
    lower_rows: Table,
    /// From two rows of pixels, columns 0..4 or 4..8 as words.
    widen: [Table; 2],
    /// From the pixels of columns 0..4 and 4..8, one row and then the other.
    whole_rows: Table,
}

const TABLES: Tables = Tables {
    column_weights: array!(|pair| words!(|word| {
        COLUMNS.weight(FREQUENCY_PAIRS[pair][word % 2], word / 8)
    })),
    without_dc: words!(|word| match word % 8 {
        0 => 0,
        _ => COLUMNS.weight(FREQUENCY_PAIRS[0][word % 2], word / 8),
    }),
    rounding: array!(|half| rounding(4 * half, 4)),
    spread: array!(|parity| words!(|word| fetch((word & 4) + word % 2 * 2 + parity))),
    row_weights: row_weights([[0, 2], [4, 6], [1, 3], [5, 7]]),
    lower_rows: words!(|word| 32 * (word / 4 % 2) + 8 * (3 - word / 8) + 4 + word % 4),
    widen: array!(|half| words!(|word| 0x8000 + 2 * (word & 4) + 4 * half + word % 4)),
    whole_rows: words!(|word| fetch([0, 1, 4, 5, 2, 3, 6, 7][word % 8])),
};

/// Two rows of coefficients in every lane, interleaved, for columns 0..4 and 4..8.
#[inline(always)]
unsafe fn interleaved(block: *const i16, pair: usize) -> [Zmm; 2] {
    // SAFETY: the caller vouches for the CPU and the block.
    unsafe {
        let [first, second] = FREQUENCY_PAIRS[pair];
        Zmm::broadcast(block.add(8 * first)).zip::<1>(Zmm::broadcast(block.add(8 * second)))
    }
}

/// The sets of the result are columns 0..4 and 4..8. `left_flat` weighs rows 0 and 4 in the first.
#[inline(always)]
unsafe fn column_pass(block: *const i16, tables: &Tables, left_flat: &Table) -> Halves {
    // SAFETY: the caller vouches for the CPU and the block.
    let [flat, curved, low, high] = unsafe {
        [interleaved(block, 0), interleaved(block, 1), interleaved(block, 2), interleaved(block, 3)]
    };
    let weights = &tables.column_weights;
    let flat_weights = [left_flat, &weights[0]];
    let start = both!(|h| flat[h].constant(&tables.rounding[h]).add_dot(flat[h], flat_weights[h]));
    Halves {
        even: both!(|h| start[h].add_dot(curved[h], &weights[1])),
        odd: both!(|h| low[h].dot(&weights[2]).add_dot(high[h], &weights[3])),
    }
}

#[inline(always)]
fn row_pass(start: Option<Zmm>, middle: [Zmm; 2], tables: &Tables) -> HighWords {
    let [even, odd] = both!(|parity| both!(|h| middle[h].shuffle(&tables.spread[parity])));
    let weights = &tables.row_weights;
    let low = both!(|set| match start {
        Some(start) => start.add_dot(even[0], &weights[set][0]),
        None => even[0].dot(&weights[set][0]),
    });
    Halves {
        even: both!(|set| low[set].add_dot(even[1], &weights[set][1])),
        odd: both!(|set| odd[0].dot(&weights[set][2]).add_dot(odd[1], &weights[set][3])),
    }
    .high_words(LowWords::load())
}

/// Whether the squares of some four values of a row add up to that of a saturated one. A row of
/// 9-bit samples stays below that, and the test takes one instruction less than an exact one.
#[inline(always)]
pub(super) fn may_have_saturated([left, right]: [Zmm; 2]) -> bool {
    // SAFETY: holding a vector proves that the CPU supports it.
    unsafe {
        let squares = vpdpwssds(_mm512_setzero_si512(), left.0, left.0);
        let squares = vpdpwssds(squares, right.0, right.0);
        _mm512_cmpge_epi32_mask(squares, _mm512_set1_epi32(i32::from(i16::MAX).pow(2))) != 0
    }
}

/// # Safety
/// The CPU must support the instructions, and `block` must point to 64 writable words.
#[inline(always)]
pub(super) unsafe fn idct(block: *mut i16) {
    let tables = opaque(&TABLES);
    // SAFETY: the caller vouches for the CPU and the block.
    unsafe {
        let guarded = || Zmm::call::<Guarded<Zmm, Fast>, _>(Input::of(block), InPlace(block));
        if is_extreme(block) {
            return guarded();
        }
        let columns = column_pass(block, tables, &tables.column_weights[0]);
        let middle = both!(|h| columns.middle(h));
        let high_words = row_pass(None, middle, tables);
        let mut samples = high_words.samples();
        if high_words.need_clipping() {
            cold();
            if may_have_saturated(middle) {
                return guarded();
            }
            samples = both!(|h| samples[h].clipped());
        }
        let [left, right] = samples;
        _mm512_storeu_si512(block.cast(), _mm512_unpacklo_epi64(left.0, right.0));
        _mm512_storeu_si512(block.add(32).cast(), left.permute(right, &tables.lower_rows).0);
    }
}

/// The pixels of each lane's two rows, in the order of the samples.
#[inline(always)]
unsafe fn widened_pixels(rows: impl Fn(usize) -> [*mut u8; 2], tables: &Tables) -> [Zmm; 2] {
    // SAFETY: the caller vouches for the CPU and the rows.
    unsafe {
        let lane = |index: usize| load_halves(both!(|which| rows(index)[which].cast_const()));
        let pixels = Zmm::from_lanes([lane(0), lane(1), lane(2), lane(3)]);
        both!(|h| Zmm(in_order(pixels.shuffle(&tables.widen[h]).0)))
    }
}

/// # Safety
/// The CPU must support the instructions, and the memory must be valid.
#[inline(always)]
pub(super) unsafe fn store<O: Output>(input: Input, output: O) {
    let tables = opaque(&TABLES);
    // SAFETY: the caller vouches for the CPU, the block and the rows.
    unsafe {
        let rows = |lane: usize| [output.row(lane), output.row(7 - lane)];
        let overshoot = || {
            cold();
            Zmm::call::<Overshoot<Zmm, Fast>, O>(input, output)
        };
        let Some(start) = start_from_dc(&Fast::DEFINITION, input.block) else { return overshoot() };
        let columns = column_pass(input.block, tables, &tables.without_dc);
        let middle = both!(|h| columns.middle(h));
        // Here it fills the wait between the passes.
        let prediction = if O::ADDS { Some(widened_pixels(rows, tables)) } else { None };
        let mut samples = row_pass(Some(middle[0].splat_sums(start)), middle, tables).samples();
        if may_have_saturated(middle) {
            return overshoot();
        }
        if let Some(prediction) = prediction {
            samples = both!(|h| samples[h].add(prediction[h]));
        }
        samples[0].pack_bytes(samples[1]).shuffle(&tables.whole_rows).store_bytes(rows);
    }
}
