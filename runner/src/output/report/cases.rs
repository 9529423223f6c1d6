//! A report as a flat list of test cases, for the formats of test frameworks.
//!
//! Their readers take the verdict from the cases alone. So some case fails exactly if the exit
//! status is not 0, and some case is an error exactly if it is 2.

use std::collections::HashMap;

use idct_core::conformance::Statistic;

use super::facts;
use crate::check::report::{Comparison, Example, Report, TargetReport, TestReport, Verdict};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
    Pass,
    Skipped,
    /// A finding that does not count.
    Tolerated,
    Fail,
    Error,
}

pub struct Case {
    pub name: String,
    pub outcome: Outcome,
    /// Why it did not pass.
    pub message: String,
    /// Lines for the person who reads on.
    pub details: Vec<String>,
}

impl Case {
    pub fn new(name: &str, outcome: Outcome, message: &str) -> Self {
        Self { name: name.into(), outcome, message: message.into(), details: Vec::new() }
    }
}

pub fn of(report: &Report, target: &TargetReport) -> Vec<Case> {
    let mut cases = Vec::new();
    if let Some(error) = &target.error {
        let mut lines = error.lines();
        let mut case = Case::new("verdict", Outcome::Error, lines.next().unwrap_or_default());
        case.details.extend(lines.map(String::from));
        cases.push(case);
    } else if report.outcome(target) == Verdict::Incomplete && !report.rules.allow_incomplete {
        let message = "the result is incomplete; --allow-incomplete accepts that";
        let mut case = Case::new("verdict", Outcome::Error, message);
        case.details.extend(target.unseen.clone());
        cases.push(case);
    }
    let shortfall = report.shortfall(target);
    cases.extend(shortfall.map(|message| Case::new("verdict", Outcome::Error, &message)));
    let missed = if report.excuses(target) { Outcome::Tolerated } else { Outcome::Fail };
    cases.extend((0..target.tests.len()).map(|index| of_test(target, index, missed)));
    for cpu in target.cpus.iter().skip(1) {
        let outcome = outcome(cpu.verdict, missed);
        let message = cpu.message.as_deref().or(cpu.cannot_run.as_deref()).unwrap_or_default();
        let mut case = Case::new(cpu.name, outcome, message);
        case.details.extend(cpu.example.as_ref().and_then(replay));
        cases.push(case);
    }
    cases.extend(target.baseline.as_ref().map(of_baseline));
    for warning in &target.warnings {
        let outcome = if report.counts(warning) { Outcome::Fail } else { Outcome::Tolerated };
        // The name stays, so that a CI server keeps the case's history.
        let message =
            format!("{}{}", if warning.allowed { "allowed: " } else { "" }, warning.message);
        let mut case = Case::new(&format!("warning {}", warning.code), outcome, &message);
        case.details.extend(warning.example.as_ref().and_then(replay));
        cases.push(case);
    }
    for unchecked in &target.unchecked {
        let (name, reason) =
            (format!("warning {}", unchecked.code), format!("not checked: {}", unchecked.reason));
        cases.push(Case::new(&name, Outcome::Skipped, &reason));
    }
    number_repeated(cases.iter_mut().map(|case| &mut case.name));
    cases
}

fn outcome(verdict: Verdict, missed: Outcome) -> Outcome {
    match verdict {
        Verdict::Pass => Outcome::Pass,
        Verdict::Incomplete | Verdict::Skipped => Outcome::Skipped,
        Verdict::Fail => missed,
        Verdict::Error => Outcome::Error,
    }
}

fn of_test(target: &TargetReport, index: usize, missed: Outcome) -> Case {
    let test = &target.tests[index];
    let message = match test.verdict {
        Verdict::Incomplete => {
            "incomplete: nothing failed, but not everything could be seen".into()
        }
        Verdict::Skipped => "not run".into(),
        _ => test.complaint().unwrap_or_default(),
    };
    let mut case = Case::new(&test.name, outcome(test.verdict, missed), &message);
    case.details.extend(figures(test));
    if let Some(failure) = target.failure.as_ref().filter(|failure| failure.test == index) {
        let causes = failure.causes.iter();
        case.details.extend(causes.map(|cause| format!("likely cause: {}", cause.message)));
        if let (Some(block), Some(example)) = (failure.block, &failure.example) {
            case.details.push(format!("from block {block}: {}", example.summary()));
            case.details.extend(replay(example));
        }
    }
    case
}

fn of_baseline(comparison: &Comparison) -> Case {
    let mut case =
        Case::new("baseline", outcome(comparison.verdict, Outcome::Fail), &comparison.message);
    case.details.extend((case.outcome == Outcome::Pass).then(|| comparison.message.clone()));
    case.details.extend(comparison.details());
    case.details.extend(comparison.example.as_ref().and_then(replay));
    case
}

fn figures(test: &TestReport) -> Option<String> {
    let figures = Statistic::ALL.into_iter().filter_map(|statistic| {
        let figure = facts::figure(test, statistic)?;
        let limit = figure.limit.map_or("no limit".into(), |limit| format!("limit {limit}"));
        Some(format!("{} {} ({limit})", statistic.name().to_uppercase(), figure.shown))
    });
    let exactness = test.bit_exactness.iter().map(|exactness| exactness.describe());
    let figures: Vec<_> = figures.chain(exactness).collect();
    (!figures.is_empty()).then(|| figures.join(", "))
}

fn replay(example: &Example) -> Option<String> {
    Some(format!("replay: {}", example.replay.as_ref()?))
}

/// Readers merge what has one name, and a profile may hold the same set twice.
pub fn number_repeated<'a>(names: impl IntoIterator<Item = &'a mut String>) {
    let mut counts = HashMap::new();
    for name in names {
        let count = counts.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1);
        if *count > 1 {
            *name += &format!(" ({count})");
        }
    }
}

/// What was tested, as (key, value). A key may come several times.
pub fn properties(target: &TargetReport) -> Vec<(&'static str, String)> {
    let mut properties = vec![
        ("verdict", target.verdict.name().into()),
        ("profile", target.profile.clone()),
        ("profile_revision", target.profile_revision.to_string()),
        ("profile_builtin", target.profile_builtin.to_string()),
        ("bit_depth", target.bit_depth.to_string()),
    ];
    for fact in facts::of(target) {
        properties.extend(fact.values.into_iter().map(|value| (fact.key, value)));
    }
    properties.extend(facts::notices(target));
    properties
}
