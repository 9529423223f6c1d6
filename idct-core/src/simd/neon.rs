//! One NEON lane.

use core::arch::aarch64::*;

use super::{Table, Vector};

/// This module is built only where NEON is the baseline.
#[derive(Clone, Copy)]
pub(crate) struct Neon(pub(crate) int16x8_t);

/// Implements methods from an expression of the two vectors' words.
macro_rules! expressions {
    ($($method:ident($a:ident, $b:ident) = $value:expr,)*) => {$(
        #[inline(always)]
        fn $method(self, other: Self) -> Self {
            let ($a, $b) = (self.0, other.0);
            // SAFETY: NEON is the baseline.
            Self(unsafe { $value })
        }
    )*};
}

use {vreinterpretq_s16_s32 as as_words, vreinterpretq_s32_s16 as as_sums};

impl Neon {
    #[inline(always)]
    fn new(value: int16x8_t) -> Self {
        Self(value)
    }
}

impl Vector for Neon {
    const LANES: usize = 1;

    instructions! {
        add = vaddq_s16,
        sub = vsubq_s16,
        saturating_add = vqaddq_s16,
        multiply = vmulq_s16,
        multiply_q15 = vqrdmulhq_s16,
        min = vminq_s16,
        max = vmaxq_s16,
        and = vandq_s16,
        or = vorrq_s16,
        xor = veorq_s16,
        high_words = vtrn2q_s16,
    }

    expressions! {
        not_and(a, b) = vbicq_s16(b, a),
        add_sums(a, b) = as_words(vaddq_s32(as_sums(a), as_sums(b))),
        sub_sums(a, b) = as_words(vsubq_s32(as_sums(a), as_sums(b))),
        multiply_sums(a, b) = as_words(vmulq_s32(as_sums(a), as_sums(b))),
        multiply_pairs(a, b) =
            as_words(vpaddq_s32(vmull_s16(vget_low_s16(a), vget_low_s16(b)), vmull_high_s16(a, b))),
        pack(a, b) = vqmovn_high_s32(vqmovn_s32(as_sums(a)), as_sums(b)),
        pack_bytes(a, b) = vreinterpretq_s16_u8(vqmovun_high_s16(vqmovun_s16(a), b)),
    }

    #[inline(always)]
    unsafe fn load(words: *const i16) -> Self {
        // SAFETY: the caller vouches for the memory.
        Self(unsafe { words.cast::<int16x8_t>().read_unaligned() })
    }

    #[inline(always)]
    unsafe fn load_lanes(words: impl Fn(usize) -> *const i16) -> Self {
        // SAFETY: the caller vouches for the memory.
        unsafe { Self::load(words(0)) }
    }

    #[inline(always)]
    unsafe fn broadcast(words: *const i16) -> Self {
        // SAFETY: the caller vouches for the memory.
        unsafe { Self::load(words) }
    }

    #[inline(always)]
    unsafe fn load_bytes(bytes: impl Fn(usize) -> *const u8) -> Self {
        // SAFETY: the caller vouches for the memory.
        Self(unsafe { vreinterpretq_s16_u16(vmovl_u8(vld1_u8(bytes(0)))) })
    }

    #[inline(always)]
    unsafe fn store(self, words: *mut i16) {
        // SAFETY: the caller vouches for the memory.
        unsafe { words.cast::<int16x8_t>().write_unaligned(self.0) }
    }

    #[inline(always)]
    unsafe fn store_lanes(self, words: impl Fn(usize) -> *mut i16) {
        // SAFETY: the caller vouches for the memory.
        unsafe { self.store(words(0)) }
    }

    #[inline(always)]
    unsafe fn store_bytes(self, bytes: impl Fn(usize) -> [*mut u8; 2]) {
        let [first, second] = bytes(0);
        // SAFETY: the caller vouches for the memory.
        unsafe {
            vst1_u8(first, vget_low_u8(vreinterpretq_u8_s16(self.0)));
            vst1_u8(second, vget_high_u8(vreinterpretq_u8_s16(self.0)));
        }
    }

    #[inline(always)]
    fn constant_from(self, table: &Table, first: usize) -> Self {
        // SAFETY: the slice is one lane.
        unsafe { Self::load(table.0[8 * first..][..8].as_ptr()) }
    }

    #[inline(always)]
    fn splat_sums(self, sum: i32) -> Self {
        // SAFETY: NEON is the baseline.
        Self(unsafe { as_words(vdupq_n_s32(sum)) })
    }

