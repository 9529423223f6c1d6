//! Recognises a sound IDCT's samples that were recorded wrongly, which deserve no verdict.

use idct_core::WideBlock;
use idct_core::conformance::{Kind, Run};

use super::{Entry, Manifest};

/// What went wrong, if the first block of a recording for `run` shows it beyond doubt.
pub fn recognise(manifest: &Manifest, run: &Run, samples: &WideBlock) -> Option<String> {
    let expected = first_samples(run)?;
    let range = manifest.depth.samples();
    let errors = |samples: &WideBlock, expected: &WideBlock| -> [i64; 64] {
        std::array::from_fn(|i| {
            (samples[i].clamp(*range.start(), *range.end()) - expected[i]).abs().into()
        })
    };
    let resembles = |samples: &WideBlock, expected: &WideBlock| {
        let errors = errors(samples, expected);
        let energy = expected.map(|it| i64::from(it).pow(2));
        // Weak samples would resemble silence.
        errors.iter().all(|&error| error <= 1)
            && 8 * errors.iter().sum::<i64>() < energy.iter().sum()
    };
    if errors(samples, &expected).iter().all(|&error| error <= 2) {
        return None;
    }
    let extended = |bits: &u8| samples.map(|sample| sample << (32 - bits) >> (32 - bits));
    let bits = (manifest.depth.bits() + 1..32).rfind(|bits| resembles(&extended(bits), &expected));
    if let Some(bits) = bits.filter(|_| samples.iter().all(|sample| *sample >= 0)) {
        let advice = "write them signed, or sign-extended";
        return Some(format!(
            "its samples are {bits}-bit numbers that have lost their sign; {advice}"
        ));
    }
    let swapped =
        [samples.map(i32::swap_bytes), samples.map(|sample| (sample as i16).swap_bytes().into())];
    if swapped.iter().any(|swapped| resembles(swapped, &expected)) {
        return Some("its words are big-endian; write them little-endian".into());
    }
    let is_theirs = |other: &Run| first_samples(other).is_some_and(|it| resembles(samples, &it));
    let (_, Entry { name, .. }) = manifest.runs.iter().find(|(other, _)| is_theirs(other))?;
    let advice = "check which input was used, and the sign of the output";
    Some(format!("these are the samples of the run {name}; {advice}"))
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
