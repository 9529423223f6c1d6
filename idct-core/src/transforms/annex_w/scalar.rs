//! Annex W's arithmetic in plain integers.

use core::array::from_fn;

use super::flow::{INPUT_SHIFT, OUTPUT_SHIFT, ROUNDING, Register, Rotation, SQRT_2, transform};
use crate::Block;
use crate::transforms::nine_bit::BlockIdct;

pub(super) struct Scalar<const DRAFT: bool>;

impl<const DRAFT: bool> BlockIdct for Scalar<DRAFT> {
    unsafe fn idct(block: &mut Block) {
        idct::<DRAFT, false>(block);
    }
}

pub(super) fn idct<const DRAFT: bool, const LONG_IS_32: bool>(block: &mut Block) {
    let mut rows = [[Word::<LONG_IS_32>(0); 8]; 8];
    for (v, row) in rows.iter_mut().enumerate() {
        *row = transform::<_, DRAFT, true>(from_fn(|u| Word(block[8 * v + u] << INPUT_SHIFT)));
    }
    for x in 0..8 {
        let column = transform::<_, DRAFT, false>(from_fn(|v| rows[v][x]));
        for (y, Word(value)) in column.into_iter().enumerate() {
            let sample = value.saturating_add(1 << (OUTPUT_SHIFT - 1)) >> OUTPUT_SHIFT;
            block[8 * y + x] = sample.clamp(-256, 255);
        }
    }
}

#[derive(Clone, Copy)]
struct Word<const LONG_IS_32: bool>(i16);

impl<const LONG_IS_32: bool> Word<LONG_IS_32> {
    fn wide(self) -> i64 {
        self.0.into()
    }

    /// Bits 16 to 31.
    fn integer_part(product: i64) -> Self {
        Self((product >> 16) as i16)
    }
}

impl<const LONG_IS_32: bool> Register for Word<LONG_IS_32> {
    #[inline(always)]
    fn butterfly(self, other: Self) -> (Self, Self) {
        let (a, b) = (self.0, other.0);
        (Self(a.wrapping_add(b)), Self(a.wrapping_sub(b)))
    }

    #[inline(always)]
    fn halved_butterfly(self, other: Self) -> (Self, Self) {
        let (a, b) = (self.wide() - i64::from(other.0 < 0), other.wide());
        (Self(((a + b) >> 1) as i16), Self(((a - b) >> 1) as i16))
    }

    #[inline(always)]
    fn rotate<const DRAFT: bool>(self, other: Self, by: Rotation) -> (Self, Self) {
        let (x, y) = (self.wide(), other.wide());
        let (cos, sin) = (i64::from(by.cos), i64::from(by.sin));
        let rounding = i64::from(if DRAFT && x == 0 { 0 } else { ROUNDING });
        (
            Self::integer_part(x * sin - y * cos + rounding),
            Self::integer_part(x * cos + y * sin + rounding),
        )
    }

    // The only step that looks above bit 31, and so the only one that depends on `long`.
    #[inline(always)]
    fn times_sqrt_2(self) -> Self {
        let exact = self.wide() * i64::from(SQRT_2);
        let product = if LONG_IS_32 { (exact as i32).into() } else { exact };
        Self::integer_part((product + i64::from(ROUNDING)).min(i32::MAX.into()))
    }
}
