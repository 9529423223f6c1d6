//! What changed since a baseline was saved, in the words that a reviewer needs.

use idct_core::WideBlock;
use idct_core::conformance::Statistic;
use serde_json::Value;

use crate::check::diagnosis::{errors, peak, reduce};
use crate::check::report::{Change, ChangedFamily, Example, FamilyReport, Moved};
use crate::formats::baseline::{Errors, Family, Target, Test};
use crate::subject::Subject;

/// What the required tests are called beside the families.
pub const DENSE_BLOCKS: &str = "dense blocks";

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
    let worst = |target: &Target, statistic: Statistic| {
        let figures = target.tests.iter().filter_map(|test| test.metrics.get(statistic.name()));
        figures.copied().reduce(f64::max)
    };
    let errors = |target: &Target| {
        Some(Errors {
            pae: worst(target, Statistic::Pae)? as u32,
            omse: worst(target, Statistic::Omse)?,
        })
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
    let (reference, block) = **now.worst.as_ref()?;
    let subject = subject.held_to(reference).with_own_journal();
    let Some(metrics) = now.metrics else {
        return Some(Example::against_ideal(&subject, &block, None));
    };
    // A gross error would shrink to one that looks like rounding.
    let tolerated = was.metrics?.pae.max((metrics.pae / 2).min(16));
    let range = reference.outputs();
    let fails = |input: &WideBlock, output: &WideBlock| {
        let is_in_range = reference.ideal(input).iter().all(|value| range.contains(value));
        peak(&errors(&subject, input, output)) as u32 > tolerated
            && (is_in_range || !now.is_in_range)
    };
    let (input, output) = reduce::wrong_samples(&subject, &block, &fails)?;
    Some(Example::against_ideal(&subject, &input, Some(&output)).beside(metrics.pae as i32))
}

pub fn moved((was, now): (&Test, &Test)) -> Option<Moved> {
    let mut metrics: Vec<_> = was.metrics.iter().collect();
    metrics.sort_by_key(|(name, _)| Statistic::ALL.iter().position(|known| known.name() == *name));
    let mut figures: Vec<(&str, Value, Value)> = metrics
        .into_iter()
        .filter_map(|(name, &was)| {
            Some((name.as_str(), was.into(), (*now.metrics.get(name)?).into()))
        })
        .collect();
    if let (Some(was), Some(now)) = (&was.bit_exactness, &now.bit_exactness) {
        figures.extend([
            ("first_difference", was.first_difference.into(), now.first_difference.into()),
            ("matches", was.matches.clone().into(), now.matches.clone().into()),
            ("long_bits", was.long_bits.into(), now.long_bits.into()),
        ]);
    }
    figures.extend(
        now.fault.as_ref().map(|fault| ("fault", Value::Null, fault.message.clone().into())),
    );
    let changes: Vec<_> = figures
        .into_iter()
        .filter(|(_, was, now)| was != now)
        .map(|(figure, was, now)| Change { figure: figure.into(), was, now })
        .collect();
    (!changes.is_empty()).then(|| Moved { test: now.name.clone(), changes })
}
