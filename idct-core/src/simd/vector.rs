//! What an integer kernel needs from a vector.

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
///
/// The comments name the intrinsic for one lane on x86, and then on NEON. They draw a lane of `self`
/// as `a0 a1 ..`, and one of `other` as `b0 b1 ..`.
pub(crate) trait Vector: Copy {
    const LANES: usize;

    /// Consecutive words: `_mm_loadu_si128`, `vld1q_s16`.
    unsafe fn load(words: *const i16) -> Self;
    /// Eight words for each lane, from a place of its own: `_mm256_loadu2_m128i` for two lanes.
    unsafe fn load_lanes(words: impl Fn(usize) -> *const i16) -> Self;
    /// The same eight words in every lane: `_mm256_broadcastsi128_si256` for two lanes.
    unsafe fn broadcast(words: *const i16) -> Self;
    /// Eight bytes for each lane, as words: `_mm_cvtepu8_epi16`, `vmovl_u8`.
    unsafe fn load_bytes(bytes: impl Fn(usize) -> *const u8) -> Self;
    /// Consecutive words: `_mm_storeu_si128`, `vst1q_s16`.
    unsafe fn store(self, words: *mut i16);
    /// Each lane to a place of its own: `_mm_storeu_si128`, `vst1q_s16`.
    unsafe fn store_lanes(self, words: impl Fn(usize) -> *mut i16);
    /// The two halves of each lane, eight bytes each: `_mm_storel_epi64`, `vst1_u8`.
    unsafe fn store_bytes(self, bytes: impl Fn(usize) -> [*mut u8; 2]);

    /// Loads the table's lanes from `first` on. Here and in the splats, `self` is only the proof.
    fn constant_from(self, table: &Table, first: usize) -> Self;
    /// `_mm_set1_epi16`, `vdupq_n_s16`.
    fn splat(self, word: i16) -> Self;
    /// `_mm_set1_epi32`, `vdupq_n_s32`.
    fn splat_sums(self, sum: i32) -> Self;

    /// `_mm_add_epi16`, `vaddq_s16`.
    fn add(self, other: Self) -> Self;
    /// `_mm_sub_epi16`, `vsubq_s16`.
    fn sub(self, other: Self) -> Self;
    /// `_mm_adds_epi16`, `vqaddq_s16`.
    fn saturating_add(self, other: Self) -> Self;
    /// The low word of each product: `_mm_mullo_epi16`, `vmulq_s16`.
    fn multiply(self, other: Self) -> Self;
    /// `(self * other + 2^14) >> 15`, unless both are `i16::MIN`: `_mm_mulhrs_epi16`,
    /// `vqrdmulhq_s16`.
    fn multiply_q15(self, other: Self) -> Self;
    /// `(self * other) >> 16`: `_mm_mulhi_epi16`.
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    fn multiply_high(self, other: Self) -> Self;
    /// `_mm_min_epi16`, `vminq_s16`.
    fn min(self, other: Self) -> Self;
    /// `_mm_max_epi16`, `vmaxq_s16`.
    fn max(self, other: Self) -> Self;
    /// `_mm_and_si128`, `vandq_s16`.
    fn and(self, other: Self) -> Self;
    /// `_mm_or_si128`, `vorrq_s16`.
    fn or(self, other: Self) -> Self;
    /// `_mm_xor_si128`, `veorq_s16`.
    fn xor(self, other: Self) -> Self;
    /// `!self & other`: `_mm_andnot_si128`, `vbicq_s16`.
    fn not_and(self, other: Self) -> Self;
    /// `_mm_slli_epi16`, `vshlq_n_s16`.
    fn shift_left(self, bits: u32) -> Self;
    /// Keeps the sign: `_mm_srai_epi16`, `vshrq_n_s16`.
    fn shift_right(self, bits: u32) -> Self;
    /// All ones where a word is zero: `_mm_cmpeq_epi16`, `vceqzq_s16`.
    fn is_zero(self) -> Self;
    /// Over all lanes: `_mm_cmpgt_epi16` and `_mm_movemask_epi8`, `vcltq_s16` and `vmaxvq_u16`.
    fn any_below(self, limit: Self) -> bool;

