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
            let mut last = quantise_two::<V>(block, 0, scaling);
            four!(|pair| if pair > 0 && pair * V::LANES < 4 {
                last = last.max(quantise_two::<V>(block, 2 * pair * V::LANES, scaling));
            });
            let mut places = [0; 32];
            last.store(places.as_mut_ptr());
            places[..8 * V::LANES].iter().fold(0, |last, &place| last.max(place as u16)).into()
        }
    }
}

/// Quantises two vectors, from row `first` on. The greatest word of the result is the last zigzag
/// index. Each step is taken on both vectors before the next begins, which keeps all units busy.
#[inline(always)]
unsafe fn quantise_two<V: Vector>(block: *mut i16, first: usize, scaling: Scaling) -> V {
    const AC: Table = words!(|word| if word == 0 { 0 } else { -1 });
    const QUARTER_OF_DC: Table = words!(|word| if word == 0 { 1 << 13 } else { 0 });
    let starts = both!(|n| 8 * (first + n * V::LANES));
    // SAFETY: the caller vouches for the CPU and the memory.
    unsafe {
        let values = both!(|n| V::load(block.add(starts[n])));
        let (zero, bias) = (values[0].splat(0), values[0].splat_sums(scaling.bias));
        let magnitudes = both!(|n| values[n].times_sign(values[n]));
        let products = both!(|n| {
            let halves = magnitudes[n].zip::<1>(zero);
            both!(|h| halves[h].multiply_sums(V::load_lanes(|lane| {
                scaling.multipliers.add(starts[n] + 8 * lane + 4 * h).cast()
            })))
        });
        let sums = both!(|n| both!(|h| products[n][h].add_sums(bias)));
        let sums = both!(|n| both!(|h| sums[n][h].shift_sums_right(scaling.shift)));
        let levels = both!(|n| sums[n][0].pack(sums[n][1]));
        let levels = both!(|n| levels[n].max(zero));
        let mut levels = both!(|n| levels[n].times_sign(values[n]));
        let zeros = both!(|n| levels[n].is_zero());
        if first == 0 {
            let dc = values[0].multiply_q15(zero.constant(opaque(&QUARTER_OF_DC)));
            levels[0] = levels[0].and(zero.constant(opaque(&AC))).or(dc);
        }
        both!(|n| levels[n].store(block.add(starts[n])));
        let zigzag = opaque(&ZIGZAG).as_ptr();
        let places = both!(|n| zeros[n].not_and(V::load(zigzag.add(starts[n]))));
        places[0].max(places[1])
    }
}
