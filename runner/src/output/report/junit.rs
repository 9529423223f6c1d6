//! JUnit XML: a suite for each target. Each element starts a line, for the sake of `grep`.

use maud::{Markup, html};

use super::cases::{self, Case, Outcome};
use super::facts;
use crate::check::report::{Report, TargetReport};
use crate::sys::terminal::{plain, plain_lines};

pub fn render(report: &Report) -> String {
    // Jenkins takes what stands before a dot in a class name for a package.
    let mut classes =
        Vec::from_iter(report.targets.iter().map(|it| plain(&it.name).replace('.', "_")));
    cases::number_repeated(&mut classes);
    let lists = Vec::from_iter(report.targets.iter().map(|target| cases_of(report, target)));
    let [tests, failures, errors, _] = counts(lists.iter().flatten());
    let xml = html! {
        testsuites name="idct-runner" tests=(tests) failures=(failures) errors=(errors) {
            @for (i, target) in report.targets.iter().enumerate() {
                (suite(report, target, &classes[i], &lists[i]))
            }
        }
    };
    // Values are escaped, so these marks are tags.
    let xml =
        xml.0.replace("></property>", "/>").replace("></skipped>", "/>").replace("><", ">\n<");
    let xml = plain_lines(&xml, "");
    format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{xml}\n")
}

/// All of them, the failures, the errors, and those that are skipped.
fn counts<'a>(cases: impl Iterator<Item = &'a Case> + Clone) -> [usize; 4] {
    let count = |outcome| cases.clone().filter(|case| case.outcome == outcome).count();
    let skipped = count(Outcome::Skipped) + count(Outcome::Tolerated);
    [cases.clone().count(), count(Outcome::Fail), count(Outcome::Error), skipped]
}

/// GitLab shows no properties, and of a case that has not failed little but its name. So each
/// notice is a case too.
fn cases_of(report: &Report, target: &TargetReport) -> Vec<Case> {
    let notice = |(_, it): (_, String)| Case::new(&format!("notice: {it}"), Outcome::Skipped, &it);
    let notices = facts::notices(target).into_iter().map(notice);
    cases::of(report, target).into_iter().chain(notices).collect()
}

fn suite(report: &Report, target: &TargetReport, class: &str, cases: &[Case]) -> Markup {
    let notes = report.notes.iter().map(|note| ("note", note.line()));
    let [tests, failures, errors, skipped] = counts(cases.iter());
    let name = plain(&target.name);
    let notices = joined(facts::notices(target).iter().map(|(_, notice)| notice));
    html! {
        testsuite name=(name) tests=(tests) disabled=(skipped) errors=(errors)
            failures=(failures) skipped=(skipped) {
            properties { @for (key, value) in notes.chain(cases::properties(target)) {
                property name=(key) value=(plain(&value)) {}
            } }
            @for case in cases {
                testcase name=(plain(&case.name)) classname=(class) { (result(case)) }
            }
            @if !notices.is_empty() { system-out { (notices) } }
            @if !target.output.is_empty() { system-err { (target.output) } }
        }
    }
}

fn result(case: &Case) -> Markup {
    let (message, details) = (plain(&case.message), joined(&case.details));
    let text = format!("{message}\n{details}");
    let output = html! { @if !details.is_empty() { system-out { (details) } } };
    html! { @match case.outcome {
        Outcome::Pass => (output),
        Outcome::Skipped | Outcome::Tolerated => { skipped message=(message) {} (output) },
        Outcome::Fail => failure message=(message) { (text.trim_end()) },
        Outcome::Error => error message=(message) { (text.trim_end()) },
    } }
}

fn joined<'a>(lines: impl IntoIterator<Item = &'a String>) -> String {
    lines.into_iter().map(|line| plain(line)).collect::<Vec<_>>().join("\n")
}
