//! Looks for faults that the standard's tests cannot find. What it finds is a warning.
//!
//! Every input here is a legal one: its coefficients lie within the bit depth's range.

mod blocks;
mod dc_bias;
mod machine;
mod overflow;
mod prober;
mod sparse;
mod state;

use std::time::Instant;

use crate::check::report::{Example, Unchecked, Warning};
use crate::subject::Subject;
use crate::sys::parallel::Jobs;
use prober::{Prober, Response};

#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    Off,
    /// A slow IDCT gets as long for each probe as it has for one call.
    Bounded,
    Full,
}

type Probe = fn(&Prober) -> Outcome;
type Outcome = Result<Option<Found>, Halt>;

const PROBES: [(&str, Probe); 8] = [
    ("dc-bias", dc_bias::probe),
    ("sparse", sparse::probe),
    ("overflow", overflow::probe),
    ("alignment", machine::alignment),
    ("out-of-bounds", machine::out_of_bounds),
    ("state", state::probe),
    ("fp-state", machine::float_state),
    ("registers", machine::registers),
];

/// Every code that a warning can have.
pub fn codes() -> Vec<&'static str> {
    PROBES.map(|(code, _)| code).into()
}

/// A fault that a probe found.
struct Found(String, Option<Example>);

/// Why a probe did not finish.
enum Halt {
    Unchecked(String),
    /// It crashed, hung or exited on a legal block.
    Fatal(Box<Warning>),
}

impl From<anyhow::Error> for Halt {
    fn from(error: anyhow::Error) -> Self {
        Self::Unchecked(format!("{error:#}").lines().next().unwrap_or_default().into())
    }
}

fn unchecked<T>(reason: &str) -> Result<T, Halt> {
    Err(Halt::Unchecked(reason.into()))
}

pub fn run(
    subject: &Subject,
    has_fault: bool,
    effort: Effort,
    jobs: Jobs,
) -> (Vec<Warning>, Vec<Unchecked>) {
    let outcomes = jobs.map(&PROBES, |_, &(code, probe)| match effort {
        Effort::Off => unchecked("--no-warnings"),
        _ if has_fault => unchecked("a required test did not finish"),
        _ if !subject.is_callable() => unchecked("a recording cannot be given other blocks"),
        _ => {
            let deadline = (effort == Effort::Bounded)
                .then(|| Instant::now() + subject.target.options.timeout());
            probe(&Prober { subject, code, deadline })
        }
    });
    let (mut warnings, mut skipped) = (Vec::new(), Vec::new());
    for ((code, _), outcome) in PROBES.into_iter().zip(outcomes) {
        match outcome {
            Ok(found) => warnings.extend(found.map(|Found(message, example)| Warning {
                code,
                message,
                example,
                allowed: false,
            })),
            Err(Halt::Unchecked(reason)) => skipped.push(Unchecked { code, reason }),
            Err(Halt::Fatal(warning)) => {
                skipped.push(Unchecked { code, reason: "it did not survive the input".into() });
                warnings.push(*warning);
            }
        }
    }
    // Several probes may meet the same crash.
    warnings.sort_by_key(|warning| PROBES.iter().position(|(code, _)| *code == warning.code));
    warnings.dedup_by_key(|warning| warning.code);
    skipped.retain(|unchecked| warnings.iter().all(|warning| warning.code != unchecked.code));
    (warnings, skipped)
}
