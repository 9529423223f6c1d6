//! `accuracy`: errors that a rule with a limit of 1 lets pass.

mod clamp;
mod forward;

use idct_core::conformance::{Role, Statistic};

use super::{Found, Outcome, Prober, joined};
use crate::check::diagnosis::inaccurate_block;
use crate::check::report::TestReport;
use crate::subject::Subject;
pub(super) use forward::large_quantisers;

/// Rounding exact halves upward, as most JPEG decoders do, gives a mean error of at most 0.0625.
const LIMITS: [(Statistic, &str, f64); 2] =
    [(Statistic::Pae, "peak error", 1.0), (Statistic::Ame, "mean error", 0.07)];

pub fn applies(subject: &Subject) -> bool {
    subject.reference.role != Role::VideoInverse
}

pub fn run(prober: &Prober) -> Outcome {
    // These limits make up for T.83's lenient rule. `residual` limits the peak error itself.
    let limits = LIMITS.into_iter().filter(|_| prober.subject.reference.role.has_level_shift());
    let exceeded = limits.filter_map(|(statistic, name, limit)| {
        let figure = |test: &TestReport| test.metrics.get(statistic).unwrap_or(0.0);
        let tests = prober.runs.iter().zip(prober.tests).filter(|it| figure(it.1) > limit);
        let (run, test) = tests.rev().max_by(|a, b| figure(a.1).total_cmp(&figure(b.1)))?;
        let subject = prober.subject.held_to(run.held_to());
        let shown = test.shown(statistic)?;
        let example = inaccurate_block(&subject, run, (test.statistics()?, statistic), Some(limit));
        Some(Found(format!("its {name} is {shown} in {run}, above {limit}"), example.unzip().1))
    });
    let is_forward = prober.runs[0].held_to().role.is_forward();
    let further = if is_forward { forward::search(prober) } else { clamp::search(prober) }?;
    Ok(joined(exceeded.chain(further)))
}
