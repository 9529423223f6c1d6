//! A report as a flat list of test cases, for the formats of test frameworks.
//!
//! Their readers take the verdict from the cases alone. So some case fails exactly if the exit
//! status is not 0, and some case is an error exactly if it is 2.

use std::collections::HashMap;

use idct_core::conformance::Statistic;

use super::facts;
use crate::check::report::{
    Example, Report, TargetReport, TestReport, Unchecked, Verdict, Warning,
};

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

    fn with(mut self, details: impl IntoIterator<Item = String>) -> Self {
        self.details.extend(details);
        self
    }

    fn replaying(self, example: &Option<Example>) -> Self {
        self.with(example.as_ref().and_then(|it| Some(format!("replay: {}", it.replay.as_ref()?))))
    }
}

pub fn of(report: &Report, target: &TargetReport) -> Vec<Case> {
    let mut cases = Vec::new();
    let no_verdict = |it: &str| Case::new("verdict", Outcome::Error, it);
    if let Some(mut lines) = target.error.as_deref().map(str::lines) {
        cases.push(no_verdict(lines.next().unwrap_or_default()).with(lines.map(String::from)));
    } else if report.outcome(target) == Verdict::Incomplete && !report.rules.allow_incomplete {
        let message = "the result is incomplete; --allow-incomplete accepts that";
        cases.push(no_verdict(message).with(target.unseen.clone()));
    }
    cases.extend(report.shortfall(target).as_deref().map(no_verdict));
    let missed = if report.excuses(target) { Outcome::Tolerated } else { Outcome::Fail };
    cases.extend((0..target.tests.len()).map(|index| of_test(target, index, missed)));
    for cpu in target.cpus.iter().skip(1) {
        let message = cpu.message.as_deref().or(cpu.cannot_run.as_deref()).unwrap_or_default();
        let case = Case::new(cpu.name, outcome(cpu.verdict, missed), message);
        cases.push(case.replaying(&cpu.example));
    }
    if let Some(it) = &target.baseline {
        let case = Case::new("baseline", outcome(it.verdict, Outcome::Fail), &it.message);
        let passed = (it.verdict == Verdict::Pass).then(|| it.message.clone());
        cases.push(case.with(passed).with(it.details()).replaying(&it.example));
    }
    for warning @ Warning { code, message, example, .. } in &target.warnings {
        let outcome = if report.counts(warning) { Outcome::Fail } else { Outcome::Tolerated };
        // The name stays, so that a CI server keeps the case's history.
        let message = format!("{}{message}", if warning.allowed { "allowed: " } else { "" });
        cases.push(Case::new(&format!("warning {code}"), outcome, &message).replaying(example));
    }
    for Unchecked { code, reason, .. } in &target.unchecked {
        let message = format!("not checked: {reason}");
        cases.push(Case::new(&format!("warning {code}"), Outcome::Skipped, &message));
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
        Verdict::Incomplete => "incomplete: nothing failed, but not everything could be seen",
        Verdict::Skipped => "not run",
        _ => &test.complaint(),
    };
    let case = Case::new(&test.name, outcome(test.verdict, missed), message).with(figures(test));
    let Some(failure) = target.failure.as_ref().filter(|it| it.test == index) else { return case };
    let causes = failure.causes.iter().map(|cause| format!("likely cause: {}", cause.message));
    let example = failure.block.zip(failure.example.as_ref());
    let example = example.map(|(block, it)| format!("from block {block}: {}", it.summary()));
    case.with(causes.chain(example)).replaying(&failure.example)
}

fn figures(test: &TestReport) -> Option<String> {
    let figures = Statistic::ALL.into_iter().filter_map(|statistic| {
        let figure = facts::figure(test, statistic)?;
        let limit = figure.limit.map_or("no limit".into(), |limit| format!("limit {limit}"));
        Some(format!("{} {} ({limit})", statistic.name().to_uppercase(), figure.shown))
    });
    let exactness = test.remark().filter(|_| test.fault.is_none());
    let figures: Vec<_> = figures.chain(exactness).collect();
    (!figures.is_empty()).then(|| figures.join(", "))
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
