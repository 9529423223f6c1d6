//! A clamp that stops one short of black or white costs too little to show in the figures.

use idct_core::WideBlock;

use crate::check::report::Example;
use crate::check::warnings::{Found, Outcome, Prober};
use crate::subject::kernels_doing;

const MOST_BLOCKS: u64 = 2048;

pub fn search(prober: &Prober) -> Outcome {
    let run = &prober.runs[0];
    let subject = prober.subject.held_to(run.held_to());
    // A fault is in the journal.
    let answers = kernels_doing(subject.answers(run, MOST_BLOCKS))?.unwrap_or_default();
    let (black, white) = subject.range().into_inner();
    Ok([("black", black, -1), ("white", white, 1)].into_iter().find_map(|(colour, end, side)| {
        let passes = |block: &WideBlock, by: i64| {
            block.iter().any(|sample| side * (i64::from(*sample) - i64::from(end)) >= by)
        };
        answers.iter().all(|(_, output)| !passes(output, 0)).then_some(())?;
        let (input, output) =
            answers.iter().find(|it| passes(&subject.reference.ideal(&it.0), 3))?;
        let example = Example::of(&subject, input, Some(output));
        Some(Found(format!("its clamp stops short, so that no pixel is {colour}"), Some(example)))
    }))
}
