//! The constants that define the transform.

/// Fraction bits of the weights of the first pass, which runs down the columns.
pub(super) const COLUMN_BITS: u32 = 14;
/// Fraction bits of the values between the passes.
pub(super) const MIDDLE_BITS: u32 = 3;
/// Fraction bits of the weights of the second pass, which runs along the rows.
pub(super) const ROW_BITS: u32 = 13;

/// Each pass is scaled by sqrt(8), which makes the weights of frequencies 0 and 4 exactly 1.
pub(super) const GAIN_BITS: u32 = 3;

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(super) const COLUMN_SHIFT: u32 = COLUMN_BITS - MIDDLE_BITS;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(super) const ROW_SHIFT: u32 = ROW_BITS + MIDDLE_BITS + GAIN_BITS;

/// sqrt(2) cos(k pi / 16) for k = 0..=8.
const COSINES: [f64; 9] = [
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

/// What a frequency contributes at a position, rounded to `bits` fraction bits.
pub(super) const fn weight(bits: u32, frequency: usize, position: usize) -> i32 {
    if frequency == 0 {
        return 1 << bits;
    }
    let (sign, angle) = match (2 * position + 1) * frequency % 32 {
        angle @ 0..=8 => (1, angle),
        angle @ 9..=16 => (-1, 16 - angle),
        angle @ 17..=24 => (-1, angle - 16),
        angle => (1, 32 - angle),
    };
    sign * (COSINES[angle] * (1 << bits) as f64 + 0.5) as i32
}

/// The weights of the first four positions, by frequency. The other four mirror them.
#[cfg(target_arch = "aarch64")]
pub(super) const fn half_matrix(bits: u32) -> [[i16; 4]; 8] {
    let mut matrix = [[0; 4]; 8];
    let mut index = 0;
    while index < 32 {
        matrix[index / 4][index % 4] = weight(bits, index / 4, index % 4) as i16;
        index += 1;
    }
    matrix
}
