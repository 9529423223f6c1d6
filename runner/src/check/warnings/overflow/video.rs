//! The extremes of a video codec, where any coefficients within the bit depth's range are legal.

use idct_core::conformance::{BitDepth, SplitMix};
use idct_core::{WideBlock, ideal};

use super::headroom::Wraps;
use super::{Signs, largest};
use crate::check::diagnosis::reduce;
use crate::check::report::Example;
use crate::check::scan::{GROSS_ERROR, Response, scan};
use crate::check::warnings::prober::scan_all;
use crate::check::warnings::{Found, NotRun, Outcome, Prober, blocks};
use crate::formats::arrays::{Each, tabulate};
use crate::subject::{Generated, Source, Subject};

const SIGN_PATTERNS: u64 = 16_384;
/// Blocks of any legal size, beyond what any rule covers, for the headroom alone.
const LARGE_PATTERNS: u64 = 4096;
/// How many failing blocks are tried again at a smaller size.
const MOST_SUSPECTS: usize = 1024;

pub fn search(prober: &Prober, wraps: &mut Wraps) -> Outcome {
    let slack = prober.allowance(&prober.subject)?.error;
    let (subject, depth) = (&prober.subject, prober.subject.depth());
    let found = |text: &str, (coefficients, samples): (WideBlock, WideBlock), worst: i32| {
        let example = Example::against_ideal(subject, &coefficients, Some(&samples)).beside(worst);
        Found(format!("{text}: {}", example.summary()), Some(example))
    };

    let singles = Generated(blocks::SINGLES, |index| blocks::single(index, depth));
    let is_gross =
        |response: &Response| response.peak() >= GROSS_ERROR * blocks::gain(depth) + slack;
    let single = first_overflow(subject, &singles, slack, wraps, is_gross)?;
    let breaks_rule =
        |response: &Response| response.peak() > slack && breaks_h262_rule(response, depth);
    let patterns = Generated(SIGN_PATTERNS, |index| within_rule(index, depth));
    let pattern = first_overflow(subject, &patterns, slack, wraps, breaks_rule)?;

    let large = Generated(LARGE_PATTERNS, |index| of_any_size(index, depth));
    scan(subject, &large, |response| wraps.note(subject, response))?;
    wraps.narrow(subject)?;

    if let Some((block, worst)) = single {
        return Ok(Some(found("a legal coefficient overflows", block, worst)));
    }
    Ok(pattern.map(|(block, worst)| {
        let fails = |coefficients: &WideBlock, samples: &WideBlock| {
            breaks_rule(&Response::new(subject, 0, coefficients, samples))
        };
        let reach = 384 * blocks::gain(depth);
        let text = format!(
            "large blocks break H.262's rule for ideal samples within {}..{}",
            -reach,
            reach - 1
        );
        found(&text, reduce::wrong_samples(subject, &block.0, &fails).unwrap_or(block), worst)
    }))
}

type Answered = (WideBlock, WideBlock);

/// The first block that `fails` because of its size, and the worst error of any that fails.
fn first_overflow(
    subject: &Subject,
    source: &dyn Source,
    slack: i32,
    wraps: &mut Wraps,
    fails: impl Fn(&Response) -> bool,
) -> Result<Option<(Answered, i32)>, NotRun> {
    let (mut suspects, mut worst) = (Vec::new(), 0);
    scan(subject, source, |response| {
        wraps.note(subject, response);
        if fails(response) {
            worst = worst.max(response.peak());
            if suspects.len() < MOST_SUSPECTS {
                suspects.push((*response.coefficients, *response.samples, response.peak()));
            }
        }
    })?;
    if suspects.is_empty() {
        return Ok(None);
    }
    let peaks = |change: &dyn Fn(i32) -> i32| {
        let (mut peaks, changed) = (
            Vec::new(),
            Generated(suspects.len() as u64, |index| suspects[index as usize].0.each(change)),
        );
        scan_all(subject, &changed, |response| peaks.push(response.peak())).map(|()| peaks)
    };
    let range = subject.depth().coefficients();
    let smaller = peaks(&|coefficient| coefficient / 4)?;
    let larger = peaks(&|coefficient| {
        (coefficient + coefficient.signum()).clamp(*range.start(), *range.end())
    })?;
    // A proportional error would be a quarter as large, and a faulty test for zero hits few values.
    let is_cliff = |&i: &usize| {
        smaller[i] <= 1 + slack && suspects[i].2 > 8 * smaller[i] && 2 * larger[i] >= suspects[i].2
    };
    let first = (0..suspects.len()).find(is_cliff).map(|i| (suspects[i].0, suspects[i].1));
    // An error that needs earlier calls is `state`'s matter.
    let fails_alone = |(coefficients, samples): &Answered| {
        subject.transform(&[*coefficients]).is_ok_and(|alone| alone == [*samples])
    };
    Ok(first.filter(fails_alone).map(|block| (block, worst)))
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
fn shape(index: u64, random: &mut SplitMix) -> WideBlock {
    let signs = Signs::new(index, random);
    let as_coefficients = |signs: WideBlock| signs.each(|sign| sign << 12);
    let as_samples = |signs: WideBlock| ideal::fdct_wide(&as_coefficients(signs));
    match index / 64 % 5 {
        0 => as_samples(signs.of_basis),
        1 => as_coefficients(signs.of_dual),
        2 => as_samples(signs.crossed),
        3 => as_coefficients(signs.crossed),
        _ => as_samples(tabulate(|_| random.within(1) | 1)),
    }
}

/// With either sign, and with samples up to `reach` if the coefficients' range allows.
fn scaled(shape: &WideBlock, reach: i32, random: &mut SplitMix, depth: BitDepth) -> WideBlock {
    let share = |size: i32, block: &WideBlock| f64::from(size) / f64::from(largest(block));
    let factor = share(reach * blocks::gain(depth), &ideal::idct_wide(shape))
        .min(share(*depth.coefficients().end(), shape));
    let factor = if random.below(2) == 0 { factor } else { -factor };
    shape.each(|value| (f64::from(value) * factor).round() as i32)
}

/// As large as H.262's rule allows, or a little less.
fn within_rule(index: u64, depth: BitDepth) -> WideBlock {
    let mut random = SplitMix(index);
    let shape = shape(index, &mut random);
    let reach = 381 - random.below(2) * random.below(128);
    scaled(&shape, reach as i32, &mut random, depth)
}

/// Ever larger, so that a crash hides no smaller wrap.
fn of_any_size(index: u64, depth: BitDepth) -> WideBlock {
    let mut random = SplitMix(index);
    let reach = 384 + index * index / 1100;
    scaled(&shape(index, &mut random), reach as i32, &mut random, depth)
}
