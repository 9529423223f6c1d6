//! What the body needs from a vector.

use core::arch::x86_64::__m128i;

/// Words for one or two lanes.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct Table(pub(super) [i16; 16]);

/// One or two 128-bit lanes of 16-bit words or 32-bit sums. Operations stay within a lane.
///
/// Making a vector is unsafe, because the CPU must support it. Holding one proves that it does.
pub(super) trait Vector: Copy {
    const LANES: usize;
    /// The frequencies that [`Self::spread`] pairs: two even pairs, then two odd ones.
    const SPREAD_PAIRS: [[usize; 2]; 4] = super::tables::SPREAD_PAIRS;

    /// Loads the same 8 words into every lane.
    unsafe fn broadcast(words: *const i16) -> Self;
    /// Widens 8 pixels for each lane.
    unsafe fn load_pixels(row_of_lane: [*mut u8; 2]) -> Self;
    /// Stores the lanes as consecutive rows of 8 words.
    unsafe fn store(self, words: *mut i16);
    /// As [`Self::store`], last lane first.
    unsafe fn store_reversed(self, words: *mut i16);

    /// Keeps the compiler from moving the instruction that made this value.
    #[inline(always)]
    fn in_order(self) -> Self {
        self
    }

    fn lane(self, index: usize) -> __m128i;
    fn constant(self, table: &Table) -> Self;

    fn interleave_low(self, other: Self) -> Self;
    fn interleave_high(self, other: Self) -> Self;
    /// From columns 0..4 and 4..8 of rows a and b, each pair of frequencies as sums (a, a, b, b).
    fn spread(left: Self, right: Self) -> [Self; 4];
    /// Shifts sums right by the second pass's shift, and interleaves them with those of `other`.
    fn join_samples(self, other: Self) -> Self;
    /// Two sums of `self` and two of `other`, chosen as by `shufps`.
    fn select<const PLACES: i32>(self, other: Self) -> Self;

    /// Multiplies words, and adds each two neighbours.
    fn multiply_pairs(self, other: Self) -> Self;
    #[inline(always)]
    fn dot(self, weights: &Table) -> Self {
        self.multiply_pairs(self.constant(weights))
    }
    #[inline(always)]
    fn add_dot(self, pairs: Self, weights: &Table) -> Self {
        self.add_sums(pairs.dot(weights))
    }
    fn add_sums(self, other: Self) -> Self;
    fn subtract_sums(self, other: Self) -> Self;
    /// Shifts right by the first pass's shift.
    fn descale_sums(self) -> Self;
    /// Narrows sums to words, with saturation.
    fn pack_words(self, other: Self) -> Self;

    fn add_words(self, other: Self) -> Self;
    fn min_words(self, other: Self) -> Self;
    fn max_words(self, other: Self) -> Self;
    fn any_word_below(self, limit: Self) -> bool;
    /// Narrows words to 0..=255, with saturation.
    fn pack_pixels(self, other: Self) -> Self;

    /// From columns 0 1 2 3 and 6 7 4 5 of rows a and b, row a and row b.
    #[inline(always)]
    fn unscramble([front, back]: [Self; 2]) -> [Self; 2] {
        [front.select::<0b00_01_01_00>(back), front.select::<0b10_11_11_10>(back)]
    }

    #[inline(always)]
    fn unscrambled_pixels(samples: [Self; 2]) -> Self {
        let [a, b] = Self::unscramble(samples);
        a.pack_pixels(b)
    }
}

/// Implements methods of two vectors as one instruction each.
macro_rules! instructions {
    ($($method:ident = $instruction:ident,)*) => {$(
        #[inline(always)]
        fn $method(self, other: Self) -> Self {
            // SAFETY: holding a vector proves that the CPU supports it.
            Self(unsafe { $instruction(self.0, other.0) }).in_order()
        }
    )*};
}
pub(super) use instructions;
