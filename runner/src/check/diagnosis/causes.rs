//! Names the likely cause of a failure, where a further experiment leaves little doubt.

use idct_core::conformance::{Run, SplitMix, Statistic, Statistics};

use super::experiment::{self, Sample, mean};
use super::{frequency, miscall};
use crate::check::blocks;
use crate::check::report::Cause;
use crate::check::scan::Response;
use crate::subject::{CallResult, Delivery, Permutation, Source, Subject};

/// Errors above this share of the range are no matter of arithmetic.
const NONSENSE: f64 = 1.0 / 64.0;

const MISSING_CLAMP: &str = "a missing clamp: a sample beyond the pixels' range wraps around.";

/// The figures of a run, and the statistic that is above its limit.
pub type Excess<'a> = (&'a Statistics, Statistic);

pub fn find(subject: &Subject, run: &Run, excess: Excess) -> CallResult<Vec<Cause>> {
    let span = f64::from(*subject.reference.samples().end());
    let is_nonsense =
        subject.is_callable() && excess.0.figure(Statistic::Omse).sqrt() > NONSENSE * span;
    let miscalled = || miscall::other_arguments(subject).or_else(|| miscall::reversed(subject));
    let miscalled = is_nonsense.then(miscalled).flatten();
    if let Some(cause) = miscalled.or_else(|| miscall::table_order(subject)) {
        return Ok(vec![cause]);
    }
    let other_signature = is_nonsense.then(|| miscall::other_signature(subject)).flatten();
    if let Some(cause) = other_signature.is_none().then(|| wrap_at_white(subject)).flatten() {
        return Ok(vec![cause]);
    }
    let mut causes = of_arithmetic(subject, run, excess)?;
    if causes.is_empty() && is_nonsense {
        causes.extend(miscall::prescaled(subject));
    }
    let is_named = causes.iter().any(|cause| cause.code == "level-shift")
        && subject.calling.signature.may_level_shift();
    causes.extend(other_signature.filter(|_| !is_named));
    Ok(causes)
}

fn of_arithmetic(subject: &Subject, run: &Run, excess: Excess) -> CallResult<Vec<Cause>> {
    let mut causes = Vec::new();
    let detected = subject.is_callable().then(|| Permutation::detect(subject)).transpose()?;
    let permutation = detected.flatten().unwrap_or(Permutation::NONE);
    if permutation == Permutation::TRANSPOSE {
        causes.push(Cause::new("transposed", "the input or the output is transposed. If that is meant, give --permutation transpose."));
    } else if permutation != Permutation::NONE {
        causes.push(Cause::new("permuted", "it takes its coefficients in a permuted order. If that is meant, give --permutation auto."));
    }

    let given = subject.permutation.unwrap_or(Permutation::NONE);
    let mut samples = experiment::samples(&subject.permuted(given.after(&permutation)), run)?;
    let cause = level_shift(&samples, subject).or_else(|| frequency::wrong_gain(&samples, subject));
    if let Some(cause) = cause {
        causes.push(cause);
        return Ok(causes);
    }
    let negative = || samples.iter().filter(|sample| sample.real < -2.0);
    if negative().next().is_some()
        && negative().all(|sample| sample.actual == 0.0)
        && samples.iter().any(|sample| sample.actual > 0.0)
    {
        if subject.is_wholly_seen() {
            causes.push(Cause::new("clamped", "the output is clamped to 0..255, as for pixels; an IDCT must give negative samples too."));
        }
        samples.retain(|sample| sample.real > 2.0);
    }
    // What stands at an end of the range may have been clipped.
    let range = subject.range();
    let inner = f64::from(*range.start().max(&-range.end())) + 0.5..f64::from(*range.end());
    samples.retain(|sample| inner.contains(&sample.actual));
    causes.extend(scale(&samples, subject).or_else(|| truncation(&samples)));
    if causes.is_empty() && subject.is_callable() {
        causes.extend(narrow_clip(subject)?.or(wrap(subject, run, excess.0)?));
    }
    if causes.is_empty() {
        causes.extend(imprecision(&samples, excess));
    }
    Ok(causes)
}

