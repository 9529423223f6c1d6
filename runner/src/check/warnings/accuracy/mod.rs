//! `accuracy`: errors that a rule with a limit of 1 lets pass.

mod clamp;
mod forward;

use idct_core::conformance::{Role, Statistic};

use super::{Found, Needs, Outcome, Prober, Search};
use crate::check::diagnosis;
pub(super) use forward::large_quantisers;

pub const SEARCH: Search = Search {
    applies: |subject| subject.reference.role != Role::VideoInverse,
    run,
    ..Search::warning("accuracy", Needs::Figures)
};

/// Rounding exact halves upward, as most JPEG decoders do, gives a mean error of at most 0.0625.
const LIMITS: [(Statistic, &str, f64); 2] =
    [(Statistic::Pae, "peak error", 1.0), (Statistic::Ame, "mean error", 0.07)];

fn run(prober: &Prober) -> Outcome {
    let (mut complaints, mut example) = (Vec::new(), None);
    // These limits make up for T.83's lenient rule. `residual` limits the peak error itself.
    let is_jpeg = prober.subject.reference.role.has_level_shift();
    for (statistic, name, limit) in LIMITS.into_iter().filter(|_| is_jpeg) {
        let figure = |index: &usize| prober.tests[*index].metrics.get(statistic).unwrap_or(0.0);
        let worst = (0..prober.tests.len()).rev().max_by(|a, b| figure(a).total_cmp(&figure(b)));
        let Some(index) = worst.filter(|index| figure(index) > limit) else {
            continue;
        };
        let (run, test) = (&prober.runs[index], &prober.tests[index]);
        let shown = test.shown(statistic).unwrap_or_default();
        complaints.push(format!("its {name} is {shown} in {run}, above {limit}"));
        example = example.or_else(|| {
            let (subject, statistics) =
                (prober.subject.held_to(run.held_to()), test.statistics.as_ref()?);
            diagnosis::inaccurate_block(&subject, run, statistics, statistic, Some(limit))
        });
    }
    let mut example = example.map(|(_, example)| example);
    let further =
        if prober.runs[0].held_to().role.is_forward() { forward::search } else { clamp::search };
    if let Some(Found(complaint, shown)) = further(prober)? {
        complaints.push(complaint);
        example = example.or(shown);
    }
    Ok((!complaints.is_empty()).then(|| Found(complaints.join("; "), example)))
}
