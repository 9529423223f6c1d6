//! A pass down the columns, as multiply-adds on pairs of rows.
//!
//! Each lane computes one of the rows 0..4 and its mirror image. A vector of fewer than four lanes
//! takes them in two or four groups.
//!
//! Each step is taken on two vectors before the next begins, which keeps all vector units busy.

use super::{Pass, TwoPass};
use crate::simd::{Table, Vector, both, words};

/// Something for each group. Only the first [`groups`] entries count.
pub(super) type Groups<T> = [T; 4];

pub(super) const fn groups<V: Vector>() -> usize {
    4 / V::LANES
}

/// [`Groups`] from a step on each group. A loop would not be sure to be unrolled.
macro_rules! each_group {
    ($vector:ty, |$group:ident| $value:expr) => {
        if const { <$vector>::LANES == 4 } {
            let $group: usize = 0;
            [$value; 4]
        } else if const { <$vector>::LANES == 2 } {
            let [first, second] = both!(|$group| $value);
            [first, second, first, second]
        } else {
            let [[a, b], [c, d]] = both!(|high| both!(|low| {
                let $group = 2 * high + low;
                $value
            }));
            [a, b, c, d]
        }
    };
}
pub(super) use each_group;

/// The frequencies that one multiply-add takes together: two even pairs, then two odd ones.
pub(super) const PAIRS: [[usize; 2]; 4] = [[0, 4], [2, 6], [1, 5], [3, 7]];

/// The upper row of each lane, counting through the groups. Rows y and 3 - y share the products of
/// their even halves, so they have the same lane in two groups.
const UPPER_ROWS: [usize; 4] = [0, 1, 3, 2];

/// The rows that a lane computes.
#[inline(always)]
pub(super) const fn rows_of<V: Vector>(group: usize, lane: usize) -> [usize; 2] {
    let upper = UPPER_ROWS[group * V::LANES + lane];
    [upper, 7 - upper]
}

/// A 32-bit constant, as the word of a table.
pub(super) const fn half_of(sum: i32, word: usize) -> i32 {
    sum >> (16 * (word % 2))
}

/// The sums of the upper rows and of the lower rows, after a pass's shift.
#[inline(always)]
pub(super) fn shifted<V: Vector>(sums: [[V; 2]; 2], shift: u32) -> [[V; 2]; 2] {
    both!(|which| both!(|h| sums[which][h].shift_sums_right(shift)))
}

#[derive(Clone, Copy)]
pub(super) struct ColumnTables {
    /// By pair of frequencies.
    weights: [Table; 4],
    /// For columns 0..4 and 4..8.
    rounding: [Table; 2],
}

impl ColumnTables {
    /// This runs only at compile time, and `#[inline]` keeps it from being compiled to code too.
    #[inline]
    pub(super) const fn new(kernel: &TwoPass, part: usize) -> Self {
        let (pass, rounding): (_, [i32; 8]) = match kernel.has_columns_first() {
            true => (&kernel.first, array!(|u| kernel.first_rounding(u))),
            false => (&kernel.second, [kernel.second_rounding() as i32; 8]),
        };
        Self {
            weights: array!(|pair| words!(|word| {
                pass.weight_in_shared_words(PAIRS[pair][word % 2], UPPER_ROWS[word / 8])[part]
            })),
            rounding: array!(|h| words!(|word| half_of(rounding[4 * h + word / 2 % 4], word))),
        }
    }
}

/// The tables for each part of [`Pass::weight_in_shared_words`] that the pass needs.
pub(super) struct ColumnPass(pub(super) &'static [ColumnTables]);

impl ColumnPass {
    /// Takes each of [`PAIRS`] interleaved in every lane, for columns 0..4 and 4..8. `finish` gets
    /// the sums of a group's upper rows and of its lower rows, in the same halves.
    #[inline(always)]
    pub(super) fn run<V: Vector, T: Copy>(
        &self,
        pass: &Pass,
        rounds: bool,
        pairs: [[V; 2]; 4],
        finish: impl Fn([[V; 2]; 2]) -> T,
    ) -> Groups<T> {
        let sums = Sums { tables: self.0, pass, pairs };
        if const { V::LANES == 4 } {
            let flat = if rounds {
                sums.add_to(both!(|h| pairs[0][0].constant(&self.0[0].rounding[h])), 0, 0)
            } else {
                sums.of(0, 0)
            };
            let even = sums.add_to(flat, 1, 0);
            return [sums.butterfly(even, sums.odd_part(sums.shared_odd(0), 0, 0), &finish); 4];
        }
        let [first, third] = sums.two_groups(0, rounds, &finish);
        if const { V::LANES == 2 } {
            return [first, third, first, third];
        }
        let [second, fourth] = sums.two_groups(1, rounds, &finish);
        [first, second, third, fourth]
    }
}

struct Sums<'a, V> {
    tables: &'a [ColumnTables],
    pass: &'a Pass,
    pairs: [[V; 2]; 4],
}

