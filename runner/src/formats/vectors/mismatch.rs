//! Recognises a sound IDCT's samples that were recorded wrongly, which deserve no verdict.

use idct_core::WideBlock;
use idct_core::conformance::{Kind, Run};

use super::Manifest;

/// What went wrong, if the first block of a recording for `run` shows it beyond doubt.
pub fn recognise(manifest: &Manifest, run: &Run, samples: &WideBlock) -> Option<String> {
    let expected = first_samples(run)?;
    let range = manifest.depth.samples();
    let resembles = |samples: &WideBlock, expected: &WideBlock| {
        let (samples, square) =
            (samples.map(|sample| sample.clamp(*range.start(), *range.end())), |value: i32| {
                i64::from(value).pow(2)
            });
        let errors = || samples.iter().zip(expected).map(|(a, b)| square(a - b));
        // Weak samples would resemble silence.
        errors().all(|error| error <= 1)
            && 8 * errors().sum::<i64>() < expected.iter().copied().map(square).sum()
    };
    if samples
        .map(|sample| sample.clamp(*range.start(), *range.end()))
        .iter()
        .zip(&expected)
        .all(|(a, b)| (a - b).abs() <= 2)
    {
        return None;
    }
    let extended = |bits: &u8| samples.map(|sample| sample << (32 - bits) >> (32 - bits));
    let mut widths = (manifest.depth.bits() + 1..32).rev();
    if let Some(bits) = widths.find(|bits| {
        samples.iter().all(|sample| *sample >= 0) && resembles(&extended(bits), &expected)
    }) {
        return Some(format!(
            "its samples are {bits}-bit numbers that have lost their sign; write them signed, or sign-extended"
        ));
    }
    let swapped =
        [samples.map(i32::swap_bytes), samples.map(|sample| (sample as i16).swap_bytes().into())];
    if swapped.iter().any(|swapped| resembles(swapped, &expected)) {
        return Some("its words are big-endian; write them little-endian".into());
    }
    let mut others = manifest.runs.iter();
    let (_, other) = others.find(|(other, _)| {
        first_samples(other).is_some_and(|theirs| resembles(samples, &theirs))
    })?;
    Some(format!(
        "these are the samples of the run {}; check which input was used, and the sign of the output",
        other.name
    ))
}

/// Only random samples are too varied to be resembled by chance.
fn first_samples(run: &Run) -> Option<WideBlock> {
    matches!(run.kind(), Kind::Random { .. }).then(|| {
        let mut blocks = [[0; 64]];
        run.coefficients(0, &mut blocks);
        run.reference(&mut blocks);
        blocks[0]
    })
}
