//! `overflow`: wrapping on legal extremes.

use idct_core::conformance::{BitDepth, SplitMix};
use idct_core::{WideBlock, ideal};

use super::{Found, Halt, Outcome, Prober, Response, blocks};
use crate::check::diagnosis::reduce;
use crate::check::report::Example;
use crate::subject::{Generated, Source};

/// An error this large, at a bit depth of 8, is not a matter of precision.
const GROSS_ERROR: i32 = 16;
const SIGN_PATTERNS: u64 = 16_384;
/// How many failing blocks are tried again at a smaller size.
const MOST_SUSPECTS: usize = 1024;

pub fn probe(prober: &Prober) -> Outcome {
    prober.require_ordinary_accuracy()?;
    let (subject, depth) = (prober.subject, prober.subject.depth);
    let found = |text: &str, (coefficients, samples): (WideBlock, WideBlock)| {
        let example = Example::against_ideal(subject, &coefficients, Some(&samples));
        Found(format!("{text}: {}", example.summary()), Some(example))
    };

    let singles = Generated(blocks::SINGLES, |index| blocks::single(index, depth));
    if let Some(block) = first_overflow(prober, &singles, |response| {
        response.peak() >= GROSS_ERROR * blocks::gain(depth)
    })? {
        return Ok(Some(found("a legal coefficient overflows", block)));
    }
    let breaks_rule = |response: &Response| breaks_h262_rule(response, depth);
    let patterns = Generated(SIGN_PATTERNS, |index| sign_pattern(index, depth));
    Ok(first_overflow(prober, &patterns, breaks_rule)?.map(|block| {
        let fails = |coefficients: &WideBlock, samples: &WideBlock| {
            breaks_rule(&Response::new(subject, 0, coefficients, samples))
        };
        let reach = 384 * blocks::gain(depth);
        let text = format!(
            "large blocks break H.262's rule for ideal samples within {}..{}",
            -reach,
            reach - 1
        );
        found(&text, reduce::wrong_samples(subject, &block.0, &fails).unwrap_or(block))
    }))
}

/// The first block that `fails` because of its size.
fn first_overflow(
    prober: &Prober,
    source: &dyn Source,
    fails: impl Fn(&Response) -> bool,
) -> Result<Option<(WideBlock, WideBlock)>, Halt> {
    let mut suspects = Vec::new();
    prober.scan(source, |response| {
        if suspects.len() < MOST_SUSPECTS && fails(response) {
            suspects.push((*response.coefficients, *response.samples, response.peak()));
        }
    })?;
    let peaks = |change: &dyn Fn(i32) -> i32| {
        let (mut peaks, changed) = (
            Vec::new(),
            Generated(suspects.len() as u64, |index| suspects[index as usize].0.map(change)),
        );
        prober.scan(&changed, |response| peaks.push(response.peak())).map(|()| peaks)
    };
    let range = prober.subject.depth.coefficients();
    let smaller = peaks(&|coefficient| coefficient / 4)?;
    let larger = peaks(&|coefficient| {
        (coefficient + coefficient.signum()).clamp(*range.start(), *range.end())
    })?;
    // A proportional error would be a quarter as large, and a faulty test for zero hits few values.
    let is_cliff = |&i: &usize| {
        smaller[i] <= 1 && suspects[i].2 > 8 * smaller[i] && 2 * larger[i] >= suspects[i].2
    };
    let first = (0..suspects.len()).find(is_cliff).map(|i| (suspects[i].0, suspects[i].1));
    // An error that needs earlier calls is `state`'s matter.
    Ok(first.filter(|(coefficients, samples)| {
        prober.subject.transform(&[*coefficients]).is_ok_and(|alone| alone == [*samples])
    }))
}

/// H.262 (2000), Annex A: for ideal samples within -384..383, the error is at most 2, and a sample
/// more than 1 beyond the range saturates.
fn breaks_h262_rule(response: &Response, depth: BitDepth) -> bool {
    let (reach, range) = (384 * blocks::gain(depth), depth.samples());
    let allowed = |ideal: i32| {
        if (range.start() - 1..=range.end() + 1).contains(&ideal) { 2 } else { 0 }
    };
    response.ideal_is_within(-reach, reach - 1)
        && response
            .errors
            .iter()
            .zip(response.ideal)
            .any(|(error, ideal)| error.abs() > allowed(ideal))
}

/// Samples, or coefficients, that all have one size, and signs that drive some sum to its extreme.
fn sign_pattern(index: u64, depth: BitDepth) -> WideBlock {
    let (mut random, range) = (SplitMix(index), depth.coefficients());
    let impulse: WideBlock = std::array::from_fn(|i| i32::from(i as u64 == index % 64) << 16);
    let (rows, columns) = (random.below(256), random.below(256));
    let crossed: WideBlock =
        std::array::from_fn(|i| 1 - 2 * (((rows >> (i / 8)) ^ (columns >> (i % 8))) & 1) as i32);
    let as_coefficients = |pattern: WideBlock| pattern.map(|value| value.signum() << 12);
    let as_samples = |pattern: WideBlock| ideal::fdct_wide(&as_coefficients(pattern));
    let shape = match index / 64 % 5 {
        // The extreme of one coefficient, and of one sample.
        0 => as_samples(ideal::idct_wide(&impulse)),
        1 => as_coefficients(ideal::fdct_wide(&impulse)),
        2 => as_samples(crossed),
        3 => as_coefficients(crossed),
        _ => as_samples(std::array::from_fn(|_| random.within(1) | 1)),
    };

    // As large as the rule and the coefficient range allow, or a little less.
    let largest = |block: WideBlock| {
        f64::from(block.iter().fold(1, |largest, value| largest.max(value.abs())))
    };
    let reach = f64::from((381 - random.below(2) * random.below(128)) as i32 * blocks::gain(depth));
    let factor =
        (reach / largest(ideal::idct_wide(&shape))).min(f64::from(*range.end()) / largest(shape));
    let factor = if random.below(2) == 0 { factor } else { -factor };
    shape.map(|value| (f64::from(value) * factor).round() as i32)
}
