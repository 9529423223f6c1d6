//! Names the likely cause of a failure, where a further experiment leaves little doubt.

use idct_core::conformance::{Run, SplitMix, Statistic, Statistics, View};
use idct_core::{WideBlock, ideal};

use super::{errors, peak};
use crate::check::report::Cause;
use crate::subject::permutation::Permutation;
use crate::subject::{Source, Stop, Subject};

const BLOCKS: usize = 2000;

/// One sample of the experiment.
#[derive(Clone, Copy)]
struct Sample {
    position: usize,
    real: f64,
    actual: f64,
}

impl Sample {
    fn error(self) -> f64 {
        self.actual - self.real
    }

    /// The error as the standard counts it.
    fn rounded_error(self) -> f64 {
        self.actual - self.real.round()
    }

    fn is_wrong(self) -> bool {
        self.error().abs() > 0.5 + 1e-6
    }
}

fn cause(code: &'static str, message: impl Into<String>) -> Cause {
    Cause { code, message: message.into() }
}

pub fn find(
    subject: &Subject,
    run: &Run,
    statistics: &Statistics,
    exceeded: &[Statistic],
) -> Result<Vec<Cause>, Stop> {
    let mut causes = Vec::new();
    let permutation = Permutation::detect(subject)?.unwrap_or(Permutation::NONE);
    if permutation == Permutation::TRANSPOSE {
        causes.push(cause("transposed", "the input or the output is transposed. If that is meant, give --permutation transpose."));
    } else if permutation != Permutation::NONE {
        causes.push(cause("permuted", "it takes its coefficients in a permuted order. If that is meant, give --permutation auto."));
    }

    let mut samples = experiment(subject, &permutation)?;
    let offset = mean(
        samples
            .iter()
            .filter(|sample| sample.real > 0.0 && sample.real < 8.0)
            .map(|sample| sample.error()),
    );
    let level = f64::from(1 << (subject.depth.bits() - 1));
    if (offset.abs() - level).abs() < 2.0 {
        causes.push(cause("level-shift", format!("every sample carries a level shift of {}, as in JPEG; the IDCT itself must not add it.", level.copysign(offset))));
        return Ok(causes);
    }
    let negative = || samples.iter().filter(|sample| sample.real < -2.0);
    if negative().all(|sample| sample.actual == 0.0)
        && samples.iter().any(|sample| sample.actual > 0.0)
    {
        if subject.view() != View::Put {
            causes.push(cause("clamped", "the output is clamped to 0..255, as for pixels; an IDCT must give negative samples too."));
        }
        samples.retain(|sample| sample.real > 2.0);
    }
    let top = f64::from(*subject.range().end());
    samples.retain(|sample| sample.actual.abs() < top);
    causes.extend(scale(&samples).or_else(|| truncation(&samples)));
    if causes.is_empty() {
        let cause = narrow_clip(subject)?.or(wrap(subject, run, statistics)?);
        causes.extend(cause.or_else(|| imprecision(&samples, statistics, exceeded[0])));
    }
    Ok(causes)
}

/// Blocks of small and of medium samples, so that neither a high nor a low gain hides.
fn experiment(subject: &Subject, permutation: &Permutation) -> Result<Vec<Sample>, Stop> {
    let mut random = SplitMix(1);
    let block = |index: usize| {
        let amplitude = [12, 120, 240][index % 3] << (subject.depth.bits() - 8);
        ideal::fdct_wide(&std::array::from_fn(|_| random.within(amplitude)))
    };
    let blocks: Vec<WideBlock> = (0..BLOCKS).map(block).collect();
    let outputs = subject
        .transform(&blocks.iter().map(|block| permutation.apply(block)).collect::<Vec<_>>())?;
    let pairs = blocks
        .iter()
        .zip(outputs)
        .flat_map(|(block, output)| ideal::idct_real(block).into_iter().zip(output).enumerate());
    Ok(pairs
        .map(|(position, (real, actual))| Sample { position, real, actual: actual.into() })
        .collect())
}

/// NaN for no values, which fails every comparison.
fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

fn scale(samples: &[Sample]) -> Option<Cause> {
    let average = |value: &dyn Fn(&Sample) -> f64| mean(samples.iter().map(value));
    let gain =
        average(&|sample| sample.actual * sample.real) / average(&|sample| sample.real.powi(2));
    let unexplained = average(&|sample| (sample.actual - gain * sample.real).powi(2));
    let is_clear =
        (gain - 1.0).abs() > 0.01 && gain.abs() > 0.01 && unexplained < gain.powi(2).max(1.0);
    is_clear.then(|| cause("scale", format!("a wrong scale: samples are {gain:.3} times the ideal. Check the final shift and the normalisation.")))
}

fn truncation(samples: &[Sample]) -> Option<Cause> {
    let bias = |sign: f64| {
        mean(samples.iter().filter(|sample| sample.real * sign > 1.0).map(|sample| sample.error()))
    };
    let is_near = |value: f64, wanted: f64| (value - wanted).abs() < 0.15;
    if !(is_near(bias(1.0), -0.5) && samples.iter().all(|sample| sample.error().abs() < 2.0)) {
        return is_near(bias(-1.0), 1.0).then(|| cause("truncation", "a half is added and the result is truncated toward zero, which rounds negative samples wrongly."));
    }
    let how = if is_near(bias(-1.0), 0.5) {
        "toward zero, as by a cast or a division"
    } else {
        "downward, as by a shift with no half added first"
    };
    Some(cause("truncation", format!("truncation instead of rounding: the result is cut {how}.")))
}

