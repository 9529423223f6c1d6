//! The ideal transforms against the standard's formula, and on exact halves.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use idct_core::conformance::{BitDepth, mixed_block};
use idct_core::{Algorithm, Isa, Kernels, ideal};

/// The weight of coefficient `frequency` in sample `place`, as equations 1 and 3 write it.
fn weight(frequency: usize, place: usize) -> f64 {
    let basis = |u: usize, x: usize| {
        if u == 0 {
            FRAC_1_SQRT_2 / 2.0
        } else {
            ((2 * x + 1) as f64 * u as f64 * PI / 16.0).cos() / 2.0
        }
    };
    basis(frequency / 8, place / 8) * basis(frequency % 8, place % 8)
}

#[test]
fn both_directions_follow_the_formula() {
    let weights: [[f64; 64]; 64] = std::array::from_fn(|f| std::array::from_fn(|p| weight(f, p)));
    for (bits, index) in
        [8, 16].into_iter().flat_map(|bits| (0..2000).map(move |index| (bits, index)))
    {
        let input = mixed_block(index, BitDepth::new(bits).unwrap());
        let (inverse, forward, real) =
            (ideal::idct_wide(&input), ideal::fdct_wide(&input), ideal::idct_real(&input));
        for i in 0..64 {
            let sample: f64 = (0..64).map(|j| f64::from(input[j]) * weights[j][i]).sum();
            let coefficient: f64 = (0..64).map(|j| f64::from(input[j]) * weights[i][j]).sum();
            assert!((sample - real[i]).abs() < 1e-7);
            assert!((sample - f64::from(inverse[i])).abs() < 0.5 + 1e-7);
            assert!((coefficient - f64::from(forward[i])).abs() < 0.5 + 1e-7);
        }
    }
}

#[test]
fn halves_round_away_from_zero() {
    for sign in [1, -1] {
        let mut block = [0; 64];
        block[0] = 4 * sign;
        assert_eq!(ideal::idct_wide(&block), [sign; 64]);
        assert_eq!(ideal::fdct_wide(&block)[0], sign);

        // The irrational parts cancel: (cos^2(pi/8) + sin^2(pi/8)) * 2 / 4 is a half.
        let mut block = [0; 64];
        (block[0], block[9]) = (2 * sign, 2 * sign);
        assert_eq!([18, 54].map(|position| ideal::fdct_wide(&block)[position]), [sign; 2]);
        let mut block = [0; 64];
        (block[18], block[54]) = (2 * sign, 2 * sign);
        assert_eq!(ideal::idct_wide(&block)[0], sign);
    }
}

#[test]
fn every_instruction_set_gives_the_same_clipped_samples() {
    let paths: Vec<_> =
        Isa::ALL.iter().filter_map(|&isa| Kernels::new(Algorithm::Ideal, isa).ok()).collect();
    for index in 0..20_000 {
        let input = mixed_block(index, BitDepth::new(if index % 8 < 4 { 8 } else { 12 }).unwrap());
        let expected = ideal::idct_wide(&input).map(|sample| sample.clamp(-256, 255) as i16);
        for kernels in &paths {
            let mut block = input.map(|coefficient| coefficient as i16);
            kernels.idct(&mut block);
            assert_eq!(block, expected, "{:?}, block {index}", kernels.isa());
        }
    }
}
