//! What changed since a baseline was saved, in the words that a reviewer needs.

use idct_core::conformance::Statistic;
use serde_json::Value;

use crate::check::diagnosis::reduce;
use crate::check::report::{Change, ChangedFamily, Example, FamilyReport, Moved};
use crate::check::scan::Response;
use crate::formats::baseline::{Errors, Family, Target, Test};
use crate::subject::Subject;

/// Such as `peak error 1, was 0`.
pub fn of_family(was: &Family, now: &Family) -> String {
    let state = |family: &Family| match (family.fault.as_deref(), family.metrics) {
        (Some("unrepeatable"), _) => "output not repeatable".into(),
        (Some(fault), _) => format!("it does not survive some ({fault})"),
        (None, errors) => format!("peak error {}", errors.map_or(0, |errors| errors.pae)),
    };
    match (was.metrics, now.metrics) {
        (Some(was), Some(now)) => of_errors(was, now),
        _ if was.fault == now.fault => "other samples".into(),
        _ => format!("{}, was {}", state(now), state(was)),
    }
}

pub fn of_required_tests(was: &Target, now: &Target) -> String {
    let errors = |target: &Target| {
        let figures = |name| target.tests.iter().filter_map(move |test| test.metrics.get(name));
        let [pae, omse] = ["pae", "omse"].map(|name| figures(name).copied().reduce(f64::max));
        Some(Errors { pae: pae? as u32, omse: omse? })
    };
    match (now.tests.iter().find_map(|test| test.fault.as_ref()), errors(was).zip(errors(now))) {
        (Some(fault), _) => format!("it {}", fault.message),
        (None, Some((was, now))) => of_errors(was, now),
        (None, None) => "other samples".into(),
    }
}

fn of_errors(was: Errors, now: Errors) -> String {
    if was.pae != now.pae {
        return format!("peak error {}, was {}", now.pae, was.pae);
    }
    let [before, after] = [was, now].map(|errors| format!("{:.3}", errors.omse));
    match before == after {
        true => format!("other samples, with the same peak error of {}", now.pae),
        false => format!("mean square error {after}, was {before}"),
    }
}

/// How much worse it has become. A fault counts for more than any error.
pub fn worsening(changed: &ChangedFamily) -> i64 {
    let badness = |family: &Family| family.metrics.map_or(u32::MAX, |errors| errors.pae);
    i64::from(badness(&changed.now)) - i64::from(badness(&changed.was))
}

/// A small block that is further off than any of its family was before.
pub fn wrong_block(subject: &Subject, was: &Family, now: &FamilyReport) -> Option<Example> {
    let (reference, block) = now.worst?;
    let subject = subject.held_to(reference).with_own_journal();
    let Some(metrics) = now.metrics else { return Some(Example::of(&subject, &block, None)) };
    // A gross error would shrink to one that looks like rounding.
    let tolerated = was.metrics?.pae.max((metrics.pae / 2).min(16));
    let is_alike = |it: &Response| it.ideal_is_within(reference.outputs()) || !now.is_in_range;
    let fails = |it: &Response| it.peak as u32 > tolerated && is_alike(it);
    Some(reduce::example(&subject, &block, &fails)?.beside(metrics.pae as i32))
}

pub fn moved((was, now): (&Test, &Test)) -> Option<Moved> {
    let mut changes = Vec::new();
    let mut note = |figure: &str, was: Value, now: Value| {
        changes.extend((was != now).then(|| Change { figure: figure.into(), was, now }));
    };
    for name in Statistic::ALL.map(Statistic::name) {
        if let (Some(&was), Some(&now)) = (was.metrics.get(name), now.metrics.get(name)) {
            note(name, was.into(), now.into());
        }
    }
    if let (Some(was), Some(now)) = (&was.bit_exactness, &now.bit_exactness) {
        note("first_difference", was.first_difference.into(), now.first_difference.into());
        note("matches", was.matches.clone().into(), now.matches.clone().into());
        note("long_bits", was.long_bits.into(), now.long_bits.into());
    }
    note("fault", Value::Null, now.fault.as_ref().map(|fault| fault.message.clone()).into());
    (!changes.is_empty()).then(|| Moved { test: now.name.clone(), changes })
}
