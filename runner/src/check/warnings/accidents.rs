//! Turns each crash, exit or hang on a legal block into a warning, whichever search met it.

use super::{overflow, sparse, state};
use crate::check::report::{Example, Warning};
use crate::subject::journal::Accident;
use crate::subject::{FaultKind, Subject};

/// A warning, with how the subject ended.
pub type Crash = (String, Warning);

/// The block, not the search, decides a warning's code. `code` is for where that is not known.
pub fn warnings(subject: &Subject, code: &'static str) -> Vec<Crash> {
    let mut accidents = std::mem::take(&mut subject.journal().accidents);
    accidents.dedup_by(|later, first| {
        later.fault.ending == first.fault.ending && later.block == first.block
    });
    let crash = |accident: Accident| {
        let subject = subject.held_to(accident.reference).apart();
        (accident.fault.ending.clone(), warning(&subject, &accident, code))
    };
    accidents.into_iter().map(crash).collect()
}

fn warning(subject: &Subject, accident: &Accident, code: &'static str) -> Warning {
    let message = format!("on legal input, it {}", accident.fault.ending);
    let Some(block) = accident.block else {
        return Warning::new(code, message, None);
    };
    let mut example = Example::against_ideal(subject, &block, None);
    let is_harmless_alone =
        accident.fault.kind != FaultKind::Hang && subject.transform(&[block]).is_ok();
    let range = subject.reference.outputs();
    let is_in_range = subject.reference.ideal(&block).iter().all(|sample| range.contains(sample));
    let (search, remark) = match (is_harmless_alone, is_in_range) {
        (true, _) => (&state::SEARCH, ", but only after earlier calls"),
        (_, true) => (&sparse::SEARCH, ""),
        _ => (&overflow::SEARCH, ""),
    };
    example.replay = example.replay.filter(|_| !is_harmless_alone);
    Warning::new(search.code, format!("{message}: {}{remark}", example.input()), Some(example))
}

/// Several searches may meet the same crash.
pub fn without_repeats(crashes: Vec<Crash>) -> impl Iterator<Item = Warning> {
    let mut seen = std::collections::HashSet::new();
    let is_new = move |(ending, warning): &Crash| seen.insert((ending.clone(), warning.code));
    crashes.into_iter().filter(is_new).map(|(_, warning)| warning)
}
