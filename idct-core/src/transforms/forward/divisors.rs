//! Divides coefficients by quantisers in two multiplications, with no step for the sign.
//!
//! The wanted result is `G / 8q`, rounded to nearest with halves away from zero, for `|G| <= 2^13`.
//! A reciprocal here is a little too large, by at most 1 part in 2^14. So the product lies a little
//! further from zero than the quotient: enough to leave an exact half, and too little to reach the
//! next half, which is at least `1 / 8q` away. Rounding that product to nearest gives the result.

use crate::Block;

/// A quantisation table, prepared for
/// [`ForwardKernels::libjpeg_islow_forward`](crate::ForwardKernels::libjpeg_islow_forward).
#[derive(Clone, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct LibjpegDivisors {
    /// The next integer above `2^(16 + k) / 8q`, with the k that puts it between 2^14 and 2^15.
    pub(super) reciprocals: Block,
    /// `2^(15 - k)`, to shift by multiplying.
    pub(super) scales: Block,
    /// `2^k`, with which SSE2 rounds.
    pub(super) halves: Block,
    /// `-(k + 1)`, by which NEON shifts.
    pub(super) shifts: Block,
}

impl LibjpegDivisors {
    /// Returns `None` if a quantiser is outside 1..=8191.
    pub fn new(quantisers: &[u16; 64]) -> Option<Self> {
        let mut divisors =
            Self { reciprocals: [0; 64], scales: [0; 64], halves: [0; 64], shifts: [0; 64] };
        for (index, &quantiser) in quantisers.iter().enumerate() {
            if !(1..=8191).contains(&quantiser) {
                return None;
            }
            let k = quantiser.next_power_of_two().ilog2() + 1;
            divisors.reciprocals[index] = ((1 << (13 + k)) / i32::from(quantiser) + 1) as i16;
            divisors.scales[index] = 1 << (15 - k);
            divisors.halves[index] = 1 << k;
            divisors.shifts[index] = -1 - k as i16;
        }
        Some(divisors)
    }

    #[inline(always)]
    pub(super) fn divide(&self, index: usize, coefficient: i16) -> i16 {
        let high = (i32::from(coefficient) * i32::from(self.reciprocals[index])) >> 16;
        ((high * i32::from(self.scales[index]) + (1 << 14)) >> 15) as i16
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_coefficient_by_every_quantiser() {
        for quantiser in 1..=8191 {
            let (divisors, q) = (LibjpegDivisors::new(&[quantiser; 64]).unwrap(), quantiser as i32);
            for expected in 0..=(8192 + 4 * q) / (8 * q) {
                // The division is monotonic, so the ends of each interval decide.
                for end in [(8 * expected - 4) * q, (8 * expected + 4) * q - 1] {
                    let end = end.clamp(0, 8192) as i16;
                    let both_signs = [divisors.divide(0, end), -divisors.divide(0, -end)];
                    assert_eq!(both_signs, [expected as i16; 2], "{end} by {quantiser}");
                }
            }
        }
    }

    #[test]
    fn a_quantiser_out_of_range_is_refused_in_any_place() {
        for (place, quantiser) in [(0, 0), (63, 0), (9, 8192), (63, u16::MAX)] {
            let mut quantisers = [1; 64];
            quantisers[place] = quantiser;
            assert_eq!(LibjpegDivisors::new(&quantisers), None);
        }
    }
}
