//! Bounds that hold for every block, computed from the constants.

use core::f64::consts::{PI, SQRT_2};

use super::{COLUMNS, Fast, HALF_SAMPLE, PEAK_WITHOUT_SATURATION, ROWS};
use crate::jpeg::decode::{EightBit, TwelveBit};
use crate::transforms::two_pass::{Kernel, LOW_BITS, Pass, TwoPass};

const FAST: TwoPass = Fast::DEFINITION;
const TWELVE_BIT: TwoPass = TwelveBit::DEFINITION;

fn ideal_weight(frequency: usize, position: usize) -> f64 {
    match frequency {
        0 => 1.0,
        _ => SQRT_2 * (((2 * position + 1) * frequency) as f64 * PI / 16.0).cos(),
    }
}

/// What a pass multiplies by, its shift included.
fn factor(pass: Pass, frequency: usize, position: usize) -> f64 {
    f64::from(pass.weight(frequency, position)) / f64::from(1 << pass.shift)
}

/// The most by which a sum exceeds the largest of its inputs.
fn gain(pass: Pass) -> i128 {
    let at = |position| (0..8).map(|k| i128::from(pass.weight(k, position).abs())).sum();
    let most = (0..8).map(at).max().unwrap();
    assert_eq!(most, i128::from(pass.gain()));
    most
}

/// The most by which a sample can differ from the ideal before the last rounding, for coefficients
/// of at most `limit`: every weight's error and every rounding between the passes at their worst.
fn worst_error(kernel: TwoPass, limit: f64) -> f64 {
    let at = |sample: usize| {
        let (y, x) = (sample / 8, sample % 8);
        let weight_error = |k: usize| {
            let (v, u) = (k / 8, k % 8);
            factor(kernel.first, v, y) * factor(kernel.second, u, x)
                - ideal_weight(v, y) * ideal_weight(u, x) / 8.0
        };
        let weights: f64 = (0..64).map(|k| weight_error(k).abs() * limit).sum();
        let roundings: f64 = (0..8).map(|u| factor(kernel.second, u, x).abs() / 2.0).sum();
        let half = (f64::from(kernel.bias) * factor(kernel.second, 0, x) - 0.5).abs();
        weights + roundings + half
    };
    (0..64).map(at).fold(0.0, f64::max)
}

#[test]
fn weights_follow_their_formula() {
    for pass in [COLUMNS, ROWS, TWELVE_BIT.first, TWELVE_BIT.second] {
        for (k, position) in (0..64).map(|i| (i / 8, i % 8)) {
            let expected = (ideal_weight(k, position) * f64::from(pass.weight(0, 0))).round();
            assert_eq!(f64::from(pass.weight(k, position)), expected);
        }
    }
}

/// Two numbers less than 1 apart round to integers at most 1 apart, and clipping keeps that.
#[test]
fn every_legal_block_is_within_one_of_the_ideal() {
    let (fast, twelve) = (worst_error(FAST, 2048.0), worst_error(TWELVE_BIT, 32768.0));
    std::println!("fast: {fast:.4}; 12-bit JPEG: {twelve:.4}");
    assert!(fast < 1.0 && twelve < 1.0);
}

#[test]
fn any_block_is_within_six_of_the_ideal() {
    let bound = worst_error(FAST, 32768.0);
    std::println!("any int16: {bound:.4}");
    assert!(bound < 6.0);
}

/// JPEG's products are the largest inputs. Regrouping a sum makes no term 4 times its bound.
#[test]
fn no_64_bit_sum_overflows() {
    for kernel in [FAST, TWELVE_BIT] {
        let (columns, rows) = (kernel.first, kernel.second);
        let first = (1 << 31) * gain(columns) + i128::from(kernel.first_rounding(0));
        let second = (first >> columns.shift) * gain(rows);
        assert!(first.max(second) * 4 <= i128::from(i64::MAX));
    }
    let sample = (32768 * gain(COLUMNS) * gain(ROWS)) >> (COLUMNS.shift + ROWS.shift);
    assert!(sample < i128::from(i32::MAX));
}

