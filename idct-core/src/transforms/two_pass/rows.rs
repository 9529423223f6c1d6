//! A pass along the rows, as multiply-adds on pairs of columns. Each lane has two rows, a and b.
//!
//! A vector of sums holds two positions of both rows, so the first four positions take two sets.

use super::columns::{PAIRS, half_of};
use super::{Order, TwoPass};
use crate::simd::{Table, Vector, both, fetch, opaque, opaque_pointer, words};

/// What one shuffle can pair, from columns 0..4 or 4..8.
const NEAR_PAIRS: [[usize; 2]; 4] = [[0, 2], [4, 6], [1, 3], [5, 7]];

#[derive(Clone, Copy)]
pub(super) struct RowTables {
    /// By set and pair of frequencies.
    weights: [[Table; 4]; 2],
    rounding: Table,
    /// Shuffles that repeat a pair of each row: the even one, and the odd one.
    spread: [Table; 2],
}

/// How the first pass learns which rows take the shortcut of [`Order::RowsWithDcShortcut`].
#[derive(Clone, Copy)]
pub(super) enum LoneDcs {
    /// It tests every row.
    Unknown,
    /// It is told whether row 0 has one. In the other rows the shortcut changes nothing.
    InRowZero(bool),
}

impl RowTables {
    /// For [`RowPass::run_first`]. Lane j of the groups has rows j and j + 4.
    #[inline]
    pub(super) const fn first(kernel: &TwoPass, part: usize) -> Self {
        const POSITIONS: [[usize; 2]; 2] = [[1, 3], [2, 0]];
        let mut weights: [[Table; 4]; 2] = array!(|set| array!(|pair| words!(|word| {
            let position = POSITIONS[set][word / 4 % 2];
            let weight = kernel.first.weight_in_shared_words(PAIRS[pair][word % 2], position)[part];
            // Negated, 2^15 fits a word, and a mask of -1 makes the weight 1 more.
            if pair == 0 { -weight } else { weight }
        })));
        // The second set shares the products of frequencies 0 and 4, which frees its table. It gets the
        // weights of the first group where row 0 has a lone DC.
        weights[1][0] =
            words!(|word| weights[0][0].0[word] - if word == 0 || word == 4 { 1 } else { 0 });
        Self {
            weights,
            rounding: words!(|word| {
                half_of(kernel.first_rounding(word / 8 + 2 * (word & 2)), word)
            }),
            spread: array!(|parity| words!(|word| fetch(2 * (word % 4) + parity))),
        }
    }

    /// For [`RowPass::second_sums`], whose weights fit a word.
    #[inline]
    pub(super) const fn second(kernel: &TwoPass, has_one_lane: bool) -> Self {
        let pairs = if has_one_lane { PAIRS } else { NEAR_PAIRS };
        Self {
            weights: array!(|set| array!(|pair| words!(|word| {
                kernel.second.weight(pairs[pair][word % 2], set + (word & 2))
            }))),
            rounding: words!(|word| half_of(kernel.second_rounding() as i32, word)),
            spread: array!(|parity| words!(|word| fetch((word & 4) + word % 2 * 2 + parity))),
        }
    }
}

