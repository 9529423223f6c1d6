//! A clamp that stops one short of black or white costs too little to show in the figures.

use std::ops::ControlFlow;

use crate::check::report::Example;
use crate::check::warnings::{Found, Outcome, Prober};
use crate::subject::CallFailure;

const MOST_BLOCKS: u64 = 2048;

pub fn search(prober: &Prober) -> Outcome {
    let run = &prober.runs[0];
    let subject = prober.subject.held_to(run.held_to());
    let (low, high) = subject.range().into_inner();
    // For each end: whether it was reached, and a block that goes well beyond it.
    let mut ends = [("black", low, -1, false, None), ("white", high, 1, false, None)];
    let streamed = subject.stream(run, &mut |first, inputs, outputs| {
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
    if let Err(CallFailure::Runner(error)) = streamed {
        return Err(error.into());
    }
    Ok(ends.into_iter().find_map(|(colour, _, _, is_reached, beyond)| {
        let (input, output) = beyond.filter(|_| !is_reached)?;
        let example = Example::against_ideal(&subject, &input, Some(&output));
        Some(Found(format!("its clamp stops short, so that no pixel is {colour}"), Some(example)))
    }))
}
