//! What the vector paths take for granted. A kernel that breaks a rule does not compile, on any CPU.

use super::overshoot::LOW_BITS;
use super::{Order, Pass, TwoPass};

impl TwoPass {
    pub(crate) const fn assert_fits_vectors(&self) {
        let Self { first, second, .. } = self;
        first.assert_symmetric();
        second.assert_symmetric();
        assert!(second.shift > 16 && second.shift <= 24, "samples come from the sums' high words");
        assert!(
            second.shift - 16 <= self.pixels.highest.leading_zeros(),
            "a pixel and its fraction must fit a word"
        );
        assert!(first.rounding == 1 << (first.shift - 1), "the first pass must round to nearest");
        let bias = (self.bias as i64) << first.shift;
        assert!(
            bias.abs() + (first.rounding as i64) < 1 << 30
                && self.second_rounding().abs() < 1 << 30,
            "the DC's product and a constant term must not wrap a sum"
        );

        if first.has_long_weights() || second.has_long_weights() {
            assert!(
                first.has_long_weights() && first.shift == 16 && !self.has_columns_first(),
                "weights beyond a word need rows first, and a first shift of 16"
            );
        } else {
            assert!(first.shift < 16, "the first shift must be one that saturates");
            assert!(
                !matches!(self.order, Order::RowsWithDcShortcut)
                    || (first.weights[0][0] + 1) % (1 << first.shift) == 0 && !self.dequantises,
                "the shortcut for a lone DC must be a shift of the coefficient itself"
            );
        }

        if self.never_overflows() || self.wraps_samples() {
            assert!(self.has_columns_first(), "only the columns are guarded against overflow");
            assert!(
                first.weights[0][0] % (1 << first.shift) == 0,
                "the DC can skip the first pass only if its share of `t` is a whole number"
            );
        }
        if self.wraps_samples() {
            assert!(self.dequantises && self.bias == 0, "these paths take quantisers, and no bias");
            assert!(
                (first.gain() << 14 >> first.shift) < 1 << (15 + LOW_BITS),
                "without its low bits, the `t` of products below 2^14 must fit a word"
            );
        }

        if self.never_overflows() {
            assert!(
                second.shift >= 16 + LOW_BITS,
                "an overshoot takes its low bits from the shift"
            );
        } else if self.has_columns_first() {
            assert!(
                first.gain() * 32768 + first.rounding as i64 + bias.abs() < 1 << 31,
                "NEON rounds the columns as it narrows them, which is exact only if no sum wraps"
            );
        }
    }
}

impl Pass {
    /// Positions n and 3 - n share the products of their even frequencies.
    const fn assert_symmetric(&self) {
        let [flat, _, second, _, fourth, _, sixth, _] = self.weights;
        assert!(flat[0] > 0 && flat[0] <= 32767, "the DC's weight must fit a word");
        let mut n = 0;
        while n < 4 {
            assert!(
                flat[n] == flat[0]
                    && fourth[n] == [1, -1, -1, 1][n] * flat[0]
                    && second[n] == -second[3 - n]
                    && sixth[n] == -sixth[3 - n],
                "the even frequencies must have the symmetries of the DCT"
            );
            n += 1;
        }
    }
}