fn level_shift(samples: &[Sample], subject: &Subject) -> Option<Cause> {
    let offset = mean(samples, |it| (it.real > 0.0 && it.real < 8.0).then(|| it.error()));
    let level = f64::from(1 << (subject.depth().bits() - 1)).copysign(offset);
    let advice = match subject.calling.signature.may_level_shift() {
        true if subject.calling.is_level_shifted() => "it adds none, so leave out --level-shift",
        true => "if that is meant, give --level-shift",
        false => "the IDCT itself must not add it",
    };
    let message = format!("every sample carries a level shift of {level}, as in JPEG; {advice}.");
    ((offset - level).abs() < 2.0).then(|| Cause::new("level-shift", message))
}

fn scale(samples: &[Sample], subject: &Subject) -> Option<Cause> {
    let gain =
        mean(samples, |it| Some(it.actual * it.real)) / mean(samples, |it| Some(it.real.powi(2)));
    let unexplained = mean(samples, |it| Some((it.actual - gain * it.real).powi(2)));
    let is_clear =
        (gain - 1.0).abs() > 0.01 && gain.abs() > 0.01 && unexplained < gain.powi(2).max(1.0);
    let (side, given, factor) = match gain < 1.0 {
        true => ("input", subject.calling.input_scale, 1.0 / gain),
        false => ("output", subject.calling.output_scale, gain),
    };
    let is_whole = factor > 1.5 && (factor / factor.round() - 1.0).abs() < 0.03;
    let meant = f64::from(given) * factor.round();
    let advice = format!(", or if that is meant, give --{side}-scale {meant}");
    let advice = if is_whole && subject.plugin().is_some() { &advice } else { "" };
    is_clear.then(|| Cause::new("scale", format!("a wrong scale: samples are {gain:.3} times the ideal. Check the final shift and the normalisation{advice}.")))
}

fn truncation(samples: &[Sample]) -> Option<Cause> {
    let bias = |sign: f64| mean(samples, |it| (it.real * sign > 1.0).then(|| it.error()));
    let is_near = |value: f64, wanted: f64| (value - wanted).abs() < 0.15;
    if !(is_near(bias(1.0), -0.5) && samples.iter().all(|sample| sample.error().abs() < 2.0)) {
        return is_near(bias(-1.0), 1.0).then(|| Cause::new("truncation", "a half is added and the result is truncated toward zero, which rounds negative samples wrongly."));
    }
    let how = match is_near(bias(-1.0), 0.5) {
        true => "toward zero, as by a cast or a division",
        false => "downward, as by a shift with no half added first",
    };
    let message = format!("truncation instead of rounding: the result is cut {how}.");
    Some(Cause::new("truncation", message))
}

/// Samples that are right, but stop short of the range.
fn narrow_clip(subject: &Subject) -> CallResult<Option<Cause>> {
    let (range, mut random) = (subject.range(), SplitMix(2));
    let amplitude = 270 * -subject.reference.samples().start() / 256;
    let noise = |_| subject.reference.encode(&std::array::from_fn(|_| random.within(amplitude)));
    let blocks: Vec<_> = (0..64).map(noise).collect();
    let outputs = Vec::from_iter(subject.transform(&blocks)?.iter().map(|it| subject.clip(it)));
    let outputs = outputs.as_flattened();
    let (low, high) = outputs.iter().fold((0, 0), |(low, high), &it| (it.min(low), it.max(high)));
    if low == high {
        let message = "its output is always 0. If a function must fill its tables first, name that with --init; otherwise try --signature auto.";
        return Ok(Some(Cause::new("call", message)));
    }
    let ideal = blocks.iter().flat_map(|block| subject.reference.ideal(block));
    let is_clear = subject.is_inverse()
        && (low..=high) != range
        && ideal.zip(outputs).all(|(ideal, actual)| (ideal.clamp(low, high) - actual).abs() <= 1);
    let (least, most) = range.into_inner();
    let message =
        format!("the output is clipped to {low}..{high}, and it must reach {least}..{most}.");
    Ok(is_clear.then(|| Cause::new("clamped", message)))
}

