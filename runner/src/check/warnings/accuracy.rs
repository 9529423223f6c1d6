//! `accuracy`: errors that T.83's rule lets pass.

use std::ops::ControlFlow;

use idct_core::conformance::{Role, Statistic};

use super::{Found, Needs, Outcome, Prober, Search};
use crate::check::diagnosis;
use crate::check::report::Example;
use crate::subject::Stop;

pub const SEARCH: Search = Search {
    code: "accuracy",
    applies: |subject| subject.reference.role != Role::VideoInverse,
    needs: Needs::Figures,
    run,
};

/// Rounding exact halves upward, as most JPEG decoders do, gives a mean error of at most 0.0625.
const LIMITS: [(Statistic, &str, f64); 2] =
    [(Statistic::Pae, "peak error", 1.0), (Statistic::Ame, "mean error", 0.07)];

const MOST_BLOCKS: u64 = 2048;

fn run(prober: &Prober) -> Outcome {
    let (mut complaints, mut example) = (Vec::new(), None);
    for (statistic, name, limit) in LIMITS {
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
    if let Some(Found(complaint, shown)) = short_range(prober)? {
        complaints.push(complaint);
        example = example.or(shown);
    }
    Ok((!complaints.is_empty()).then(|| Found(complaints.join("; "), example)))
}

/// A clamp that stops one short of black or white costs too little to show in the figures.
fn short_range(prober: &Prober) -> Outcome {
    let Some(run) = prober.runs.first().filter(|_| !prober.subject.reference.role.is_forward())
    else {
        return Ok(None);
    };
    let subject = prober.subject.held_to(run.held_to());
    let (low, high) = subject.range().into_inner();
    // For each end: whether it was reached, and a block that goes well beyond it.
    let mut ends = [("black", low, -1, false, None), ("white", high, 1, false, None)];
    let streamed = subject.stream(run, |first, inputs, outputs| {
        for (input, output) in inputs.iter().zip(outputs) {
            let ideal = subject.reference.ideal(input);
            for (_, end, side, is_reached, beyond) in &mut ends {
                *is_reached |= output
                    .iter()
                    .any(|sample| i64::from(*side) * (i64::from(*sample) - i64::from(*end)) >= 0);
                if beyond.is_none() && ideal.iter().any(|sample| *side * (sample - *end) > 2) {
                    *beyond = Some((*input, *output));
                }
            }
        }
        let is_settled = ends.iter().all(|end| end.3) || first >= MOST_BLOCKS;
        if is_settled { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    if let Err(Stop::Error(error)) = streamed {
        return Err(error.into());
    }
    Ok(ends.into_iter().find_map(|(colour, _, _, is_reached, beyond)| {
        let (input, output) = beyond.filter(|_| !is_reached)?;
        let example = Example::against_ideal(&subject, &input, Some(&output));
        Some(Found(format!("its clamp stops short, so that no pixel is {colour}"), Some(example)))
    }))
}
