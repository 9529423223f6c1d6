//! The first pass, as multiply-adds on pairs of words, for x86's vectors of any width.
//!
//! Each 32-bit place of a vector belongs to one row. One lane holds four rows, and two lanes hold
//! all eight. Four lanes hold the eight twice, and so compute two frequencies together.

use core::marker::PhantomData;

use super::{FREQUENCIES, ForwardKernel, POSITIONS};
use crate::simd::{Table, Vector, both, fetch, words};

/// The row in each place. Each lane has two rows, and then their mirror images.
pub(super) const ROWS: [usize; 8] = [0, 1, 7, 6, 2, 3, 5, 4];

/// The shuffle that puts a row in the order of [`POSITIONS`], and then their mirror images.
pub(super) const TO_PAIRS: Table = words!(|word| {
    let position = POSITIONS[word / 2 % 2][word % 2];
    fetch(if word % 8 < 4 { position } else { 7 - position })
});

/// Takes a row in each lane of four vectors. Gives pair `i` of those rows in vector `i`.
#[inline(always)]
pub(super) fn pairs_of_rows<V: Vector>(rows: [V; 4]) -> [V; 4] {
    let [upper, lower] = both!(|half| rows[2 * half].zip::<2>(rows[2 * half + 1]));
    let [[a, b], [c, d]] = both!(|half| upper[half].zip::<4>(lower[half]));
    [a, b, c, d]
}

/// The sums and the differences of the pairs that [`TO_PAIRS`] makes.
#[inline(always)]
pub(super) fn fold<V: Vector>(pairs: [V; 4]) -> [[V; 2]; 2] {
    [both!(|n| pairs[n].add(pairs[n + 2])), both!(|n| pairs[n].sub(pairs[n + 2]))]
}

pub(super) struct RowPass<K>(PhantomData<K>);

impl<K: ForwardKernel> RowPass<K> {
    /// For each product of [`Forward::factors`](super::Forward::factors), two lanes for each of
    /// its frequencies. The weights of frequencies 0 and 4 are shifted in advance, with no loss.
    const WEIGHTS: &[Table; 5] = &array!(|product| words!(|word| {
        let weight = const { K::DEFINITION.factors() }[product][word / 16][word % 2];
        if product == 0 { weight >> K::DEFINITION.shifts[0] } else { weight }
    }));

    /// Takes the sums and differences of [`POSITIONS`]. Gives frequencies 0 and 2, packed, and then
    /// 4 and 6; 1 and 3; 5 and 7.
    #[inline(always)]
    pub(super) fn run<V: Vector>(folded: [[V; 2]; 2]) -> [[V; 2]; 2] {
        let terms = Self::terms(folded);
        let [[f0, f2, f1, f7], [f4, f6, f5, f3]] = both!(|which| Self::sums(terms, which));
        [[f0.pack(f2), f4.pack(f6)], [f1.pack(f3), f5.pack(f7)]]
    }

    /// What each product multiplies.
    #[inline(always)]
    pub(super) fn terms<V: Vector>([[a, b], [p, q]]: [[V; 2]; 2]) -> [V; 5] {
        [a.add(b), a.sub(b), p, q, p.add(q)]
    }

    /// One of each two [`FREQUENCIES`], or with four lanes both.
    #[inline(always)]
    pub(super) fn sums<V: Vector>(terms: [V; 5], which: usize) -> [V; FREQUENCIES.len()] {
        let (tables, shift) = (Self::WEIGHTS, K::DEFINITION.shifts[0]);
        let weights = |product: usize| terms[0].constant_from(&tables[product], 2 * which);
        let rounding = terms[0].splat_sums(1 << (shift - 1));
        let shared = rounding.add_products(terms[4], weights(4));
        let [low, high] = both!(|n| shared.add_products(terms[2 + n], weights(2 + n)));
        [
            terms[0].multiply_pairs(weights(0)),
            rounding.add_products(terms[1], weights(1)).shift_sums_right(shift),
            low.shift_sums_right(shift),
            high.shift_sums_right(shift),
        ]
    }
}

/// Takes the even or the odd frequencies of [`RowPass::run`]. Gives a pair of rows in each lane, and
/// then their mirror images.
#[inline(always)]
pub(super) fn mirror_rows<V: Vector>([low, high]: [V; 2]) -> [V; 2] {
    [low.select::<0x88>(high), low.select::<0xDD>(high)]
}

/// The sums and the differences of [`mirror_rows`].
#[inline(always)]
pub(super) fn fold_rows<V: Vector>(frequencies: [V; 2]) -> [V; 2] {
    let [rows, mirrored] = mirror_rows(frequencies);
    [rows.add(mirrored), rows.sub(mirrored)]
}