/// What a byte makes of flat blocks that go a little beyond white.
fn wrap_at_white(subject: &Subject) -> Option<Cause> {
    let white = match subject.calling.signature.delivery {
        Delivery::Added => 0,
        Delivery::Stored => *subject.visibility.visible.end(),
        _ => return None,
    };
    let pixel = |beyond: i32| {
        let flat = (subject.depth().bits() == 8).then(|| blocks::alone(0, 8 * (white + beyond)))?;
        Some(subject.pixels_after(&flat, 8, 255)?[0])
    };
    let message = match [pixel(-9)?, pixel(3)?, pixel(9)?] {
        [246, 0, 0] => "its clamp stops at 256, not at 255, so a pixel of 256 becomes 0.",
        [246, 2, 8] => MISSING_CLAMP,
        _ => return None,
    };
    Some(Cause::new("wrap", message))
}

/// A wrap is a cliff: a large sample changes its sign, and nothing is wrong at a fraction of the size.
fn wrap(subject: &Subject, run: &Run, all: &Statistics) -> CallResult<Option<Cause>> {
    let Some(worst) = all.worst_block() else { return Ok(None) };
    let blocks = [1, 8].map(|divisor| run.block(worst).map(|coefficient| coefficient / divisor));
    let samples = subject.unquantised().transform(&blocks)?;
    let [full, small] = [0, 1].map(|i| Response::new(subject, &blocks[i], &samples[i]));
    if full.lacks_clamp() {
        return Ok(Some(Cause::new("wrap", MISSING_CLAMP)));
    }
    let is_flipped = |i: usize| {
        full.errors[i].abs() > *subject.range().end()
            && full.ideal[i].signum() != full.samples[i].signum()
    };
    let message = "a 16-bit wrap: large blocks overflow an intermediate value, while the same blocks scaled down are right.";
    Ok(((0..64).any(is_flipped) && small.peak <= 2).then(|| Cause::new("wrap", message)))
}

/// Whether the experiment has errors like the run's. If not, it says nothing about the failure.
fn resembles_run(samples: &[Sample], statistics: &Statistics, failed: Statistic) -> bool {
    let peak = samples.iter().fold(0.0, |peak, sample| sample.rounded_error().abs().max(peak));
    let map = statistics.map(failed);
    let worst = (0..64).max_by(|&a, &b| map[a].abs().total_cmp(&map[b].abs())).unwrap_or(0);
    let at_worst = mean(samples, |it| (it.position == worst).then(|| it.rounded_error()));
    let moment = |power| mean(samples, |it| Some(it.rounded_error().powi(power)));
    let share = match failed {
        Statistic::Ame => at_worst / map[worst],
        Statistic::Ome => moment(1) / (map.iter().sum::<f64>() / 64.0),
        _ => moment(2) / statistics.figure(Statistic::Omse),
    };
    let is_spread = statistics.figure(Statistic::Mse) < 6.0 * statistics.figure(Statistic::Omse);
    share > 0.3 && is_spread && statistics.figure(Statistic::Pae) <= 2.0 * peak
}

/// Lost precision tips a sample only where the ideal value is near a half, until it is severe.
fn imprecision(samples: &[Sample], (statistics, failed): Excess) -> Option<Cause> {
    let wrong_share = |distances: std::ops::Range<f64>| {
        let is_near = |it: Sample| distances.contains(&(it.real - it.real.round()).abs());
        mean(samples, |it| is_near(it).then(|| f64::from(u8::from(it.is_wrong()))))
    };
    let (near_half, near_integer) = (wrong_share(0.4..0.6), wrong_share(0.0..0.1));
    let noise = mean(samples, |it| Some(it.error().powi(2)));
    let is_slight = near_half > 0.02 && near_half > 1.5 * near_integer;
    let is_severe = near_integer > 0.25
        && noise < 9.0
        && samples.iter().any(|sample| sample.error().abs() > 1.6);
    if !(is_slight || is_severe) || !resembles_run(samples, statistics, failed) {
        return None;
    }
    let only_leans = matches!(failed, Statistic::Ame | Statistic::Ome)
        && statistics.figure(Statistic::Omse) <= 0.02;
    let leaning = "the errors are small but lean one way: an inner step truncates instead of rounding, or its rounding term is off.";
    let coarse = "too few bits: the errors are those of coarse constants, or of few fraction bits between the passes.";
    Some(if only_leans {
        Cause::new("truncation", leaning)
    } else {
        Cause::new("precision", coarse)
    })
}
