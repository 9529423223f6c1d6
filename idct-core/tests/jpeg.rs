//! JPEG's transforms against the formulas of T.81, A.3.

use std::array::from_fn;
use std::f64::consts::{FRAC_1_SQRT_2, PI};
use std::sync::LazyLock;

use idct_core::Block;
use idct_core::conformance::SplitMix;
use idct_core::jpeg::{self, Quantisers};

/// By coefficient and sample.
static BASIS: LazyLock<[[f64; 64]; 64]> = LazyLock::new(|| {
    let wave = |k: usize, x: usize| match k {
        0 => FRAC_1_SQRT_2 / 2.0,
        _ => (((2 * x + 1) * k) as f64 * PI / 16.0).cos() / 2.0,
    };
    from_fn(|k| from_fn(|i| wave(k / 8, i / 8) * wave(k % 8, i % 8)))
});

fn decode(precision: u32, coefficients: &Block, quantisers: &Quantisers) -> [u16; 64] {
    let (mut narrow, mut wide) = ([0; 64], [0; 64]);
    jpeg::put(&mut narrow, 8, coefficients, quantisers);
    jpeg::put12(&mut wide, 8, coefficients, quantisers);
    if precision == 8 { narrow.map(u16::from) } else { wide }
}

fn encode(precision: u32, samples: &[u16; 64], quantisers: &Quantisers) -> Block {
    match precision {
        8 => jpeg::forward(&samples.map(|sample| sample as u8), 8, quantisers),
        _ => jpeg::forward12(samples, 8, quantisers),
    }
}

fn assert_decodes_within(
    tolerance: f64,
    precision: u32,
    coefficients: &Block,
    quantisers: &Quantisers,
) {
    let level = f64::from(1 << (precision - 1));
    for (i, actual) in decode(precision, coefficients, quantisers).into_iter().enumerate() {
        let term = |k: usize| f64::from(coefficients[k]) * f64::from(quantisers[k]) * BASIS[k][i];
        let ideal = (0..64).map(term).sum::<f64>().round() + level;
        let [low, high] =
            [ideal - tolerance, ideal + tolerance].map(|end| end.clamp(0.0, 2.0 * level - 1.0));
        assert!(
            (low..=high).contains(&actual.into()),
            "{actual} for {ideal}: {coefficients:?} {quantisers:?}"
        );
    }
}

#[test]
fn decoding_is_within_one_where_the_products_are_legal() {
    let mut random = SplitMix(1);
    for precision in [8, 12] {
        for n in 0..4_000 {
            let limit = 1 << (precision + 3 - random.below(8));
            let step = 1 << random.below(9);
            let quantisers: Quantisers = from_fn(|_| 1 + random.below(step) as u16);
            let coefficients = quantisers.map(|quantiser| {
                let any = random.within(limit);
                let extreme = (any >> 31) ^ (limit - 1);
                ([any, extreme][n % 2] / i32::from(quantiser)) as i16
            });
            assert_decodes_within(1.0, precision, &coefficients, &quantisers);
        }
    }
}

#[test]
fn decoding_saturates_on_any_other_data() {
    let mut random = SplitMix(2);
    for precision in [8, 12] {
        for _ in 0..4_000 {
            let (size, step, spacing) =
                (1 << random.below(16), 2 << random.below(16), 1 + random.below(40));
            let quantisers: Quantisers = from_fn(|_| random.below(step) as u16);
            let coefficients =
                from_fn(|_| random.within(size) as i16 * i16::from(random.below(spacing) == 0));
            let products =
                (0..64).map(|k| f64::from(coefficients[k]).abs() * f64::from(quantisers[k]));
            let legal_limit = f64::from(1 << (precision + 3));
            let tolerance = 1.0 + products.fold(0.0, f64::max) / legal_limit;
            assert_decodes_within(tolerance, precision, &coefficients, &quantisers);
        }
        for (dc, sample) in [(i16::MAX, (1 << precision) - 1), (i16::MIN, 0)] {
            let coefficients = from_fn(|k| if k == 0 { dc } else { 0 });
            for quantiser in [1, 2, 256, 32768, u16::MAX] {
                assert_eq!(decode(precision, &coefficients, &[quantiser; 64]), [sample; 64]);
            }
        }
    }
}

#[test]
fn encoding_rounds_the_ideal_quotient_to_nearest() {
    let mut random = SplitMix(3);
    for precision in [8, 12] {
        for _ in 0..2_000 {
            let samples: [u16; 64] = from_fn(|_| random.below(1 << precision) as u16);
            let step = 1 << random.below(precision);
            let quantisers: Quantisers = from_fn(|_| 1 + random.below(step) as u16);
            for (k, actual) in encode(precision, &samples, &quantisers).into_iter().enumerate() {
                let term = |i: usize| {
                    (f64::from(samples[i]) - f64::from(1 << (precision - 1))) * BASIS[k][i]
                };
                let ideal = (0..64).map(term).sum::<f64>() / f64::from(quantisers[k]);
                assert!((f64::from(actual) - ideal).abs() < 0.5 + 1e-9, "{actual} for {ideal}");
            }
        }
    }
}

#[test]
fn encoding_at_its_edges() {
    assert_eq!(jpeg::forward(&[129; 64], 8, &[16; 64])[0], 1, "a half goes away from zero");
    assert_eq!(jpeg::forward(&[127; 64], 8, &[16; 64])[0], -1, "a half goes away from zero");
    assert_eq!(jpeg::forward(&[0; 64], 8, &[0; 64])[0], -1024);
    assert_eq!(jpeg::forward12(&[0; 64], 8, &[1; 64])[0], -16384);
    assert_eq!(jpeg::forward12(&[u16::MAX; 64], 8, &[1; 64])[0], 16376);
}

#[test]
fn negative_strides_turn_the_block_over_and_touch_nothing_else() {
    let quantisers = [3; 64];
    let coefficients = from_fn(|k| (k * k % 23) as i16 - 11);
    let (mut narrow, mut wide) = ([7; 100], [7; 100]);
    // SAFETY: the rows start at 81, 71, ... 11.
    let encoded = unsafe {
        let (narrow, wide) = (narrow.as_mut_ptr().add(81), wide.as_mut_ptr().add(81));
        jpeg::put_raw(narrow, -10, &coefficients, &quantisers);
        jpeg::put12_raw(wide, -10, &coefficients, &quantisers);
        [jpeg::forward_raw(narrow, -10, &quantisers), jpeg::forward12_raw(wide, -10, &quantisers)]
    };
    assert_eq!(encoded, [coefficients; 2]);
    for (precision, picture) in [(8, narrow.map(u16::from)), (12, wide)] {
        let upright = decode(precision, &coefficients, &quantisers);
        let expected = from_fn(|i| match (i / 10, i % 10) {
            (y @ 1..=8, x @ 1..=8) => upright[8 * (8 - y) + x - 1],
            _ => 7,
        });
        assert_eq!(picture, expected);
    }
}

#[test]
#[should_panic(expected = "do not fit")]
fn a_short_buffer_is_refused() {
    jpeg::put12(&mut [0; 77], 10, &[0; 64], &[1; 64]);
}
