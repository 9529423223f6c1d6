//! What defines a two-pass kernel.

use crate::transforms::cosines::COSINES;
use crate::transforms::output::{Format, Pixels};

/// Names a [`TwoPass`] as a type, so that each path is compiled around its constants.
pub(crate) trait Kernel {
    const DEFINITION: TwoPass;
}

impl<K: Kernel> Format for K {
    const PIXELS: Pixels = K::DEFINITION.pixels;
}

/// `t = first(F)`, along the lines that `order` names. `bias` is added to line 0 of `t`, and the
/// samples are `second(t) + level`, along the other lines.
#[derive(Clone, Copy)]
pub(crate) struct TwoPass {
    /// Whether `F` is each coefficient times its quantiser.
    pub(crate) dequantises: bool,
    pub(crate) order: Order,
    pub(crate) first: Pass,
    pub(crate) bias: i32,
    pub(crate) second: Pass,
    pub(crate) level: i16,
    pub(crate) overflow: Overflow,
    pub(crate) pixels: Pixels,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    ColumnsFirst,
    Rows,
    /// Rows first, and in a row whose other coefficients are all 0, that of frequency 0 weighs 1
    /// more. That is what a decoder's shortcut for such rows comes to, where it is a shift.
    RowsWithDcShortcut,
}

/// What happens to a value that outgrows its lane.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Overflow {
    /// `F` wraps at 16 bits, sums wrap at 32, and `t` saturates at 16. No sample is clipped.
    AsInLanes,
    /// Integers are unbounded, and samples that stay in their block are clipped to -256..=255.
    /// The columns must come first, and both passes must be [`Pass::scaled`].
    Never,
    /// Only the sums of the second pass wrap, at 32 bits, and the level is added after that. The
    /// kernel must dequantise, and the columns must come first.
    InSamples,
}

/// One matrix product: `(weights * line + rounding) >> shift`.
#[derive(Clone, Copy)]
pub(crate) struct Pass {
    /// By frequency, for positions 0 to 3. The rest follows from the symmetries of the DCT.
    pub(crate) weights: [[i32; 4]; 8],
    pub(crate) rounding: i32,
    pub(crate) shift: u32,
}

impl Pass {
    /// Rounds to nearest. `magnitudes[j]` stands for cos(j pi / 16), and frequency 0 has j = 4.
    pub(crate) const fn of_cosines(magnitudes: [i32; 8], shift: u32) -> Self {
        let weights = array!(|frequency| array!(|position| {
            match (2 * position + 1) * frequency % 32 {
                0 => magnitudes[4],
                angle @ 1..=8 => magnitudes[angle],
                angle @ 9..=16 => -magnitudes[16 - angle],
                angle @ 17..=24 => -magnitudes[angle - 16],
                angle => magnitudes[32 - angle],
            }
        }));
        Self { weights, rounding: 1 << (shift - 1), shift }
    }

    /// The DCT's weights times `scale * sqrt(8)`, which makes those of frequencies 0 and 4 `scale`.
    pub(crate) const fn scaled(scale: i32, shift: u32) -> Self {
        Self::of_cosines(array!(|j| (COSINES[j] * scale as f64 + 0.5) as i32), shift)
    }

    /// For a second pass that the bias rounds.
    pub(crate) const fn rounding_down(self) -> Self {
        Self { rounding: 0, ..self }
    }

    pub(crate) const fn weight(&self, frequency: usize, position: usize) -> i32 {
        match position {
            0..4 => self.weights[frequency][position],
            _ if frequency.is_multiple_of(2) => self.weights[frequency][7 - position],
            _ => -self.weights[frequency][7 - position],
        }
    }

    /// A weight as the sum of two words. The second is 0 if the first can hold it.
    pub(crate) const fn weight_in_words(&self, frequency: usize, position: usize) -> [i16; 2] {
        let weight = self.weight(frequency, position);
        let most = if weight.abs() > 32767 { 32767 * weight.signum() } else { weight };
        assert!((weight - most).abs() <= 32767 && (weight == most || !frequency.is_multiple_of(4)));
        [most as i16, (weight - most) as i16]
    }

    /// The same, where positions n and 3 - n share the second word of an odd frequency.
    pub(crate) const fn weight_in_shared_words(
        &self,
        frequency: usize,
        position: usize,
    ) -> [i16; 2] {
        if frequency.is_multiple_of(2) || !self.has_long_weights() {
            return self.weight_in_words(frequency, position);
        }
        let weights = self.weights[frequency];
        let shared = (weights[position] + weights[3 - position]) / 2;
        let own = weights[position] - shared;
        assert!(own.abs() <= 32767 && shared.abs() <= 32767);
        [own as i16, shared as i16]
    }

    /// Whether some weight takes two words. Frequency 1 has the largest.
    pub(crate) const fn has_long_weights(&self) -> bool {
        self.weights[1][0] > 32767
    }

    /// The most by which a sum exceeds the largest of its inputs.
    pub(crate) const fn gain(&self) -> i64 {
        let (mut most, mut sum, mut index) = (0, 0, 0);
        while index < 32 {
            sum = self.weights[index % 8][index / 8].abs() + if index % 8 == 0 { 0 } else { sum };
            most = if sum > most { sum } else { most };
            index += 1;
        }
        most as i64
    }
}

impl TwoPass {
    pub(crate) const fn has_columns_first(&self) -> bool {
        matches!(self.order, Order::ColumnsFirst)
    }

    pub(crate) const fn never_overflows(&self) -> bool {
        matches!(self.overflow, Overflow::Never)
    }

    /// Whether there is a shortcut for a lone DC, and the first pass rounds it away for a small one.
    pub(crate) const fn shortcut_shows_only_on_large_dcs(&self) -> bool {
        matches!(self.order, Order::RowsWithDcShortcut) && !self.first.has_long_weights()
    }

    pub(crate) const fn wraps_samples(&self) -> bool {
        matches!(self.overflow, Overflow::InSamples)
    }

    /// What the first pass adds to the sums of a line, the bias included.
    pub(crate) const fn first_rounding(&self, line: usize) -> i32 {
        self.first.rounding + if line == 0 { self.bias << self.first.shift } else { 0 }
    }

    /// What the second pass adds to its sums, the level included.
    pub(crate) const fn second_rounding(&self) -> i64 {
        self.second.rounding as i64 + ((self.level as i64) << self.second.shift)
    }

    /// The largest magnitude of a legal DC at 8 bits.
    pub(crate) const LARGEST_DC: i32 = 2048;

    /// What the DC weighs in the sums of the second pass, if the first rounds none of it away.
    pub(crate) const fn dc_weight(&self) -> i32 {
        let first = self.first.weights[0][0];
        (first >> self.first.shift) * self.second.weights[0][0]
    }

    /// The largest magnitude of `t` that has not saturated, and overflows no 32-bit sum, even if a
    /// DC of this magnitude joins the sum.
    pub(crate) const fn largest_safe_word(&self, dc: i32) -> i16 {
        let start = self.second_rounding() + dc as i64 * self.dc_weight() as i64;
        let largest = (i32::MAX as i64 - start) / self.second.gain();
        if largest < 32766 { largest as i16 } else { 32766 }
    }
}
