//! `overflow`: wrapping on legal extremes.

use idct_core::conformance::{BitDepth, SplitMix};
use idct_core::{WideBlock, ideal};

use super::{Found, Halt, Outcome, Prober, Response, blocks, not_fatal};
use crate::diagnosis::reduce;
use crate::report::Example;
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
    Ok(
        first_overflow(prober, &patterns, breaks_rule)?.map(|block| {
            let fails = |coefficients: &WideBlock, samples: &WideBlock| {
                breaks_rule(&Response::new(subject, 0, coefficients, samples))
            };
            let reach = 384 * blocks::gain(depth);
            let text = format!(
                "large blocks break H.262's rule for ideal samples within {}..{}",
                -reach,
                reach - 1
            );
            found(
                &text,
                reduce::wrong_samples(subject, &block.0, &fails).unwrap_or(block),
            )
        }),
    )
}

/// The first block that `fails` although it is right at a quarter of the size. One that is wrong at
/// any size shows another fault.
fn first_overflow(
    prober: &Prober,
    source: &dyn Source,
    fails: impl Fn(&Response) -> bool,
) -> Result<Option<(WideBlock, WideBlock)>, Halt> {
    let mut suspects = Vec::new();
    let scanned = prober.scan(source, |response| {
        if suspects.len() < MOST_SUSPECTS && fails(response) {
            suspects.push((*response.coefficients, *response.samples));
        }
    });
    // A crash is an overflow only where some sample is at the end of the range.
    let limit = *prober.subject.depth.samples().end();
    let is_small = |example: &Example| example.expected.iter().all(|sample| sample.abs() < limit);
    scanned.map_err(|halt| match &halt {
        Halt::Fatal(found) if found.1.as_ref().is_some_and(is_small) => not_fatal(halt),
        _ => halt,
    })?;
    let mut first = None;
    let quartered = Generated(suspects.len() as u64, |index| {
        suspects[index as usize]
            .0
            .map(|coefficient| coefficient / 4)
    });
    prober.scan(&quartered, |response| {
        let (coefficients, samples) = &suspects[response.index as usize];
        // A proportional error would be a quarter as large.
        let is_cliff = response.peak() <= 1
            && Response::new(prober.subject, 0, coefficients, samples).peak() > 8 * response.peak();
        if first.is_none() && is_cliff {
            first = Some((*coefficients, *samples));
        }
    })?;
    Ok(first)
}

/// H.262 (2000), Annex A: for ideal samples within -384..383, the error is at most 2, and a sample
/// more than 1 beyond the range saturates.
fn breaks_h262_rule(response: &Response, depth: BitDepth) -> bool {
    let (reach, range) = (384 * blocks::gain(depth), depth.samples());
    let allowed = |ideal: i32| {
        if (range.start() - 1..=range.end() + 1).contains(&ideal) {
            2
        } else {
            0
        }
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
        f64::from(
            block
                .iter()
                .fold(1, |largest, value| largest.max(value.abs())),
        )
    };
    let reach = f64::from((381 - random.below(2) * random.below(128)) as i32 * blocks::gain(depth));
    let factor =
        (reach / largest(ideal::idct_wide(&shape))).min(f64::from(*range.end()) / largest(shape));
    let factor = if random.below(2) == 0 {
        factor
    } else {
        -factor
    };
    shape.map(|value| (f64::from(value) * factor).round() as i32)
}