/// Samples that are right, but stop short of the range.
fn narrow_clip(subject: &Subject) -> Result<Option<Cause>, Stop> {
    let (range, mut random) = (subject.range(), SplitMix(2));
    let amplitude = 270 << (subject.depth.bits() - 8);
    let blocks: Vec<_> = (0..64)
        .map(|_| ideal::fdct_wide(&std::array::from_fn(|_| random.within(amplitude))))
        .collect();
    let outputs: Vec<_> =
        subject.transform(&blocks)?.iter().map(|samples| subject.clip(samples)).collect();
    let (low, high) = outputs
        .as_flattened()
        .iter()
        .fold((0, 0), |(low, high), &sample| (sample.min(low), sample.max(high)));
    let is_clipped_ideal = |(block, output): (&WideBlock, &WideBlock)| {
        ideal::idct_wide(block)
            .iter()
            .zip(output)
            .all(|(ideal, actual)| (ideal.clamp(&low, &high) - actual).abs() <= 1)
    };
    let is_clear = (low..=high) != range && blocks.iter().zip(&outputs).all(is_clipped_ideal);
    let message = format!(
        "the output is clipped to {low}..{high}, and it must reach {}..{}.",
        range.start(),
        range.end()
    );
    Ok(is_clear.then(|| cause("clamped", message)))
}

/// A wrap is a cliff: a large sample changes its sign, and nothing is wrong at a fraction of the size.
fn wrap(subject: &Subject, run: &Run, statistics: &Statistics) -> Result<Option<Cause>, Stop> {
    let Some(worst) = statistics.worst_block() else {
        return Ok(None);
    };
    let blocks = [1, 8].map(|divisor| run.block(worst).map(|coefficient| coefficient / divisor));
    let samples = subject.transform(&blocks)?;
    let [full, small] = [0, 1].map(|i| errors(subject, &blocks[i], &samples[i]));
    let (expected, top) = (ideal::idct_wide(&blocks[0]), *subject.range().end());
    let is_flipped =
        |i: usize| full[i].abs() > top && expected[i].signum() != samples[0][i].signum();
    let message = "a 16-bit wrap: large blocks overflow an intermediate value, while the same blocks scaled down are right.";
    Ok(((0..64).any(is_flipped) && peak(&small) <= 2).then(|| cause("wrap", message)))
}

/// Whether the experiment has errors like the run's. If not, it says nothing about the failure.
fn resembles_run(samples: &[Sample], statistics: &Statistics, failed: Statistic) -> bool {
    let mean_of = |is_counted: &dyn Fn(&&Sample) -> bool, power: i32| {
        mean(samples.iter().filter(is_counted).map(|sample| sample.rounded_error().powi(power)))
    };
    let peak = samples.iter().fold(0.0, |peak, sample| sample.rounded_error().abs().max(peak));
    let map = statistics.map(failed);
    let worst = (0..64).max_by(|&a, &b| map[a].abs().total_cmp(&map[b].abs())).unwrap_or(0);
    let share = match failed {
        Statistic::Ame => mean_of(&|sample| sample.position == worst, 1) / map[worst],
        Statistic::Ome => mean_of(&|_| true, 1) / mean(map.into_iter()),
        _ => mean_of(&|_| true, 2) / statistics.figure(Statistic::Omse),
    };
    let is_spread = statistics.figure(Statistic::Mse) < 6.0 * statistics.figure(Statistic::Omse);
    share > 0.3 && is_spread && statistics.figure(Statistic::Pae) <= 2.0 * peak
}

/// Lost precision tips a sample only where the ideal value is near a half, until it is severe.
fn imprecision(samples: &[Sample], statistics: &Statistics, failed: Statistic) -> Option<Cause> {
    let wrong_share = |distances: std::ops::Range<f64>| {
        let near = samples
            .iter()
            .filter(|sample| distances.contains(&(sample.real - sample.real.round()).abs()));
        mean(near.map(|sample| f64::from(u8::from(sample.is_wrong()))))
    };
    let (near_half, near_integer) = (wrong_share(0.4..0.6), wrong_share(0.0..0.1));
    let noise = mean(samples.iter().map(|sample| sample.error().powi(2)));
    let is_slight = near_half > 0.02 && near_half > 1.5 * near_integer;
    let is_severe = near_integer > 0.25
        && noise < 9.0
        && samples.iter().any(|sample| sample.error().abs() > 1.6);
    if !(is_slight || is_severe) || !resembles_run(samples, statistics, failed) {
        return None;
    }
    let only_leans = matches!(failed, Statistic::Ame | Statistic::Ome)
        && statistics.figure(Statistic::Omse) <= 0.02;
    Some(if only_leans {
        cause(
            "truncation",
            "the errors are small but lean one way: an inner step truncates instead of rounding, or its rounding term is off.",
        )
    } else {
        cause(
            "precision",
            "too few bits: the errors are those of coarse constants, or of few fraction bits between the passes.",
        )
    })
}

/// A crash on the simplest block is rarely the arithmetic's fault.
pub fn wrong_call() -> Cause {
    cause(
        "call",
        "it fails even on an empty block, so it may need another --signature, or an --init.",
    )
}
