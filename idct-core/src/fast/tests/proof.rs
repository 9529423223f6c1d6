//! Bounds that hold for every block, computed from the constants.

use core::f64::consts::{PI, SQRT_2};

use crate::fast::weights::{
    COLUMN_BITS, COLUMN_SHIFT, GAIN_BITS, MIDDLE_BITS, ROW_BITS, ROW_SHIFT, weight,
};
use crate::jpeg::decode::TWELVE_BITS;

const FAST_BITS: [u32; 3] = [COLUMN_BITS, MIDDLE_BITS, ROW_BITS];

fn ideal_weight(frequency: usize, position: usize) -> f64 {
    match frequency {
        0 => 1.0,
        _ => SQRT_2 * (((2 * position + 1) * frequency) as f64 * PI / 16.0).cos(),
    }
}

fn real_weight(bits: u32, frequency: usize, position: usize) -> f64 {
    f64::from(weight(bits, frequency, position)) / f64::from(1 << bits)
}

/// The most by which a pass multiplies the largest of its inputs.
fn gain(bits: u32) -> i128 {
    let at = |position| {
        (0..8)
            .map(|k| i128::from(weight(bits, k, position).abs()))
            .sum()
    };
    (0..8).map(at).max().unwrap()
}

/// The most by which a sample can differ from the ideal before the last rounding, for coefficients
/// of at most `limit`: every weight's error and every rounding between the passes at their worst.
fn worst_error([column, middle, row]: [u32; 3], limit: f64) -> f64 {
    let at = |sample: usize| {
        let (y, x) = (sample / 8, sample % 8);
        let weight_error = |k: usize| {
            let (v, u) = (k / 8, k % 8);
            real_weight(column, v, y) * real_weight(row, u, x)
                - ideal_weight(v, y) * ideal_weight(u, x)
        };
        let weights: f64 = (0..64).map(|k| weight_error(k).abs() * limit).sum();
        let half_step = 0.5 / f64::from(1 << middle);
        let roundings: f64 = (0..8)
            .map(|u| real_weight(row, u, x).abs() * half_step)
            .sum();
        (weights + roundings) / f64::from(1 << GAIN_BITS)
    };
    (0..64).map(at).fold(0.0, f64::max)
}

#[test]
fn weights_follow_their_formula() {
    for bits in [COLUMN_BITS, ROW_BITS, TWELVE_BITS[0], TWELVE_BITS[2]] {
        for (k, position) in (0..64).map(|i| (i / 8, i % 8)) {
            let expected = (ideal_weight(k, position) * f64::from(1 << bits)).round();
            assert_eq!(f64::from(weight(bits, k, position)), expected);
        }
    }
}

/// Two numbers less than 1 apart round to integers at most 1 apart, and clipping brings them closer.
#[test]
fn every_legal_block_is_within_one_of_the_ideal() {
    let (fast, twelve) = (
        worst_error(FAST_BITS, 2048.0),
        worst_error(TWELVE_BITS, 32768.0),
    );
    std::println!("fast: {fast:.4}; 12-bit JPEG: {twelve:.4}");
    assert!(fast < 1.0 && twelve < 1.0);
}

#[test]
fn any_block_is_within_the_documented_error() {
    let bound = worst_error(FAST_BITS, 32768.0);
    std::println!("any int16: {bound:.4}");
    assert!(bound < 9.0);
}

/// JPEG's products are the largest inputs. Regrouping a sum makes no term 4 times its bound.
#[test]
fn no_scalar_sum_overflows() {
    for [column, middle, row] in [FAST_BITS, TWELVE_BITS] {
        let first = 32768 * 65535 * gain(column) + (1 << (column - middle));
        let second = (first >> (column - middle)) * gain(row) + (1 << (row + middle + GAIN_BITS));
        assert!(first.max(second) * 4 <= i128::from(i64::MAX));
    }
    let sample = (32768 * gain(COLUMN_BITS) * gain(ROW_BITS)) >> (COLUMN_SHIFT + ROW_SHIFT);
    assert!(sample + 256 <= i128::from(i32::MAX));
}

const FIRST_PASS_ROUNDING: i128 =
    (1 << (COLUMN_SHIFT - 1)) + (1 << (ROW_SHIFT - 1 - ROW_BITS + COLUMN_SHIFT));

#[test]
fn no_vector_sum_overflows_on_legal_blocks() {
    assert!(weight(COLUMN_BITS.max(ROW_BITS), 1, 0) <= i32::from(i16::MAX));
    assert!(2048 * gain(COLUMN_BITS) + FIRST_PASS_ROUNDING <= i128::from(i32::MAX));
    assert!(32768 * gain(ROW_BITS) <= i128::from(i32::MAX));
}

/// Such a block therefore goes to the scalar path.
#[test]
fn a_vector_sum_that_overflows_on_other_blocks_still_saturates() {
    let nearest_to_zero = (1 << 32) - (32768 * gain(COLUMN_BITS) + FIRST_PASS_ROUNDING);
    assert!(nearest_to_zero >> COLUMN_SHIFT > 32768);
}

/// Correlate the samples of a row with the saturated frequency. Its own share outweighs what the
/// others leak into it, and no sum that large can come from small samples.
#[cfg(target_arch = "x86_64")]
#[test]
fn a_saturated_value_shows_in_the_samples() {
    for u in 0..8 {
        let correlation = |other| {
            (0..8)
                .map(|x| ideal_weight(u, x) * real_weight(ROW_BITS, other, x))
                .sum::<f64>()
        };
        let leaks: f64 = (0..8)
            .filter(|&other| other != u)
            .map(|other| correlation(other).abs())
            .sum();
        let spread: f64 = (0..8).map(|x| ideal_weight(u, x).abs()).sum();
        let peak = (32767.0 * correlation(u) - 32768.0 * leaks)
            / spread
            / f64::from(1 << (MIDDLE_BITS + GAIN_BITS));
        assert!(peak - 1.0 > f64::from(crate::fast::x86::body::UNSATURATED));
    }
}
