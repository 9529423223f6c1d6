//! The 8-point flow graph, shared by the scalar and vector paths.

/// Bits by which coefficients are raised before the first pass.
pub(super) const INPUT_SHIFT: u32 = 4;
/// Fraction bits of the second pass's result.
pub(super) const OUTPUT_SHIFT: u32 = 6;
/// Just under a half, at the 16 fraction bits of every product.
pub(super) const ROUNDING: i32 = 0x7fff;
/// sqrt(2), at 16 fraction bits.
pub(super) const SQRT_2: i32 = 4 * 23170;

/// The factors of a scaled plane rotation, at 16 fraction bits.
#[derive(Clone, Copy)]
pub(super) struct Rotation {
    pub(super) cos: i32,
    pub(super) sin: i32,
}

impl Rotation {
    /// By pi/8, scaled by sqrt(1/2).
    const EVEN: Self = Self::new(2 * 21407, 17734);
    /// By pi/16, scaled by 1/2.
    const OUTER: Self = Self::new(32138, 6393);
    /// By 3 pi/16, scaled by 1/2.
    const INNER: Self = Self::new(27246, 18205);

    const fn new(cos: i32, sin: i32) -> Self {
        Self { cos, sin }
    }

    const fn times(self, gain: i32) -> Self {
        Self::new(self.cos * gain, self.sin * gain)
    }
}

/// One 16-bit register, or a vector of them. Results wrap unless stated otherwise.
pub(super) trait Register: Copy {
    /// `(self + other, self - other)`.
    fn butterfly(self, other: Self) -> (Self, Self);

    /// The butterfly halved without overflow, 1 lower before halving where `other` is negative.
    fn halved_butterfly(self, other: Self) -> (Self, Self);

    /// `(self * sin - other * cos, self * cos + other * sin)`, each rounded once.
    fn rotate<const DRAFT: bool>(self, other: Self, by: Rotation) -> (Self, Self);

    /// Rounded, and saturated on the positive side alone.
    fn times_sqrt_2(self) -> Self;
}

/// One 1-D transform, in natural order. The column pass has half the gain of the row pass.
#[inline(always)]
pub(super) fn transform<R: Register, const DRAFT: bool, const ROWS: bool>(x: [R; 8]) -> [R; 8] {
    let gain = if ROWS { 2 } else { 1 };

    let (dc_sum, dc_difference) =
        if ROWS { x[0].butterfly(x[4]) } else { x[0].halved_butterfly(x[4]) };
    let (minor, major) = x[2].rotate::<DRAFT>(x[6], Rotation::EVEN.times(gain));
    let (even0, even3) = dc_sum.butterfly(major);
    let (even1, even2) = dc_difference.butterfly(minor);

    let (outer_minor, outer_major) = x[1].rotate::<DRAFT>(x[7], Rotation::OUTER.times(gain));
    let (inner_minor, inner_major) = x[3].rotate::<DRAFT>(x[5], Rotation::INNER.times(gain));
    let (minor_sum, minor_difference) = outer_minor.butterfly(inner_minor);
    let (major_sum, major_difference) = outer_major.butterfly(inner_major);
    let (odd1, odd2) = major_difference.butterfly(minor_sum);

    let (y0, y7) = even0.butterfly(major_sum.times_sqrt_2());
    let (y1, y6) = even1.butterfly(odd1);
    let (y2, y5) = even2.butterfly(odd2);
    let (y3, y4) = even3.butterfly(minor_difference.times_sqrt_2());
    [y0, y1, y2, y3, y4, y5, y6, y7]
}

#[cfg(test)]
mod tests {
    use super::*;
    use core::f64::consts::{FRAC_1_SQRT_2, PI};

    #[test]
    fn factors_follow_their_formulas() {
        for (rotation, angle, scale) in [
            (Rotation::EVEN, PI / 8.0, FRAC_1_SQRT_2),
            (Rotation::OUTER, PI / 16.0, 0.5),
            (Rotation::INNER, 3.0 * PI / 16.0, 0.5),
        ] {
            assert!((f64::from(rotation.cos) - 65536.0 * scale * angle.cos()).abs() < 1.0);
            assert!((f64::from(rotation.sin) - 65536.0 * scale * angle.sin()).abs() < 0.5);
        }
        assert_eq!(f64::from(SQRT_2), 4.0 * (32768.0 * FRAC_1_SQRT_2).round());
    }
}
