//! The extremes of a video codec, where any coefficients within the bit depth's range are legal.

use std::ops::RangeInclusive;

use idct_core::conformance::{BitDepth, SplitMix};
use idct_core::{WideBlock, ideal};

use super::Signs;
use super::headroom::Wraps;
use crate::check::diagnosis::reduce;
use crate::check::report::Example;
use crate::check::scan::{GROSS_ERROR, Response, largest};
use crate::check::warnings::prober::scan_all;
use crate::check::warnings::{Found, NotRun, Outcome, Prober, blocks};
use crate::formats::arrays::{Each, tabulate};
use crate::subject::{Answer, Generated, Source, Subject};

const SIGN_PATTERNS: u64 = 16_384;
/// Blocks of any legal size, beyond what any rule covers, for the headroom alone.
const LARGE_PATTERNS: u64 = 4096;
/// How many failing blocks are tried again at a smaller size.
const MOST_SUSPECTS: usize = 1024;

pub fn search(prober: &Prober, wraps: &mut Wraps) -> Outcome {
    let slack = prober.allowance(&prober.subject)?.error;
    let (subject, depth) = (&prober.subject, prober.subject.depth());
    let singles = Generated(blocks::SINGLES, |index| blocks::single(index, depth));
    let is_gross = |it: &Response| it.peak >= GROSS_ERROR * blocks::gain(depth) + slack;
    let single = first_overflow(subject, &singles, slack, wraps, is_gross)?;
    let breaks_rule = |it: &Response| it.peak > slack && breaks_h262_rule(it, depth);
    let patterns = Generated(SIGN_PATTERNS, |index| within_rule(index, depth));
    let pattern = first_overflow(subject, &patterns, slack, wraps, breaks_rule)?;

    let large = Generated(LARGE_PATTERNS, |index| of_any_size(index, depth));
    wraps.scan(subject, &large, 0, &|_| false)?;
    wraps.narrow(subject)?;

    let found = |text: &str, (input, output): Answer, worst: i32| {
        Found::shown(text, Example::of(subject, &input, Some(&output)).beside(worst))
    };
    if let Some((answer, worst)) = single {
        return Ok(Some(found("a legal coefficient overflows", answer, worst)));
    }
    Ok(pattern.map(|(answer, worst)| {
        let (low, high) = h262_reach(depth).into_inner();
        let text =
            format!("large blocks break H.262's rule for ideal samples within {low}..{high}");
        let smallest = reduce::wrong_answer(subject, &answer.0, &breaks_rule);
        found(&text, smallest.unwrap_or(answer), worst)
    }))
}

fn h262_reach(depth: BitDepth) -> RangeInclusive<i32> {
    -384 * blocks::gain(depth)..=384 * blocks::gain(depth) - 1
}

/// The first block that `fails` because of its size, and the worst error of any that fails.
fn first_overflow(
    subject: &Subject,
    source: &dyn Source,
    slack: i32,
    wraps: &mut Wraps,
    fails: impl Fn(&Response) -> bool,
) -> Result<Option<(Answer, i32)>, NotRun> {
    let (suspects, worst) = wraps.scan(subject, source, MOST_SUSPECTS, &fails)?;
    if suspects.is_empty() {
        return Ok(None);
    }
    let peaks = |change: &dyn Fn(i32) -> i32| {
        let changed = Generated(suspects.len() as u64, |it| suspects[it as usize].0.0.each(change));
        let mut peaks = Vec::new();
        scan_all(subject, &changed, |response| peaks.push(response.peak)).map(|()| peaks)
    };
    let (least, most) = subject.depth().coefficients().into_inner();
    let smaller = peaks(&|coefficient| coefficient / 4)?;
    let larger = peaks(&|coefficient| (coefficient + coefficient.signum()).clamp(least, most))?;
    // A proportional error would be a quarter as large, and a faulty test for zero hits few values.
    let is_cliff = |&i: &usize| {
        smaller[i] <= 1 + slack && suspects[i].1 > 8 * smaller[i] && 2 * larger[i] >= suspects[i].1
    };
    let first = (0..suspects.len()).find(is_cliff).map(|i| suspects[i].0);
    // An error that needs earlier calls is `state`'s matter.
    let fails_alone = |(coefficients, samples): &Answer| {
        subject.transform(&[*coefficients]).is_ok_and(|alone| alone == [*samples])
    };
    Ok(first.filter(fails_alone).map(|block| (block, worst)))
}

/// H.262 (2000), Annex A: for ideal samples within -384..383, the error is at most 2, and a sample
/// more than 1 beyond the range saturates.
fn breaks_h262_rule(response: &Response, depth: BitDepth) -> bool {
    let (low, high) = depth.samples().into_inner();
    let allowed = |ideal: i32| if (low - 1..=high + 1).contains(&ideal) { 2 } else { 0 };
    response.ideal_is_within(h262_reach(depth))
        && (0..64).any(|i| response.errors[i].abs() > allowed(response.ideal[i]))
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
    let share = |size: i32, block: &WideBlock| f64::from(size) / f64::from(largest(block).max(1));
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
