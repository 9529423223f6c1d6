//! The last of the second pass's shift, which most outputs get from an instruction that also clamps.

use core::arch::aarch64::*;

use crate::simd::Vector;
use crate::simd::neon::Neon;
use crate::transforms::nine_bit::clipped;
use crate::transforms::output::Output;
use crate::transforms::two_pass::Kernel;

/// Stores the samples, given the high words of their sums.
#[inline(always)]
pub(super) unsafe fn store<K: Kernel, O: Output>(rows: [int16x8_t; 8], output: O) {
    let (pixels, bits) = const { (K::DEFINITION.pixels, K::DEFINITION.second.shift - 16) };
    // SAFETY: NEON is the baseline, and the caller vouches for the rows.
    unsafe {
        let places = each!(Y in 0..8 => output.row(Y));
        let samples = each!(Y in 0..8 => Neon(rows[Y]).shift_right(bits));
        if const { O::IN_PLACE } {
            let clips = const { K::DEFINITION.never_overflows() };
            each!(Y in 0..8 => if clips { clipped(samples[Y]) } else { samples[Y] }.store(places[Y].cast()));
        } else if const { K::DEFINITION.pixels.are_bytes() } {
            let bytes = each!(Y in 0..8 => match O::ADDS {
                // The shift has left room for a pixel.
                true => vqmovun_s16(samples[Y].add(Neon::load_bytes(|_| places[Y])).0),
                false => shift!(vqshrun_n_s16(rows[Y], bits), 1 2 3 4 5 6 7 8),
            });
            each!(Y in 0..8 => vst1_u8(places[Y], bytes[Y]));
        } else if const { !O::ADDS && K::DEFINITION.pixels.lowest == 0 } {
            // Shifted to the top of a word, a pixel saturates at both ends.
            let spare = pixels.highest.leading_zeros();
            each!(Y in 0..8 => {
                let top = shift!(vqshluq_n_s16(rows[Y], spare - bits), 0 1 2 3 4 5 6);
                let words = vshlq_u16(top, vdupq_n_s16(-(spare as i16)));
                Neon(vreinterpretq_s16_u16(words)).store(places[Y].cast());
            });
        } else {
            each!(P in 0..4 => {
                let two = [samples[2 * P], samples[2 * P + 1]];
                output.store_vectors::<Neon, K>(two, |_| [2 * P, 2 * P + 1]);
            });
        }
    }
}
