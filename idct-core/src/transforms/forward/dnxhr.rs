//! The quantiser of FFmpeg's 10-bit DNxHR encoder, which follows a forward DCT in place.
//!
//! The DC becomes `(G + 2) >> 2`, and any other coefficient `sign(G) * max((|G| * m + bias) >> s, 0)`.
//! Sums wrap at 32 bits, and a magnitude saturates at 16.

use super::{ForwardPath, On};
use crate::Block;
use crate::simd::{Table, Vector, both, opaque, words};
use crate::transforms::entry_points::Portable;

/// The `m`, `bias` and `s` of one block. The shift is below 32.
#[derive(Clone, Copy)]
pub(crate) struct Scaling {
    pub(crate) multipliers: *const i32,
    pub(crate) bias: i32,
    pub(crate) shift: u32,
}

/// A forward path that has this quantiser, under the same rules.
pub(crate) trait QuantisingPath: ForwardPath {
    /// Returns the zigzag index of the last coefficient that is not 0, or 0 if there is none.
    unsafe fn quantise(block: *mut i16, scaling: Scaling) -> i32;
}

/// Where the zigzag scan meets each coefficient. It walks the diagonals, up and down in turn.
const ZIGZAG: Block = array!(|index| {
    // The lower right half is the upper left, backward.
    let is_late = index / 8 + index % 8 > 7;
    let place = if is_late { 63 - index } else { index };
    let (v, u) = (place / 8, place % 8);
    let early = (v + u) * (v + u + 1) / 2 + if (v + u).is_multiple_of(2) { u } else { v };
    (if is_late { 63 - early } else { early }) as i16
});

impl<K> QuantisingPath for On<Portable, K>
where
    Self: ForwardPath,
{
    #[inline(always)]
    unsafe fn quantise(block: *mut i16, Scaling { multipliers, bias, shift }: Scaling) -> i32 {
        // SAFETY: the caller vouches for the memory.
        let (block, multipliers) =
            unsafe { (&mut *block.cast::<Block>(), &*multipliers.cast::<[i32; 64]>()) };
        let (dc, mut last) = (i32::from(block[0]), 0);
        for ((value, &multiplier), &place) in block.iter_mut().zip(multipliers).zip(&ZIGZAG) {
            let sum = i32::from(value.unsigned_abs()).wrapping_mul(multiplier).wrapping_add(bias);
            *value = (sum >> shift).clamp(0, 32767) as i16 * value.signum();
            last = last.max(if *value == 0 { 0 } else { place });
        }
        block[0] = ((dc + 2) >> 2) as i16;
        last.into()
    }
}

impl<V: Vector, K> QuantisingPath for On<V, K>
where
    Self: ForwardPath,
{
    #[inline(always)]
    unsafe fn quantise(block: *mut i16, scaling: Scaling) -> i32 {
        // SAFETY: the caller vouches for the CPU and the memory, and each row is below 8.
        unsafe {
            let mut last = quantise_rows::<V>(block, 0, scaling);
            both!(|half| four!(|place| {
                let row = 4 * half + place;
                if row > 0 && row.is_multiple_of(V::LANES) {
                    last = last.max(quantise_rows::<V>(block, row, scaling));
                }
            }));
            let mut places = [0; 32];
            last.store(places.as_mut_ptr());
            places[..8 * V::LANES].iter().fold(0, |last, &place| place.max(last)).into()
        }
    }
}

/// Quantises one vector, from `row` on. Gives the zigzag index of each coefficient that is not 0.
#[inline(always)]
unsafe fn quantise_rows<V: Vector>(block: *mut i16, row: usize, scaling: Scaling) -> V {
    const AC: Table = words!(|word| if word == 0 { 0 } else { -1 });
    const QUARTER_OF_DC: Table = words!(|word| if word == 0 { 1 << 13 } else { 0 });
    // SAFETY: the caller vouches for the CPU and the memory.
    unsafe {
        let values = V::load(block.add(8 * row));
        let (zero, bias) = (values.splat(0), values.splat_sums(scaling.bias));
        let magnitudes = values.times_sign(values).zip::<1>(zero);
        let [left, right] = both!(|h| {
            let multipliers =
                V::load_lanes(|lane| scaling.multipliers.add(8 * (row + lane) + 4 * h).cast());
            magnitudes[h].multiply_sums(multipliers).add_sums(bias).shift_sums_right(scaling.shift)
        });
        let mut levels = left.pack(right).max(zero).times_sign(values);
        if row == 0 {
            let dc = values.multiply_q15(values.constant(opaque(&QUARTER_OF_DC)));
            levels = levels.and(values.constant(opaque(&AC))).or(dc);
        }
        levels.store(block.add(8 * row));
        levels.is_zero().not_and(V::load(opaque(&ZIGZAG)[8 * row..].as_ptr()))
    }
}
