//! The weights of a transform that is scaled by sqrt(8).

/// sqrt(2) cos(k pi / 16) for k = 0..=8.
pub(crate) const COSINES: [f64; 9] = [
    core::f64::consts::SQRT_2,
    1.387_039_845_322_147_5,
    1.306_562_964_876_376_6,
    1.175_875_602_419_358_8,
    1.0,
    0.785_694_958_387_102_2,
    0.541_196_100_146_197,
    0.275_899_379_282_943_1,
    0.0,
];

#[cfg(test)]
mod tests {
    use core::f64::consts::{PI, SQRT_2};

    #[test]
    fn cosines_follow_their_formula() {
        for (k, weight) in super::COSINES.iter().enumerate() {
            assert!((weight - SQRT_2 * (k as f64 * PI / 16.0).cos()).abs() < 5e-16, "weight {k}");
        }
    }
}