#[test]
fn no_32_bit_sum_overflows_on_legal_blocks() {
    assert!(COLUMNS.weight(1, 0).max(ROWS.weight(1, 0)) <= i32::from(i16::MAX));
    let first = 2048 * gain(COLUMNS) + i128::from(FAST.first_rounding(0));
    let second = 32768 * gain(ROWS) + i128::from(HALF_SAMPLE * ROWS.weight(0, 0));
    assert!(first.max(second) <= i128::from(i32::MAX));
}

/// Such a block is therefore done again in 64 bits, by whichever path meets it.
#[test]
fn a_32_bit_sum_that_overflows_on_other_blocks_still_saturates() {
    let nearest_to_zero = (1 << 32) - (32768 * gain(COLUMNS) + i128::from(FAST.first_rounding(0)));
    assert!(nearest_to_zero >> COLUMNS.shift > 32768 << LOW_BITS);
}

/// Correlate the samples of a row with the saturated frequency. Its own share outweighs what the
/// others leak into it, and no sum that large can come from smaller samples.
#[test]
fn a_saturated_value_shows_in_the_samples() {
    for u in 0..8 {
        let correlation =
            |other| (0..8).map(|x| ideal_weight(u, x) * factor(ROWS, other, x)).sum::<f64>();
        let leaks: f64 =
            (0..8).filter(|&other| other != u).map(|other| correlation(other).abs()).sum();
        let spread: f64 = (0..8).map(|x| ideal_weight(u, x).abs()).sum();
        let peak = (32767.0 * correlation(u) - 32768.0 * leaks) / spread;
        assert!(peak > f64::from(PEAK_WITHOUT_SATURATION.max(256)) + 1.0);
    }
}

/// In place, the AVX-512 path tests for saturation alone, so nothing less may overflow a sum.
#[test]
fn no_word_that_passes_a_test_overflows_a_sum() {
    assert_eq!(FAST.largest_safe_word(0), i16::MAX - 1);
    for kernel in [FAST, EightBit::DEFINITION] {
        let room = i128::from(i32::MAX) - i128::from(kernel.second_rounding());
        let word = i128::from(kernel.largest_safe_word(0));
        assert!(word * gain(ROWS) <= room);
        // An overshoot adds the sums of the low bits, and the rounding, after a shift.
        let low = ((1 << LOW_BITS) * gain(ROWS) + i128::from(kernel.second_rounding())) >> LOW_BITS;
        assert!(word * gain(ROWS) + low <= i128::from(i32::MAX));
        let word = i128::from(kernel.largest_safe_word(TwoPass::LARGEST_DC));
        assert!(word * gain(ROWS) + largest_start() <= room);
    }
}

fn largest_start() -> i128 {
    i128::from(TwoPass::LARGEST_DC * FAST.dc_weight())
}

#[test]
fn the_dc_passes_whole_between_the_passes() {
    let share = f64::from(FAST.dc_weight()) / f64::from(ROWS.weight(0, 0));
    assert!((0..8).all(|y| factor(COLUMNS, 0, y) == share) && share.fract() == 0.0);
    assert!((0..8).all(|x| ROWS.weight(0, x) == ROWS.weight(0, 0)));
}

/// AVX-512's `put` and `add` pass a row if the squares of each four values add up to less than
/// 32767^2. By Cauchy-Schwarz, a sum is at most the row's norm times that of its weights.
#[test]
fn no_row_that_passes_the_test_of_squares_overflows_a_sum() {
    for x in 0..8 {
        let weights: f64 = (0..8).map(|u| f64::from(ROWS.weight(u, x)).powi(2)).sum();
        let largest = (2.0 * weights).sqrt() * 32767.0 + largest_start() as f64;
        assert!(largest < f64::from(i32::MAX));
    }
}

#[test]
fn every_legal_overshoot_stays_in_vectors() {
    let largest = (2048 * gain(COLUMNS) + i128::from(FAST.first_rounding(0))) >> COLUMNS.shift;
    assert!(largest >> LOW_BITS < i128::from(EightBit::DEFINITION.largest_safe_word(0)));
}
