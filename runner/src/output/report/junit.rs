//! JUnit XML: a suite for each target.

use anyhow::Result;
use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

use super::cases::{self, Case, Outcome};
use crate::check::report::{Report, TargetReport};
use crate::sys::terminal::{plain, plain_lines};

pub fn render(report: &Report) -> Result<String> {
    let mut xml = quick_junit::Report::new("idct-runner");
    xml.add_test_suites(report.targets.iter().map(|target| suite(report, target)));
    Ok(xml.to_string()?)
}

fn suite(report: &Report, target: &TargetReport) -> TestSuite {
    let mut suite = TestSuite::new(plain(&target.name));
    for (key, value) in cases::properties(target) {
        suite.add_property(quick_junit::Property::new(key, plain(&value)));
    }
    suite.add_test_cases(cases::of(report, target).iter().map(|case| test_case(target, case)));
    // The library calls this count `disabled`, and readers look for `skipped`.
    suite.extra.insert("skipped".into(), suite.disabled.to_string().into());
    // Many viewers hide properties.
    if let Some(notice) = target.reconstruction_notice() {
        suite.set_system_out(plain(&notice));
    }
    if !target.output.is_empty() {
        suite.set_system_err(plain_lines(&target.output, ""));
    }
    suite
}

fn test_case(target: &TargetReport, case: &Case) -> TestCase {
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
    test_case.set_classname(plain(&target.name));
    if !has_failed && !details.is_empty() {
        test_case.set_system_out(details);
    }
    test_case
}
