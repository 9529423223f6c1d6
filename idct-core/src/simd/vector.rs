//! What an integer kernel needs from a vector.

use core::mem::MaybeUninit;

/// A constant for up to four lanes.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Table(pub(crate) [i16; 32]);

/// A [`Table`] from a formula for each word, at compile time.
macro_rules! words {
    (|$word:ident| $value:expr) => {
        $crate::simd::Table(array!(|$word| ($value) as i16))
    };
}
pub(crate) use words;

/// The two bytes of a [`Vector::shuffle`] pattern that fetch this word of the lane.
pub(crate) const fn fetch(word: usize) -> i16 {
    0x0100 + 0x0202 * word as i16
}

/// The pattern for [`Vector::crossed_high_words`].
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(crate) const CROSSED_HIGH_WORDS: Table = words!(|word| fetch(((word % 8) ^ 2) | 1));

/// The same step on two vectors. A closure would do, but is not sure to be inlined.
macro_rules! both {
    (|$index:ident| $value:expr) => {
        [
            {
                let $index: usize = 0;
                $value
            },
            {
                let $index: usize = 1;
                $value
            },
        ]
    };
}
pub(crate) use both;

/// One, two or four 128-bit lanes, each of eight 16-bit words or four 32-bit sums. Unless a method
/// says otherwise, it works on words, wraps, and stays within a lane.
///
/// Making a vector is unsafe, because the CPU must support it. Holding one proves that it does.
/// Loads and stores need valid memory too, but no alignment.
pub(crate) trait Vector: Copy {
    const LANES: usize;

    /// Consecutive words.
    unsafe fn load(words: *const i16) -> Self;
    /// Eight words for each lane.
    unsafe fn load_lanes(words: impl Fn(usize) -> *const i16) -> Self;
    /// The same eight words in every lane.
    unsafe fn broadcast(words: *const i16) -> Self;
    /// Eight bytes for each lane, as words.
    unsafe fn load_bytes(bytes: impl Fn(usize) -> *const u8) -> Self;
    unsafe fn store(self, words: *mut i16);
    unsafe fn store_lanes(self, words: impl Fn(usize) -> *mut i16);
    /// The two halves of each lane, eight bytes each.
    unsafe fn store_bytes(self, bytes: impl Fn(usize) -> [*mut u8; 2]);

    /// The table's lanes from `first` on. Here and in the splats, `self` is only the proof.
    fn constant_from(self, table: &Table, first: usize) -> Self;
    fn splat(self, word: i16) -> Self;
    fn splat_sums(self, sum: i32) -> Self;

    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn saturating_add(self, other: Self) -> Self;
    fn multiply(self, other: Self) -> Self;
    /// `(self * other + 2^14) >> 15`, unless both are `i16::MIN`.
    fn multiply_q15(self, other: Self) -> Self;
    /// `(self * other) >> 16`, as `pmulhw` gives it.
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    fn multiply_high(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    /// `!self & other`.
    fn not_and(self, other: Self) -> Self;
    fn shift_left(self, bits: u32) -> Self;
    /// Arithmetic.
    fn shift_right(self, bits: u32) -> Self;
    /// All ones where a word is zero.
    fn is_zero(self) -> Self;
    fn any_below(self, limit: Self) -> bool;

    /// Multiplies words, and adds each two neighbours into a sum.
    fn multiply_pairs(self, other: Self) -> Self;
    fn add_sums(self, other: Self) -> Self;
    fn sub_sums(self, other: Self) -> Self;
    fn shift_sums_right(self, bits: u32) -> Self;
    /// Takes 1 from each sum where that of `test` is zero.
    fn less_one_where_zero(self, test: Self) -> Self;

    /// Narrows sums to words, with saturation.
    fn pack(self, other: Self) -> Self;
    /// Narrows words to 0..=255, with saturation.
    fn pack_bytes(self, other: Self) -> Self;
    /// The high words of the sums, interleaved.
    fn high_words(self, other: Self) -> Self;
    /// Interleaves the first halves, and the second halves, `WORDS` words at a time.
    fn zip<const WORDS: usize>(self, other: Self) -> [Self; 2];
    /// Two sums of `self` and two of `other`, each chosen by two bits from the lowest on.
    fn select<const PLACES: i32>(self, other: Self) -> Self;
    /// Chooses bytes. It is slow with SSE2 alone.
    fn shuffle(self, pattern: &Table) -> Self;
    /// One lane in every lane.
    fn repeat_lane(self, lane: usize) -> Self;

    #[inline(always)]
    fn constant(self, table: &Table) -> Self {
        self.constant_from(table, 0)
    }

    /// Stores the vector in pieces, through the stack. The vector unit then has one instruction
    /// waiting for the end of a kernel, not one for each piece, and can start on the next block.
    #[inline(always)]
    unsafe fn scatter<Piece>(self, places: impl Fn(usize) -> *mut Piece) {
        let mut spilled = MaybeUninit::<Self>::uninit();
        // SAFETY: the pieces are integers within the vector, and the caller vouches for the places.
        unsafe {
            spilled.as_mut_ptr().write_volatile(self);
            for index in 0..size_of::<Self>() / size_of::<Piece>() {
                let piece = spilled.as_ptr().cast::<Piece>().add(index).read_volatile();
                places(index).write_unaligned(piece);
            }
        }
    }

    /// [`Self::store_bytes`] by [`Self::scatter`] with four lanes. With two, that is slower on Zen 3.
    #[inline(always)]
    unsafe fn scatter_bytes(self, bytes: impl Fn(usize) -> [*mut u8; 2]) {
        // SAFETY: the caller vouches for the memory.
        unsafe {
            match const { Self::LANES } {
                4 => self.scatter(|half| bytes(half / 2)[half % 2].cast::<u64>()),
                _ => self.store_bytes(bytes),
            }
        }
    }

    /// [`Self::high_words`], after each two neighbours among the sums of `self` change places.
    #[inline(always)]
    fn crossed_high_words(self, other: Self) -> Self {
        self.select::<0xB1>(self).high_words(other)
    }

    /// Adds the sums of `pairs.multiply_pairs(weights)`.
    #[inline(always)]
    fn add_products(self, pairs: Self, weights: Self) -> Self {
        self.add_sums(pairs.multiply_pairs(weights))
    }

    /// [`Self::multiply_q15`] for a factor in -16383..-8192, which SSE2 can do in fewer steps.
    #[inline(always)]
    fn times_q15(self, factor: i16) -> Self {
        self.multiply_q15(self.splat(factor))
    }

    /// Bits 16 to 31 of `self * factors[0] + other * factors[1] + bias`, for a bias of 0 or more.
    #[inline(always)]
    fn dot_high(self, other: Self, factors: [i16; 2], bias: Self) -> Self {
        let [factors, _] = self.splat(factors[0]).zip::<1>(self.splat(factors[1]));
        let (pairs, bias) = (self.zip::<1>(other), bias.zip::<1>(bias.splat(0)));
        let [low, high] = both!(|h| bias[h].add_products(pairs[h], factors).shift_sums_right(16));
        low.pack(high)
    }
}