    /// The sums `a0*b0+a1*b1 .. a6*b6+a7*b7`: `_mm_madd_epi16`. NEON takes three instructions.
    fn multiply_pairs(self, other: Self) -> Self;
    /// `_mm_add_epi32`, `vaddq_s32`.
    fn add_sums(self, other: Self) -> Self;
    /// `_mm_sub_epi32`, `vsubq_s32`.
    fn sub_sums(self, other: Self) -> Self;
    /// The low half of each product of sums: `_mm_mullo_epi32`, `vmulq_s32`.
    fn multiply_sums(self, other: Self) -> Self;
    /// Each sum times a float, rounded toward zero: `_mm_cvtepi32_ps`, `_mm_mul_ps`,
    /// `_mm_cvttps_epi32`.
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    fn scale_sums(self, floats: Self) -> Self;
    /// `_mm_slli_epi32`, `vshlq_n_s32`.
    fn shift_sums_left(self, bits: u32) -> Self;
    /// Keeps the sign: `_mm_srai_epi32`, `vshrq_n_s32`.
    fn shift_sums_right(self, bits: u32) -> Self;
    /// Takes 1 from each sum where that of `test` is zero: adds `_mm_cmpeq_epi32`, `vceqzq_s32`.
    fn less_one_where_zero(self, test: Self) -> Self;

    /// Saturates sums to the words `a0 a1 a2 a3 b0 b1 b2 b3`: `_mm_packs_epi32`, `vqmovn_s32`.
    fn pack(self, other: Self) -> Self;
    /// Saturates words to the unsigned bytes `a0 .. a7 b0 .. b7`: `_mm_packus_epi16`, `vqmovun_s16`.
    fn pack_bytes(self, other: Self) -> Self;
    /// The high words of the sums, `a1 b1 a3 b3 a5 b5 a7 b7`: a shift and `_mm_blend_epi16`,
    /// `vtrn2q_s16`.
    fn high_words(self, other: Self) -> Self;
    /// In units of `WORDS` words, `a0 b0 a1 b1 ..` from the first halves, and the same from the
    /// second: `_mm_unpacklo_epi16` and `_mm_unpackhi_epi16`, `vzipq_s16`, or their wider forms.
    fn zip<const WORDS: usize>(self, other: Self) -> [Self; 2];
    /// The sums `ai aj bk bl`, for the `PLACES` `0b_ll_kk_jj_ii`: `_mm_shuffle_ps`.
    fn select<const PLACES: i32>(self, other: Self) -> Self;
    /// Chooses bytes: `_mm_shuffle_epi8`, `vqtbl1q_u8`. It is slow with SSE2 alone.
    fn shuffle(self, pattern: &Table) -> Self;
    /// One lane in every lane: `_mm256_permute2x128_si256` for two lanes.
    fn repeat_lane(self, lane: usize) -> Self;

    /// [`Self::constant_from`] the first lane.
    #[inline(always)]
    fn constant(self, table: &Table) -> Self {
        self.constant_from(table, 0)
    }

    /// [`Self::store_bytes`] at the end of a long kernel. Four lanes then go through the stack.
    #[inline(always)]
    unsafe fn scatter_bytes(self, bytes: impl Fn(usize) -> [*mut u8; 2]) {
        // SAFETY: the caller vouches for the memory.
        unsafe { self.store_bytes(bytes) }
    }

    /// [`Self::high_words`] in the order `a3 b1 a1 b3 a7 b5 a5 b7`.
    #[inline(always)]
    fn crossed_high_words(self, other: Self) -> Self {
        self.select::<0xB1>(self).high_words(other)
    }

    /// Adds the sums of `pairs.multiply_pairs(weights)`: `_mm512_dpwssd_epi32` for four lanes.
    #[inline(always)]
    fn add_products(self, pairs: Self, weights: Self) -> Self {
        self.add_sums(pairs.multiply_pairs(weights))
    }

    /// Each word times the sign of `other`, which is -1, 0 or 1: `_mm_sign_epi16`.
    #[inline(always)]
    fn times_sign(self, other: Self) -> Self {
        self.multiply(other.max(other.splat(-1)).min(other.splat(1)))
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
