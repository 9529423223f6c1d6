//! JUnit XML: a suite for each target.

use anyhow::Result;
use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

use super::cases::{self, Case, Outcome};
use super::facts;
use crate::check::report::{Evidence, Report, TargetReport};
use crate::sys::terminal::{plain, plain_lines};

pub fn render(report: &Report) -> Result<String> {
    let mut xml = quick_junit::Report::new("idct-runner");
    // Jenkins takes what stands before a dot in a class name for a package.
    let mut classes: Vec<_> =
        report.targets.iter().map(|target| plain(&target.name).replace('.', "_")).collect();
    cases::number_repeated(&mut classes);
    let targets = report.targets.iter().zip(&classes);
    xml.add_test_suites(targets.map(|(target, class)| suite(report, target, class)));
    Ok(xml.to_string()?)
}

fn suite(report: &Report, target: &TargetReport, class: &str) -> TestSuite {
    let mut suite = TestSuite::new(plain(&target.name));
    for (key, value) in cases::properties(target) {
        suite.add_property(quick_junit::Property::new(key, plain(&value)));
    }
    // GitLab shows no properties, and of a case that has not failed little but its name.
    let mut notices: Vec<_> =
        facts::notices(target).into_iter().map(|(_, notice)| notice).collect();
    let by_figures = target.baseline.iter().filter(|it| it.compared == Some(Evidence::Figures));
    notices.extend(by_figures.map(|comparison| comparison.message.clone()));
    let mut cases = cases::of(report, target);
    cases
        .extend(notices.iter().map(|it| Case::new(&format!("notice: {it}"), Outcome::Skipped, it)));
    suite.add_test_cases(cases.iter().map(|case| test_case(class, case)));
    // The library calls this count `disabled`, and readers look for `skipped`.
    suite.extra.insert("skipped".into(), suite.disabled.to_string().into());
    if !notices.is_empty() {
        suite.set_system_out(notices.iter().map(|it| plain(it)).collect::<Vec<_>>().join("\n"));
    }
    if !target.output.is_empty() {
        suite.set_system_err(plain_lines(&target.output, ""));
    }
    suite
}

fn test_case(class: &str, case: &Case) -> TestCase {
    let mut status = match case.outcome {
        Outcome::Pass => TestCaseStatus::success(),
        Outcome::Skipped | Outcome::Tolerated => TestCaseStatus::skipped(),
        Outcome::Fail => TestCaseStatus::non_success(NonSuccessKind::Failure),
        Outcome::Error => TestCaseStatus::non_success(NonSuccessKind::Error),
    };
    let lines: Vec<_> = case.details.iter().map(|line| plain(line)).collect();
    let (message, details) = (plain(&case.message), lines.join("\n"));
    let has_failed = matches!(case.outcome, Outcome::Fail | Outcome::Error);
    if has_failed {
        status.set_description(format!("{message}\n{details}").trim_end());
    }
    status.set_message(message);
    let mut test_case = TestCase::new(plain(&case.name), status);
    test_case.set_classname(class);
    if !has_failed && !details.is_empty() {
        test_case.set_system_out(details);
    }
    test_case
}
