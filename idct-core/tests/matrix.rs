//! The matrix multiplier, against its definition and the main body of 23002-1.

use std::array::from_fn;
use std::f64::consts::{FRAC_1_SQRT_2, PI};

use crate::block_families::Family;
use idct_core::Block;
use idct_core::conformance::{Finding, Profile, Statistic, check};
use idct_core::matrix::{Multiplier, Rounding};

fn element(frequency: usize, position: usize, c: u32) -> i128 {
    let weight = if frequency == 0 { FRAC_1_SQRT_2 } else { 1.0 };
    let cosine = ((frequency * (2 * position + 1)) as f64 * PI / 16.0).cos();
    let half = 1 << (c - 1);
    ((weight * cosine * half as f64).round() as i128).clamp(1 - half, half - 1)
}

fn divide(numerator: i128, denominator: i128, rounding: Rounding) -> i128 {
    match rounding {
        Rounding::TowardZero => numerator / denominator,
        Rounding::Floor => numerator.div_euclid(denominator),
        _ => (2 * numerator + numerator.signum() * denominator) / (2 * denominator),
    }
}

/// Two full matrix products in fractions, with no shortcut.
fn by_definition(block: &Block, c: u32, b: u32, rounding: Rounding, inverse: bool) -> Block {
    let matrix: [[i128; 8]; 8] = from_fn(|to| {
        from_fn(|from| if inverse { element(from, to, c) } else { element(to, from, c) })
    });
    let between: [i128; 64] = from_fn(|i| {
        let sum: i128 = (0..8).map(|k| i128::from(block[i / 8 * 8 + k]) * matrix[i % 8][k]).sum();
        divide(sum << b, 1 << (c + 11), rounding).clamp(-1 << (b - 1), (1 << (b - 1)) - 1)
    });
    let limit = if inverse { 256 } else { 2048 };
    from_fn(|i| {
        let sum: i128 = (0..8).map(|k| between[8 * k + i % 8] * matrix[i / 8][k]).sum();
        divide(sum << 11, 1 << (c + b), Rounding::Nearest).clamp(-limit, limit - 1) as i16
    })
}

#[test]
fn every_setting_follows_the_definition_in_both_directions() {
    let mut blocks = Family::ALL.map(Family::blocks);
    // Every product of the second pass has the same sign and the largest size.
    let saturating = [[i16::MIN; 64], [i16::MAX; 64]];
    for c in Multiplier::WORD_LENGTHS {
        for b in Multiplier::WORD_LENGTHS {
            for &rounding in Rounding::ALL {
                let multiplier = Multiplier::new(c, b, rounding).unwrap();
                for input in blocks.iter_mut().flat_map(Iterator::next).chain(saturating) {
                    let [mut samples, mut coefficients] = [input; 2];
                    multiplier.idct(&mut samples);
                    multiplier.fdct(&mut coefficients);
                    let expected =
                        [true, false].map(|inverse| by_definition(&input, c, b, rounding, inverse));
                    assert_eq!(
                        [samples, coefficients],
                        expected,
                        "{c}, {b}, {rounding:?}: {input:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_word_length_out_of_range_is_named() {
    let message = |c, b| Multiplier::new(c, b, Rounding::Floor).unwrap_err().to_string();
    assert_eq!(message(1, 16), "c must be 2 to 32 bits, not 1");
    assert_eq!(message(16, 33), "b must be 2 to 32 bits, not 33");
}

#[test]
fn word_lengths_get_the_known_verdicts() {
    use Rounding::{Floor, Nearest, TowardZero};
    use Statistic::{Ame, Ome, Omse};

    let profile = Profile::builtin("23002-1-main").unwrap();
    for (c, b, rounding, passes, figures) in [
        (16, 16, TowardZero, true, &[(Omse, "0.00959")][..]),
        (16, 16, Floor, false, &[(Ame, "0.0299"), (Ome, "0.00358")]),
        (16, 18, Floor, true, &[(Ame, "0.0079")]),
        (16, 16, Nearest, true, &[(Omse, "0.00462")]),
        (12, 16, TowardZero, true, &[(Omse, "0.01868")]),
        (12, 16, Nearest, false, &[(Omse, "0.02011")]),
    ] {
        let multiplier = Multiplier::new(c, b, rounding).unwrap();
        let outcome = check(&profile, |block| multiplier.idct(block));
        assert_eq!(outcome.passed(), passes, "{c}, {b}, {rounding:?}:\n{outcome}");
        for &(statistic, expected) in figures {
            let figure = |(_, finding): &(_, Finding)| match finding {
                Finding::Accuracy(statistics, _) => statistics.figure(statistic),
                _ => unreachable!("the main body only measures accuracy"),
            };
            let worst = outcome.findings().iter().map(figure).fold(0.0, f64::max);
            let decimals = expected.len() - 2;
            assert_eq!(format!("{worst:.decimals$}"), expected, "{c}, {b}, {rounding:?}");
        }
    }
}
