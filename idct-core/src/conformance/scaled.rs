//! The two definitions of an IDCT that makes fewer than 8x8 samples of a block.

use crate::{WideBlock, ideal};

/// The ideal of a scaled IDCT. Each of its samples is repeated over its square of the 64.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scaled {
    /// The samples along a side: 4, 2 or 1.
    pub size: usize,
    /// Whether only the lowest frequencies are transformed, and not all and then averaged.
    pub is_low_pass: bool,
}

impl Scaled {
    /// What reports call its definition.
    pub fn name(self) -> &'static str {
        if self.is_low_pass { "low-pass" } else { "averaged" }
    }

    pub(super) fn real(self, coefficients: &WideBlock) -> [f64; 64] {
        let (step, mut small) = (8 / self.size, [0.0; 64]);
        let place = |i: usize| i / 8 / step * 8 + i % 8 / step;
        if self.is_low_pass {
            // Frequency k of a short transform starts as frequency `step * k` of the long one does.
            let is_used = |i: usize| (i / 8).is_multiple_of(step) && i.is_multiple_of(step);
            let spread =
                core::array::from_fn(|i| if is_used(i) { coefficients[place(i)] } else { 0 });
            small = ideal::idct_real(&spread);
        } else {
            for (i, sample) in ideal::idct_real(coefficients).into_iter().enumerate() {
                small[place(i)] += sample / (step * step) as f64;
            }
        }
        core::array::from_fn(|i| small[place(i)])
    }
}
