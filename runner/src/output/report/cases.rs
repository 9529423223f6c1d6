//! A report as a flat list of test cases, for the formats of test frameworks.
//!
//! Their readers take the verdict from the cases alone. So some case fails exactly if the exit
//! status is not 0, and some case is an error exactly if it is 2.

use crate::check::report::{Example, Report, Status, TargetReport, TestReport, Verdict};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
    Pass,
    Skipped,
    /// A warning that does not count.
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
    fn new(name: &str, outcome: Outcome, message: &str) -> Self {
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
    } else if report.status_of(target) == Status::NoVerdict {
        let message = "the result is incomplete; --allow-incomplete accepts that";
        let mut case = Case::new("verdict", Outcome::Error, message);
        case.details.extend(target.unseen.map(String::from));
        cases.push(case);
    }
    cases.extend((0..target.tests.len()).map(|index| of_test(target, index)));
    for warning in &target.warnings {
        let outcome = if report.strict { Outcome::Fail } else { Outcome::Tolerated };
        let mut case = Case::new(&format!("warning {}", warning.code), outcome, &warning.message);
        case.details.extend(warning.example.as_ref().and_then(replay));
        cases.push(case);
    }
    for unchecked in &target.unchecked {
        let (name, reason) =
            (format!("warning {}", unchecked.code), format!("not checked: {}", unchecked.reason));
        cases.push(Case::new(&name, Outcome::Skipped, &reason));
    }
    number_repeated_names(&mut cases);
    cases
}

fn of_test(target: &TargetReport, index: usize) -> Case {
    let test = &target.tests[index];
    let (outcome, message) = match test.verdict {
        Verdict::Pass => (Outcome::Pass, String::new()),
        Verdict::Incomplete => (
            Outcome::Skipped,
            "incomplete: nothing failed, but not everything could be seen".into(),
        ),
        Verdict::Skipped => (Outcome::Skipped, "not run".into()),
        Verdict::Fail | Verdict::Error => (Outcome::Fail, test.complaint().unwrap_or_default()),
    };
    let mut case = Case::new(&test.name, outcome, &message);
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

fn figures(test: &TestReport) -> Option<String> {
    let figures = idct_core::conformance::Statistic::ALL.into_iter().filter_map(|statistic| {
        let (shown, limit) = (test.shown(statistic)?, test.limits.get(statistic)?);
        Some(format!("{} {shown} (limit {limit})", statistic.name().to_uppercase()))
    });
    let exactness = test.bit_exactness.iter().map(|exactness| exactness.describe());
    let figures: Vec<_> = figures.chain(exactness).collect();
    (!figures.is_empty()).then(|| figures.join(", "))
}

fn replay(example: &Example) -> Option<String> {
    Some(format!("replay: {}", example.replay.as_ref()?))
}

/// A profile may hold the same set twice, and readers merge cases that have one name.
fn number_repeated_names(cases: &mut [Case]) {
    for index in (0..cases.len()).rev() {
        let earlier = cases[..index].iter().filter(|case| case.name == cases[index].name).count();
        if earlier > 0 {
            cases[index].name += &format!(" ({})", earlier + 1);
        }
    }
}

/// What was tested, as (key, value).
pub fn properties(target: &TargetReport) -> Vec<(&'static str, String)> {
    let notes = target.reconstruction_notice().map(|notice| ("reconstructed", notice));
    let optional = [
        target.sha256.clone().map(|digest| ("sha256", digest)),
        notes,
        target.unseen.map(|unseen| ("unseen", unseen.into())),
    ];
    let always = [
        ("verdict", target.verdict.name().into()),
        ("profile", target.profile.clone()),
        ("profile_revision", target.profile_revision.to_string()),
        ("profile_builtin", target.profile_builtin.to_string()),
        ("bit_depth", target.bit_depth.to_string()),
        ("repeat", target.repeat.clone()),
    ];
    always.into_iter().chain(optional.into_iter().flatten()).collect()
}