/// The tables for each word that the weights take.
pub(super) struct RowPass(pub(super) &'static [RowTables]);

impl RowPass {
    #[inline(always)]
    fn dot<V: Vector>(&self, pairs: &[V; 4], set: usize, pair: usize) -> V {
        pairs[pair].multiply_pairs(pairs[0].constant(&self.0[0].weights[set][pair]))
    }

    #[inline(always)]
    fn add_dot<V: Vector>(&self, sums: V, pairs: &[V; 4], set: usize, pair: usize) -> V {
        sums.add_products(pairs[pair], sums.constant(&self.0[0].weights[set][pair]))
    }

    /// The first pass on one group, saturated to words. It leaves the two rows interleaved, for
    /// columns 2 0 6 4 and 1 3 5 7. That order takes no shuffle here, and none after the next pass.
    #[inline(always)]
    pub(super) fn run_first<V: Vector>(
        &self,
        kernel: &TwoPass,
        group: usize,
        [a, b]: [V; 2],
        lone_dcs: LoneDcs,
    ) -> [V; 2] {
        // Each half of `left` and `right` is of one row, and each of `pairs` is (a b a b).
        let (left, right, pairs);
        if const { V::LANES == 1 } {
            let [low, high] = a.zip::<2>(b);
            [left, right] = low.zip::<1>(high);
            let even = [left.select::<0x88>(left), right.select::<0x88>(right)];
            pairs = [even[0], even[1], left.select::<0xDD>(left), right.select::<0xDD>(right)];
        } else {
            (left, right) = (a.select::<0x88>(b), a.select::<0xDD>(b));
            let [even, odd] = &self.0[0].spread;
            pairs =
                [left.shuffle(even), right.shuffle(even), left.shuffle(odd), right.shuffle(odd)];
        }
        let is_lone = group == 0 && matches!(lone_dcs, LoneDcs::InRowZero(true));
        let mut flat_weights = a.constant(&self.0[0].weights[usize::from(is_lone)][0]);
        if kernel.order == Order::RowsWithDcShortcut && matches!(lone_dcs, LoneDcs::Unknown) {
            let others = without_dc(left).or(right);
            flat_weights = flat_weights.less_one_where_zero(others.pack(others));
        }
        let mut curved = self.dot(&pairs, 0, 1);
        let odd = if kernel.first.has_long_weights() {
            let [_, excess, low, high] = &self.0[1].weights[0];
            curved = curved.add_products(pairs[1], a.constant(excess));
            let shared = pairs[2].multiply_pairs(a.constant(low));
            let shared = shared.add_products(pairs[3], a.constant(high));
            both!(|set| self.add_dot(shared, &pairs, set, 2))
        } else {
            both!(|set| self.dot(&pairs, set, 2))
        };
        let odd = both!(|set| self.add_dot(odd[set], &pairs, set, 3));
        let rounding = a.constant_from(&self.0[0].rounding, group * V::LANES);
        let flat = rounding.sub_sums(pairs[0].multiply_pairs(flat_weights));
        // Positions 2 and 0 share the even products of 1 and 3.
        let even = [flat.add_sums(curved), flat.sub_sums(curved)];
        let front = both!(|set| even[set].add_sums(odd[set]));
        let back = both!(|set| even[set].sub_sums(odd[set]));
        let front = both!(|set| front[set].shift_sums_right(kernel.first.shift));
        let back = both!(|set| back[set].shift_sums_right(kernel.first.shift));
        [front[1].pack(back[0]), front[0].pack(back[1])]
    }

    /// The sums of the second pass, from columns 0..4 and 4..8 of both rows. They start from
    /// `start`, if there is one. Each is (a a b b), for the positions [[(0 2), (1 3)], [(6 4), (7 5)]].
    #[inline(always)]
    pub(super) fn second_sums<V: Vector>(
        &self,
        start: Option<V>,
        [left, right]: [V; 2],
    ) -> [[V; 2]; 2] {
        let pairs = if const { V::LANES == 1 } {
            let [a, b] = left.zip::<1>(right);
            [a.select::<0x00>(b), a.select::<0xAA>(b), a.select::<0x55>(b), a.select::<0xFF>(b)]
        } else {
            let [even, odd] = &self.0[0].spread;
            [left.shuffle(even), right.shuffle(even), left.shuffle(odd), right.shuffle(odd)]
        };
        let low = both!(|set| match start {
            Some(start) => self.add_dot(start, &pairs, set, 0),
            None => self.dot(&pairs, set, 0),
        });
        let odd = both!(|set| self.dot(&pairs, set, 2));
        let even = if const { V::LANES == 1 } {
            // With these pairs, positions 3 and 1 share the even products of 0 and 2.
            let curved = self.dot(&pairs, 0, 1);
            let mirrored = low[0].sub_sums(curved);
            [low[0].add_sums(curved), mirrored.select::<0xB1>(mirrored)]
        } else {
            both!(|set| self.add_dot(low[set], &pairs, set, 1))
        };
        let odd = both!(|set| self.add_dot(odd[set], &pairs, set, 3));
        let low = [even[0].add_sums(odd[0]), even[1].sub_sums(odd[1])];
        [[low[0], even[1].add_sums(odd[1])], [low[1], even[0].sub_sums(odd[0])]]
    }

    /// What the second pass adds to its sums, unless that is 0.
    #[inline(always)]
    pub(super) fn second_rounding<V: Vector>(&self, kernel: &TwoPass, proof: V) -> Option<V> {
        if kernel.second_rounding() == 0 { None } else { Some(proof.constant(&self.0[0].rounding)) }
    }
}

/// From [`RowPass::second_sums`], columns 0 1 2 3 of both rows, and then 6 7 4 5.
#[inline(always)]
pub(super) fn samples<V: Vector>(sums: [[V; 2]; 2], shift: u32) -> [V; 2] {
    let words = both!(|h| sums[h][0].high_words(sums[h][1]));
    both!(|h| words[h].shift_right(shift - 16))
}

/// Clears the first word of each row, in (a a a a b b b b).
#[inline(always)]
fn without_dc<V: Vector>(rows: V) -> V {
    const MASK: Table = words!(|word| if word.is_multiple_of(4) { 0 } else { -1 });
    rows.and(rows.constant(opaque(&MASK)))
}

/// From the order of [`samples`], row a and row b.
#[inline(always)]
pub(super) fn whole_rows<V: Vector>([front, back]: [V; 2]) -> [V; 2] {
    [front.select::<0b00_01_01_00>(back), front.select::<0b10_11_11_10>(back)]
}

/// The same as bytes. Packed first, both rows take one shuffle.
#[inline(always)]
pub(super) fn whole_rows_of_bytes<V: Vector>([front, back]: [V; 2]) -> V {
    const PATTERN: Table = words!(|word| fetch([0, 1, 5, 4, 2, 3, 7, 6][word % 8]));
    front.pack_bytes(back).shuffle(opaque(&PATTERN))
}

/// A row in each lane, from row `first` on. One wide load would wait for the caller's narrower
/// stores, so the compiler must not see that the rows are neighbours.
#[inline(always)]
pub(super) unsafe fn load_rows<V: Vector>(block: *const i16, first: usize) -> V {
    let blocks = [block, opaque_pointer(block)];
    // SAFETY: the caller vouches for the CPU and the block.
    unsafe { V::load_lanes(|lane| blocks[lane % 2].add(8 * (first + lane))) }
}
