//! The forward kernels with AVX-512: a block is two vectors, and one permutation reaches all of it.

use super::columns::ColumnPass;
use super::rows::{ROWS, RowPass, TO_PAIRS, fold};
use super::{ForwardKernel, ForwardPath, On, Operands};
use crate::simd::x86::PermuteSums;
use crate::simd::{Table, both, words};

/// A table for [`PermuteSums`], from a formula for each of the 16 places.
macro_rules! places {
    (|$place:ident| $value:expr) => {
        words!(|word| {
            let $place = word / 2;
            if word % 2 == 0 { $value } else { 0 }
        })
    };
}

/// Gathers one pair of every row, twice.
const TO_ROW_PASS: [Table; 4] = array!(|pair| places!(|place| place % 8 * 4 + pair));

/// Gathers rows 0 to 3, or their mirror images, from the packed sums. The lanes have rows 0, 1 and
/// then rows 2, 3 of the even columns, and the same of the odd ones.
const TO_FOLD: [Table; 2] = array!(|is_mirrored| places!(|place| {
    let (h, pair) = (place / 8, place / 4 % 2);
    // Packing leaves the frequencies in the order 0, 2, 4, 6 and 1, 7, 5, 3.
    let slot = [[0, 1, 2, 3], [0, 3, 2, 1]][h][place % 4];
    16 * h + 8 * (slot / 2) + 4 * pair + 2 * (slot % 2) + is_mirrored
}));

/// Repeats a lane of the sums, in turn with the differences of the other pair of rows.
const TO_COLUMN_PASS: [Table; 4] =
    array!(|lane| places!(|place| place / 4 % 2 * 16 + 4 * (lane ^ (place / 4 % 2)) + place % 4));

impl<V: PermuteSums, K: ForwardKernel> ForwardPath for On<V, K> {
    #[inline(always)]
    unsafe fn transform(operands: Operands) {
        // SAFETY: the caller vouches for the CPU and the memory.
        unsafe {
            let [upper, lower] = both!(|half| {
                let row = |lane: usize| operands.rows[ROWS[4 * half + lane]];
                match K::DEFINITION.takes_bytes() {
                    true => V::load_bytes(row),
                    false => K::DEFINITION.centred(V::load_lanes(|lane| row(lane).cast())),
                }
                .shuffle(&TO_PAIRS)
            });
            let folded = fold(four!(|pair| upper.permute_sums(lower, &TO_ROW_PASS[pair])));
            let sums = RowPass::<K>::sums(RowPass::<K>::terms(folded), 0);
            let [even, odd] = both!(|h| sums[2 * h].pack(sums[2 * h + 1]));
            let sides @ [rows, mirrored] = both!(|n| even.permute_sums(odd, &TO_FOLD[n]));
            if const { K::DEFINITION.is_wide() } {
                let terms = both!(|side| both!(|h| both!(|pair| {
                    sides[side].permute_sums(sides[side], &TO_COLUMN_PASS[2 * h + pair])
                })));
                both!(|index| ColumnPass::<K>::run_wide(terms, index, operands));
                return;
            }
            let (sums, differences) = (rows.add(mirrored), rows.sub(mirrored));
            let terms = both!(|h| both!(|pair| {
                sums.permute_sums(differences, &TO_COLUMN_PASS[2 * h + pair])
            }));
            both!(|index| ColumnPass::<K>::run(terms, index, operands));
        }
    }
}
