//! JUnit XML: a suite for each target.

use super::cases::{self, Case, Outcome};
use super::facts;
use crate::check::report::{Report, TargetReport};
use crate::output::markup::{Markup, markup};
use crate::sys::terminal::plain;

pub fn render(report: &Report) -> String {
    // Jenkins takes what stands before a dot in a class name for a package.
    let mut classes: Vec<_> =
        report.targets.iter().map(|target| plain(&target.name).replace('.', "_")).collect();
    cases::number_repeated(&mut classes);
    let lists: Vec<_> = report.targets.iter().map(|target| cases_of(report, target)).collect();
    let suites = Markup::each(report.targets.iter().enumerate(), |(i, target)| {
        suite(report, target, &classes[i], &lists[i])
    });
    let count = |outcome| lists.iter().map(|cases| count(cases, &[outcome])).sum::<usize>();
    let xml = markup!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="idct-runner" tests="{tests}" failures="{failures}" errors="{errors}">
{suites}</testsuites>
"#,
        tests = lists.iter().map(Vec::len).sum::<usize>(),
        failures = count(Outcome::Fail),
        errors = count(Outcome::Error),
        suites,
    );
    xml.into_string()
}

fn count(cases: &[Case], outcomes: &[Outcome]) -> usize {
    cases.iter().filter(|case| outcomes.contains(&case.outcome)).count()
}

fn notices(target: &TargetReport) -> Vec<String> {
    facts::notices(target).into_iter().map(|(_, notice)| notice).collect()
}

/// GitLab shows no properties, and of a case that has not failed little but its name. So each
/// notice is a case too.
fn cases_of(report: &Report, target: &TargetReport) -> Vec<Case> {
    let mut cases = cases::of(report, target);
    let notice = |it: &String| Case::new(&format!("notice: {it}"), Outcome::Skipped, it);
    cases.extend(notices(target).iter().map(notice));
    cases
}

fn suite(report: &Report, target: &TargetReport, class: &str, cases: &[Case]) -> Markup {
    let notes = report.notes.iter().map(|note| ("note", note.to_string()));
    markup!(
        r#"    <testsuite name="{name}" tests="{tests}" disabled="{skipped}" errors="{errors}" failures="{failures}" skipped="{skipped}">
        <properties>
{properties}        </properties>
{cases}{notices}{output}    </testsuite>
"#,
        name = target.name,
        tests = cases.len(),
        skipped = count(cases, &[Outcome::Skipped, Outcome::Tolerated]),
        errors = count(cases, &[Outcome::Error]),
        failures = count(cases, &[Outcome::Fail]),
        properties = Markup::each(notes.chain(cases::properties(target)), |(key, value)| {
            markup!("            <property name=\"{key}\" value=\"{value}\"/>\n", key, value)
        }),
        cases = Markup::each(cases, |case| test_case(class, case)),
        notices = stream("        ", "system-out", &joined(&notices(target))),
        output = stream("        ", "system-err", &target.output),
    )
}

fn test_case(class: &str, case: &Case) -> Markup {
    let (indent, message, details) = ("            ", &case.message, joined(&case.details));
    let failed = |tag: &str| {
        let text = Markup::lines(format!("{}\n{details}", plain(message)).trim_end());
        markup!("{indent}<{tag} message=\"{message}\">{text}</{tag}>\n", indent, tag, message, text)
    };
    let output = stream(indent, "system-out", &details);
    let contents = match case.outcome {
        Outcome::Pass => output,
        Outcome::Skipped | Outcome::Tolerated => {
            markup!("{indent}<skipped message=\"{message}\"/>\n{output}", indent, message, output)
        }
        Outcome::Fail => failed("failure"),
        Outcome::Error => failed("error"),
    };
    markup!(
        "        <testcase name=\"{name}\" classname=\"{class}\">\n{contents}        </testcase>\n",
        name = case.name,
        class,
        contents,
    )
}

fn joined(lines: &[String]) -> String {
    lines.iter().map(|line| plain(line)).collect::<Vec<_>>().join("\n")
}

/// Left out if there is no text.
fn stream(indent: &str, tag: &str, text: &str) -> Markup {
    if text.is_empty() {
        return Markup::default();
    }
    markup!("{indent}<{tag}>{text}</{tag}>\n", indent, tag, text = Markup::lines(text))
}