    #[inline(always)]
    fn splat(self, word: i16) -> Self {
        // SAFETY: NEON is the baseline.
        Self(unsafe { vdupq_n_s16(word) })
    }

    #[inline(always)]
    fn shift_left(self, bits: u32) -> Self {
        // SAFETY: NEON is the baseline.
        Self(unsafe { vshlq_s16(self.0, vdupq_n_s16(bits as i16)) })
    }

    #[inline(always)]
    fn shift_right(self, bits: u32) -> Self {
        // SAFETY: NEON is the baseline.
        Self(unsafe { vshlq_s16(self.0, vdupq_n_s16(-(bits as i16))) })
    }

    #[inline(always)]
    fn shift_sums_left(self, bits: u32) -> Self {
        // SAFETY: NEON is the baseline.
        Self(unsafe { as_words(vshlq_s32(as_sums(self.0), vdupq_n_s32(bits as i32))) })
    }

    #[inline(always)]
    fn shift_sums_right(self, bits: u32) -> Self {
        // SAFETY: NEON is the baseline.
        Self(unsafe { as_words(vshlq_s32(as_sums(self.0), vdupq_n_s32(-(bits as i32)))) })
    }

    #[inline(always)]
    fn is_zero(self) -> Self {
        // SAFETY: NEON is the baseline.
        Self(unsafe { vreinterpretq_s16_u16(vceqzq_s16(self.0)) })
    }

    #[inline(always)]
    fn less_one_where_zero(self, test: Self) -> Self {
        // SAFETY: NEON is the baseline.
        self.add_sums(Self(unsafe { vreinterpretq_s16_u32(vceqzq_s32(as_sums(test.0))) }))
    }

    #[inline(always)]
    fn any_below(self, limit: Self) -> bool {
        // SAFETY: NEON is the baseline.
        unsafe { vmaxvq_u16(vcltq_s16(self.0, limit.0)) != 0 }
    }

    #[inline(always)]
    fn select<const PLACES: i32>(self, other: Self) -> Self {
        // SAFETY: a lane is any four sums.
        unsafe {
            let sums = core::mem::transmute::<[int16x8_t; 2], [[i32; 4]; 2]>([self.0, other.0]);
            let chosen = [0, 1, 2, 3].map(|i| sums[i / 2][(PLACES >> (2 * i)) as usize & 3]);
            Self(core::mem::transmute::<[i32; 4], int16x8_t>(chosen))
        }
    }

    #[inline(always)]
    fn shuffle(self, pattern: &Table) -> Self {
        // SAFETY: NEON is the baseline.
        unsafe {
            let places = vreinterpretq_u8_s16(self.constant(pattern).0);
            Self(vreinterpretq_s16_u8(vqtbl1q_u8(vreinterpretq_u8_s16(self.0), places)))
        }
    }

    #[inline(always)]
    fn repeat_lane(self, _: usize) -> Self {
        self
    }

    #[inline(always)]
    fn dot_high(self, other: Self, [first, second]: [i16; 2], bias: Self) -> Self {
        // SAFETY: NEON is the baseline.
        unsafe {
            let low = vmull_n_s16(vget_low_s16(self.0), first);
            let low = vmlal_n_s16(low, vget_low_s16(other.0), second);
            let high = vmlal_high_n_s16(vmull_high_n_s16(self.0, first), other.0, second);
            let low = vaddhn_s32(low, vmovl_s16(vget_low_s16(bias.0)));
            Self(vaddhn_high_s32(low, high, vmovl_high_s16(bias.0)))
        }
    }

    #[inline(always)]
    fn zip<const WORDS: usize>(self, other: Self) -> [Self; 2] {
        let (a, b) = (self.0, other.0);
        // SAFETY: NEON is the baseline.
        let (low, high) = unsafe {
            match WORDS {
                1 => (vzip1q_s16(a, b), vzip2q_s16(a, b)),
                2 => {
                    let pair = vzipq_s32(vreinterpretq_s32_s16(a), vreinterpretq_s32_s16(b));
                    (vreinterpretq_s16_s32(pair.0), vreinterpretq_s16_s32(pair.1))
                }
                _ => (
                    vcombine_s16(vget_low_s16(a), vget_low_s16(b)),
                    vcombine_s16(vget_high_s16(a), vget_high_s16(b)),
                ),
            }
        };
        [Self(low), Self(high)]
    }
}
