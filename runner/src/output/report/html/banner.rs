//! The verdict at the top, with every warning. A reader who stops here has missed no finding.

use idct_core::conformance::Statistic;

use super::badge;
use crate::check::report::{Report, TargetReport, Verdict};
use crate::output::html;
use crate::output::markup::{Markup, markup};
use crate::output::report::facts;

pub fn of_one(report: &Report, target: &TargetReport) -> Markup {
    let outcome = report.outcome(target);
    let beyond = facts::beyond_the_standard(report, target).join(", ");
    let parts = Markup::each(&target.parts, |(name, verdict)| {
        markup!("<span>{name} {badge}</span> ", name, badge = badge(*verdict))
    });
    let lead = if outcome == target.verdict { "Beyond" } else { "But beyond" };
    let notices = facts::notices(target).into_iter().map(|(_, notice)| notice);
    let contents = markup!(
        "<p><strong>{outcome}</strong> <b>{name}</b> {verb} {rule_of}the {origin}profile {profile} at a bit depth of {depth}.{beyond}</p>\n{rule}{warnings}{parts}{notices}",
        outcome = outcome.name().to_uppercase(),
        name = target.name,
        verb = match target.verdict {
            Verdict::Pass => "meets",
            Verdict::Fail => "does not meet",
            Verdict::Incomplete => "failed no test, but was not shown to meet",
            Verdict::Skipped | Verdict::Error => "could not be tested against",
        },
        rule_of = target.definition.map(|_| "our rule for a scaled IDCT, on the blocks of "),
        origin = (!target.profile_builtin).then_some("user-defined "),
        profile = target.profile,
        depth = target.bit_depth,
        beyond = (!beyond.is_empty()).then(|| format!(" {lead} the standard: {beyond}.")),
        rule = rule(target),
        warnings = warnings(target),
        parts = target.error.is_none().then(|| markup!("<p class=\"legend\">{parts}</p>\n", parts)),
        notices = html::notes(report.shortfall(target).into_iter().chain(notices)),
    );
    html::banner(&tone(outcome, !target.warnings.is_empty() || report.excuses(target)), contents)
}

/// Where only one figure is judged: the rule, that figure and its limit.
fn rule(target: &TargetReport) -> Option<Markup> {
    let is_only_peak = target.tests.iter().all(|test| test.limits.get(Statistic::Omse).is_none());
    let peak = facts::worst_figure(&target.tests, Statistic::Pae).filter(|_| is_only_peak);
    let (rule, figure) = match facts::quantised_error(&target.tests) {
        Some(figure) => (
            "T.83's rule limits the error that is left in each coefficient once the result is quantised",
            figure,
        ),
        None => ("The rule limits the error of each value against the ideal transform", peak?),
    };
    Some(markup!(
        "<p>{rule}. The largest error is <strong>{shown}</strong>, and the limit is <b>{limit}</b>.</p>\n",
        rule,
        shown = figure.shown,
        limit = figure.limit?,
    ))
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
    let contents = markup!(
        "<p><strong>{verdict}</strong> Of {total} targets{strictly}, {counts}.</p>\n{warnings}",
        verdict = report.verdict.name().to_uppercase(),
        total = report.targets.len(),
        strictly = report.rules.strict.then_some(", under --strict"),
        counts = counts.collect::<Vec<_>>().join(", "),
        warnings = Markup::each(warned(), |target| {
            markup!("<p><b>{name}</b></p>\n{list}", name = target.name, list = warnings(target))
        }),
    );
    html::banner(&tone(report.verdict, warned().count() > 0), contents)
}

/// Only a pass without a warning is green.
fn tone(verdict: Verdict, has_warnings: bool) -> String {
    let is_warned = verdict == Verdict::Pass && has_warnings;
    format!("{}{}", verdict.name(), if is_warned { " warned" } else { "" })
}

fn warnings(target: &TargetReport) -> Option<Markup> {
    let findings = facts::findings(target);
    let items = Markup::each(&findings, |it| {
        markup!("<li><b>{title}:</b> {message}</li>\n", title = it.title, message = it.message)
    });
    (!findings.is_empty()).then(|| markup!("<ul>\n{items}</ul>\n", items))
}
