//! Names the likely cause of a failure, where a further experiment leaves little doubt.

use idct_core::conformance::{Run, SplitMix, Statistic, Statistics, View};
use idct_core::{WideBlock, ideal};

use super::{errors, peak};
use crate::report::Cause;
use crate::subject::permutation::Permutation;
use crate::subject::{Source, Stop, Subject};

const BLOCKS: usize = 500;

/// One sample of the experiment.
#[derive(Clone, Copy)]
struct Sample {
    real: f64,
    actual: f64,
}

impl Sample {
    fn error(self) -> f64 {
        self.actual - self.real
    }

    fn is_wrong(self) -> bool {
        self.error().abs() > 0.5 + 1e-6
    }
}

fn cause(code: &'static str, message: impl Into<String>) -> Cause {
    Cause {
        code,
        message: message.into(),
    }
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
        causes.extend(wrap(subject, run, statistics)?.or_else(|| imprecision(&samples, exceeded)));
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
    let outputs = subject.transform(
        &blocks
            .iter()
            .map(|block| permutation.apply(block))
            .collect::<Vec<_>>(),
    )?;
    let pairs = blocks
        .iter()
        .zip(outputs)
        .flat_map(|(block, output)| ideal::idct_real(block).into_iter().zip(output));
    Ok(pairs
        .map(|(real, actual)| Sample {
            real,
            actual: actual.into(),
        })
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
        mean(
            samples
                .iter()
                .filter(|sample| sample.real * sign > 1.0)
                .map(|sample| sample.error()),
        )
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
    Some(cause(
        "truncation",
        format!("truncation instead of rounding: the result is cut {how}."),
    ))
}

/// A wrap is a cliff: an error of about the whole range, and none at a fraction of the size.
fn wrap(subject: &Subject, run: &Run, statistics: &Statistics) -> Result<Option<Cause>, Stop> {
    let Some(worst) = statistics.worst_block() else {
        return Ok(None);
    };
    let blocks = [1, 8].map(|divisor| run.block(worst).map(|coefficient| coefficient / divisor));
    let samples = subject.transform(&blocks)?;
    let [full, small] = [0, 1].map(|i| peak(&errors(subject, &blocks[i], &samples[i])));
    let message = "a 16-bit wrap: large blocks overflow an intermediate value, while the same blocks scaled down are right.";
    Ok((full > subject.range().end() / 2 && small <= 2).then(|| cause("wrap", message)))
}

/// Lost precision tips a sample only where the ideal value is near a half, until it is severe.
fn imprecision(samples: &[Sample], exceeded: &[Statistic]) -> Option<Cause> {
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
    if !is_slight && !is_severe {
        return None;
    }
    Some(
        if exceeded
            .iter()
            .all(|statistic| matches!(statistic, Statistic::Ame | Statistic::Ome))
        {
            cause(
                "truncation",
                "the errors are small but lean one way: an inner step truncates instead of rounding, or its rounding term is off.",
            )
        } else {
            cause(
                "precision",
                "too few bits: the errors are those of coarse constants, or of few fraction bits between the passes.",
            )
        },
    )
}
