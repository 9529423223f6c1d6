//! Divides the 18-bit coefficients of 12-bit samples by quantisers, in one multiplication of floats.
//!
//! The wanted result is `G / 8q`, rounded to nearest with halves away from zero, for `|G| <= 2^17`.
//! It follows from the number of halves, `G / 4q` rounded toward zero. A reciprocal here is too large
//! by 1 part in 2^20. That outweighs the floats' own errors in any rounding mode, so a whole quotient
//! is reached. It adds less than `1 / 4q`, so no other quotient reaches the next whole number.

/// A quantisation table, prepared for
/// [`ForwardKernels::libjpeg_islow_forward12`](crate::ForwardKernels::libjpeg_islow_forward12).
#[derive(Clone, Debug, PartialEq)]
#[repr(C)]
pub struct LibjpegDivisors12 {
    /// Of `4q`, for columns 0..4 of each row, and then for columns 4..8.
    pub(super) reciprocals: [[[f32; 4]; 8]; 2],
}

impl LibjpegDivisors12 {
    /// Returns `None` if a quantiser is 0.
    pub fn new(quantisers: &[u16; 64]) -> Option<Self> {
        const EXCESS: f32 = 1.0 + 1.0 / (1 << 20) as f32;
        let mut reciprocals = [[[0.0; 4]; 8]; 2];
        for (index, &quantiser) in quantisers.iter().enumerate() {
            if quantiser == 0 {
                return None;
            }
            reciprocals[index / 4 % 2][index / 8][index % 4] = EXCESS / 4.0 / f32::from(quantiser);
        }
        Some(Self { reciprocals })
    }

    #[inline(always)]
    pub(super) fn divide(&self, index: usize, coefficient: i32) -> i16 {
        let reciprocal = self.reciprocals[index / 4 % 2][index / 8][index % 4];
        // `as` would saturate, which is slow.
        // SAFETY: a reciprocal is below 1, and a coefficient has 18 bits.
        let halves: i32 = unsafe { (coefficient as f32 * reciprocal).to_int_unchecked() };
        (halves - halves / 2) as i16
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_coefficient_by_every_quantiser() {
        for quantiser in 1..=u16::MAX {
            let divisors = LibjpegDivisors12::new(&[quantiser; 64]).unwrap();
            let q = i32::from(quantiser);
            for expected in 0..=((1 << 17) + 4 * q) / (8 * q) {
                // The division is monotonic, so the ends of each interval decide.
                for end in [(8 * expected - 4) * q, (8 * expected + 4) * q - 1] {
                    let end = end.clamp(0, 1 << 17);
                    let both_signs = [divisors.divide(0, end), -divisors.divide(0, -end)];
                    assert_eq!(both_signs, [expected as i16; 2], "{end} by {quantiser}");
                }
            }
        }
    }

    #[test]
    fn a_quantiser_of_0_is_refused_in_any_place() {
        for place in 0..64 {
            let mut quantisers = [1; 64];
            quantisers[place] = 0;
            assert_eq!(LibjpegDivisors12::new(&quantisers), None);
        }
    }
}
