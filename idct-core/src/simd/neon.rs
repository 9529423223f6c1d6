//! NEON vectors.

use core::arch::aarch64::*;

use super::{Row, Vector};

/// One row.
#[derive(Clone, Copy)]
pub(crate) struct Neon(int16x8_t);

impl Vector for Neon {
    const BLOCKS: usize = 1;

    #[inline(always)]
    unsafe fn load(row: *const i16) -> Self {
        // SAFETY: the caller vouches for the row.
        Self(unsafe { vld1q_s16(row) })
    }

    #[inline(always)]
    unsafe fn store(self, row: *mut i16) {
        // SAFETY: the caller vouches for the row.
        unsafe { vst1q_s16(row, self.0) }
    }

    #[inline(always)]
    fn splat(self, value: i16) -> Self {
        // SAFETY: NEON is AArch64's baseline.
        Self(unsafe { vdupq_n_s16(value) })
    }

    lanewise! {
        add => vaddq_s16,
        sub => vsubq_s16,
        saturating_add => vqaddq_s16,
        min => vminq_s16,
        max => vmaxq_s16,
        and => vandq_s16,
        xor => veorq_s16,
    }

    #[inline(always)]
    fn not_and(self, other: Self) -> Self {
        // SAFETY: NEON is AArch64's baseline.
        Self(unsafe { vbicq_s16(other.0, self.0) })
    }

    #[inline(always)]
    fn is_zero(self) -> Self {
        // SAFETY: NEON is AArch64's baseline.
        Self(unsafe { vreinterpretq_s16_u16(vceqzq_s16(self.0)) })
    }

    #[inline(always)]
    fn shift_left(self, bits: i32) -> Self {
        // SAFETY: NEON is AArch64's baseline.
        Self(unsafe { vshlq_s16(self.0, vdupq_n_s16(bits as i16)) })
    }

    #[inline(always)]
    fn shift_right(self, bits: i32) -> Self {
        self.shift_left(-bits)
    }

    #[inline(always)]
    fn times_q15(self, factor: i16) -> Self {
        // SAFETY: NEON is AArch64's baseline.
        Self(unsafe { vqrdmulhq_n_s16(self.0, factor) })
    }

    #[inline(always)]
    fn dot_high(self, other: Self, [first, second]: [i16; 2], bias: Self) -> Self {
        // SAFETY: NEON is AArch64's baseline.
        unsafe {
            let low = vmull_n_s16(vget_low_s16(self.0), first);
            let low = vmlal_n_s16(low, vget_low_s16(other.0), second);
            let high = vmlal_high_n_s16(vmull_high_n_s16(self.0, first), other.0, second);
            let low = vaddhn_s32(low, vmovl_s16(vget_low_s16(bias.0)));
            Self(vaddhn_high_s32(low, high, vmovl_high_s16(bias.0)))
        }
    }

    #[inline(always)]
    fn zip<const LANES: usize>(self, other: Self) -> (Self, Self) {
        let (a, b) = (self.0, other.0);
        // SAFETY: NEON is AArch64's baseline.
        let (low, high) = unsafe {
            match LANES {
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
        (Self(low), Self(high))
    }
}

impl Row for Neon {
    #[inline(always)]
    fn add_pixels(self, pixels: [u8; 8]) -> Self {
        // SAFETY: NEON is AArch64's baseline, and the array has 8 bytes.
        let widened = unsafe { vreinterpretq_s16_u16(vmovl_u8(vld1_u8(pixels.as_ptr()))) };
        self.saturating_add(Self(widened))
    }

    #[inline(always)]
    fn to_pixels(self) -> [u8; 8] {
        let mut pixels = [0; 8];
        // SAFETY: NEON is AArch64's baseline, and the array has 8 bytes.
        unsafe { vst1_u8(pixels.as_mut_ptr(), vqmovun_s16(self.0)) };
        pixels
    }
}
