//! The steps that single blocks and batches share.

use super::Zmm;
use super::instructions::*;
use crate::simd::{CROSSED_HIGH_WORDS, Table, Vector, both, opaque};
use crate::transforms::fast::{COLUMNS, ROWS};

impl Zmm {
    /// Multiplies words, and adds each two neighbours.
    #[inline(always)]
    pub(super) fn dot(self, weights: &Table) -> Self {
        self.multiply_pairs(self.constant(weights))
    }

    #[inline(always)]
    pub(super) fn add_dot(self, pairs: Self, weights: &Table) -> Self {
        self.add_products(pairs, self.constant(weights))
    }

    /// Chooses any words. Unlike [`Self::permute`], it leaves `places` for another use.
    #[inline(always)]
    pub(super) fn rearrange(self, places: Self) -> Self {
        // SAFETY: holding a vector proves that the CPU supports it.
        Self(unsafe { _mm512_permutexvar_epi16(places.0, self.0) })
    }

    /// Chooses any words of both vectors.
    #[inline(always)]
    pub(super) fn permute(self, other: Self, places: &Table) -> Self {
        // SAFETY: holding a vector proves that the CPU supports it.
        Self(unsafe { _mm512_permutex2var_epi16(self.0, self.constant(places).0, other.0) })
    }

    #[inline(always)]
    pub(super) fn clipped(self) -> Self {
        // Opaque, so that a loop spends no registers on this rare step.
        let [low, high] = opaque(&[Table([-256; 32]), Table([255; 32])]);
        self.max(self.constant(low)).min(self.constant(high))
    }
}

/// The mask of the low word of every sum.
#[derive(Clone, Copy)]
pub(super) struct LowWords(u64);

impl LowWords {
    /// Loading it takes no vector unit, as moving it from an integer register would.
    #[inline(always)]
    pub(super) fn load() -> Self {
        Self(*opaque(&0x3333_3333_3333_3333))
    }
}

/// The sums over the even and over the odd frequencies, for two sets of positions.
#[derive(Clone, Copy)]
pub(super) struct Halves {
    pub(super) even: [Zmm; 2],
    pub(super) odd: [Zmm; 2],
}

impl Halves {
    /// The sums at the positions themselves, and at their mirror images.
    #[inline(always)]
    fn butterfly(self, set: usize) -> [__m512i; 2] {
        let (even, odd) = (self.even[set].0, self.odd[set].0);
        // SAFETY: holding a vector proves that the CPU supports it.
        unsafe { [_mm512_add_epi32(even, odd), _mm512_sub_epi32(even, odd)] }
    }

    /// Ends the first pass, in saturated words. A lane gets four values of an upper row, then its
    /// mirror image's.
    #[inline(always)]
    pub(super) fn middle(self, set: usize) -> Zmm {
        let sums = self.butterfly(set);
        let [upper, lower] = both!(|which| Zmm(sums[which]).shift_sums_right(COLUMNS.shift));
        upper.pack(lower)
    }

    /// Ends the second pass, whose sets are those of `OUTPUT_COLUMNS`.
    #[inline(always)]
    pub(super) fn high_words(self, LowWords(low_words): LowWords) -> HighWords {
        let ([odd_left, even_right], [even_left, odd_right]) =
            (self.butterfly(0), self.butterfly(1));
        let pattern = self.even[0].constant(&CROSSED_HIGH_WORDS).0;
        // SAFETY: holding a vector proves that the CPU supports it.
        HighWords(unsafe {
            [
                masked_vpshufb(odd_left, low_words, even_left, pattern),
                masked_vpshufb(odd_right, low_words, even_right, pattern),
            ]
        })
    }
}

/// Samples that still have their fraction bits: columns 0..4 and 4..8, two rows in each lane.
#[derive(Clone, Copy)]
pub(super) struct HighWords(pub(super) [__m512i; 2]);

impl HighWords {
    pub(super) const FRACTION: u32 = ROWS.shift - 16;

    #[inline(always)]
    pub(super) fn samples(self) -> [Zmm; 2] {
        let [left, right] = self.0;
        // SAFETY: holding a vector proves that the CPU supports it.
        unsafe {
            [
                Zmm(_mm512_srai_epi16::<{ Self::FRACTION }>(left)),
                Zmm(_mm512_srai_epi16::<{ Self::FRACTION }>(right)),
            ]
        }
    }

    /// Whether a sample lies outside -256..=255, as one does if the first pass saturated.
    #[inline(always)]
    pub(super) fn need_clipping(self) -> bool {
        // In range, these bits are copies of the sign, and so the shift leaves them as they are.
        const ABOVE_RANGE: i16 = i16::MAX & (-256 << HighWords::FRACTION);
        const A_OR_B_XOR_C: i32 = 0xF0 | (0xCC ^ 0xAA);
        let ([left, right], [shifted_left, shifted_right]) = (self.0, self.samples());
        // SAFETY: holding a vector proves that the CPU supports it.
        unsafe {
            let changed = _mm512_xor_si512(left, shifted_left.0);
            let changed =
                _mm512_ternarylogic_epi32::<A_OR_B_XOR_C>(changed, right, shifted_right.0);
            _mm512_test_epi16_mask(changed, _mm512_set1_epi16(ABOVE_RANGE)) != 0
        }
    }
}
