//! The verdict at the top, with every warning. A reader who stops here has missed no finding.

use idct_core::conformance::Statistic;
use maud::{Markup, html};

use super::badge;
use crate::check::report::{Report, TargetReport, Verdict};
use crate::output::html;
use crate::output::report::facts::{self, Figure};

pub fn of_one(report: &Report, target: &TargetReport) -> Markup {
    let outcome = report.outcome(target);
    let beyond = facts::beyond_the_standard(report, target);
    let lead = if outcome == target.verdict { "Beyond" } else { "But beyond" };
    let verb = match target.verdict {
        Verdict::Pass => "meets",
        Verdict::Fail => "does not meet",
        Verdict::Incomplete => "failed no test, but was not shown to meet",
        Verdict::Skipped | Verdict::Error => "could not be tested against",
    };
    let contents = html! {
        p {
            strong { (outcome.name().to_uppercase()) } " " b { (target.name) } " " (verb)
            @if target.definition.is_some() { " our rule for a scaled IDCT, on the blocks of" }
            " the " @if !target.profile_builtin { "user-defined " } "profile " (target.profile)
            " at a bit depth of " (target.bit_depth) "."
            @if !beyond.is_empty() { " " (lead) " the standard: " (beyond.join(", ")) "." }
        }
        @if let Some((rule, Figure { shown, limit: Some(limit), .. })) = only_rule(target) {
            p {
                (rule) ". The largest error is " strong { (shown) }
                ", and the limit is " b { (limit) } "."
            }
        }
        (warnings(target))
        @if target.error.is_none() { p.legend {
            @for (name, verdict) in &target.parts { span { (name) " " (badge(*verdict)) } " " }
        } }
        (html::notes(report.shortfall(target)))
        (html::notes(facts::notices(target).iter().map(|(_, notice)| notice)))
    };
    banner(outcome, !target.warnings.is_empty() || report.excuses(target), contents)
}

/// Where only one figure is judged: the rule, and that figure.
fn only_rule(target: &TargetReport) -> Option<(&'static str, Figure)> {
    const T83: &str = "T.83's rule limits the error that is left in each coefficient once the result is quantised";
    const PEAK: &str = "The rule limits the error of each value against the ideal transform";
    let is_only_peak = target.tests.iter().all(|test| test.limits.get(Statistic::Omse).is_none());
    let peak = facts::worst_figure(&target.tests, Statistic::Pae).filter(|_| is_only_peak);
    facts::quantised_error(&target.tests).map(|it| (T83, it)).or(peak.map(|it| (PEAK, it)))
}

pub fn of_all(report: &Report) -> Markup {
    let words = [
        (Verdict::Pass, "passed"),
        (Verdict::Fail, "failed"),
        (Verdict::Incomplete, "could not be seen completely"),
        (Verdict::Error, "could not be tested or compared"),
    ];
    let counts = words.into_iter().filter_map(|(outcome, words)| {
        let count = report.targets.iter().filter(|it| report.outcome(it) == outcome).count();
        (count > 0).then(|| format!("{count} {words}"))
    });
    let warned = || report.targets.iter().filter(|target| !facts::findings(target).is_empty());
    let contents = html! {
        p {
            strong { (report.verdict.name().to_uppercase()) }
            " Of " (report.targets.len()) " targets, "
            @if report.rules.strict { "under --strict, " } (Vec::from_iter(counts).join(", ")) "."
        }
        @for target in warned() { p { b { (target.name) } } (warnings(target)) }
    };
    banner(report.verdict, warned().count() > 0, contents)
}

/// Only a pass without a warning is green.
fn banner(verdict: Verdict, has_warnings: bool, contents: Markup) -> Markup {
    let is_warned = verdict == Verdict::Pass && has_warnings;
    html! { div.banner.(verdict.name()).warned[is_warned] { (contents) } }
}

fn warnings(target: &TargetReport) -> Markup {
    let findings = facts::findings(target);
    html! { @if !findings.is_empty() {
        ul { @for it in findings { li { b { (it.title) ":" } " " (it.message) } } }
    } }
}