impl<V: Vector> Sums<'_, V> {
    /// One load of the weights serves both vectors.
    #[inline(always)]
    fn weights(&self, pair: usize, part: usize, group: usize) -> V {
        self.pairs[0][0].constant_from(&self.tables[part].weights[pair], group * V::LANES)
    }

    #[inline(always)]
    fn part(&self, pair: usize, part: usize, group: usize) -> [V; 2] {
        let weights = self.weights(pair, part, group);
        both!(|h| self.pairs[pair][h].multiply_pairs(weights))
    }

    #[inline(always)]
    fn of(&self, pair: usize, group: usize) -> [V; 2] {
        self.add_excess(self.part(pair, 0, group), pair, group)
    }

    #[inline(always)]
    fn add_to(&self, sums: [V; 2], pair: usize, group: usize) -> [V; 2] {
        self.add_excess(self.add_part(sums, pair, 0, group), pair, group)
    }

    #[inline(always)]
    fn add_excess(&self, sums: [V; 2], pair: usize, group: usize) -> [V; 2] {
        let has_any = pair != 0 && self.pass.has_long_weights();
        if has_any { self.add_part(sums, pair, 1, group) } else { sums }
    }

    #[inline(always)]
    fn add_part(&self, sums: [V; 2], pair: usize, part: usize, group: usize) -> [V; 2] {
        let (pairs, weights) = (self.pairs[pair], self.weights(pair, part, group));
        if const { V::LANES == 4 } {
            return both!(|h| sums[h].add_products(pairs[h], weights));
        }
        let products = both!(|h| pairs[h].multiply_pairs(weights));
        both!(|h| sums[h].add_sums(products[h]))
    }

    #[inline(always)]
    fn shared_odd(&self, group: usize) -> Option<[V; 2]> {
        if self.pass.has_long_weights() { Some(self.odd_part(None, 1, group)) } else { None }
    }

    /// The odd sums on one word of each weight.
    #[inline(always)]
    fn odd_part(&self, start: Option<[V; 2]>, part: usize, group: usize) -> [V; 2] {
        let low = match start {
            Some(start) => self.add_part(start, 2, part, group),
            None => self.part(2, part, group),
        };
        self.add_part(low, 3, part, group)
    }

    /// A group, and the one that shares its even products.
    #[inline(always)]
    fn two_groups<T>(
        &self,
        group: usize,
        rounds: bool,
        finish: &impl Fn([[V; 2]; 2]) -> T,
    ) -> [T; 2] {
        let (mut flat, curved) = (self.of(0, group), self.of(1, group));
        let shared = self.shared_odd(group);
        let odd = self.odd_part(shared, 0, group);
        if rounds {
            flat = both!(|h| flat[h].add_sums(flat[h].constant(&self.tables[0].rounding[h])));
        }
        let first = self.butterfly(both!(|h| flat[h].add_sums(curved[h])), odd, finish);
        let odd = self.odd_part(shared, 0, group + groups::<V>() / 2);
        [first, self.butterfly(both!(|h| flat[h].sub_sums(curved[h])), odd, finish)]
    }

    #[inline(always)]
    fn butterfly<T>(&self, even: [V; 2], odd: [V; 2], finish: &impl Fn([[V; 2]; 2]) -> T) -> T {
        let upper = both!(|h| even[h].add_sums(odd[h]));
        let lower = both!(|h| even[h].sub_sums(odd[h]));
        (*finish)([upper, lower])
    }
}
