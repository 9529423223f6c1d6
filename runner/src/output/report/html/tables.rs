//! The figures and their limits.

use idct_core::conformance::Statistic;
use maud::{Markup, html};

use super::badge;
use crate::check::report::{FamilyFault, Report, TargetReport, TestReport};
use crate::output::html;
use crate::output::report::facts::{self, Figure};

/// The worst figures of every target, side by side.
pub fn overview(report: &Report) -> Markup {
    let has_t83 = facts::quantised_error(report.targets.iter().flat_map(|it| &it.tests)).is_some();
    let head = html! { th { "Worst figure of each part" } th { "Verdict" } (heads(has_t83)) };
    let targets = html! { @for (target, number) in report.targets.iter().zip(1..) { tbody.together {
        @let beyond = facts::beyond_the_standard(report, target).join(", ");
        tr.group {
            th.name { a href={ "#target-" (number) } { (target.name) } }
            td { (badge(report.outcome(target))) }
            td.name colspan=(5 + u8::from(has_t83)) { small {
                "profile " (facts::held_to(target)) @if !beyond.is_empty() { "; " (beyond) }
            } }
        }
        @for (part, verdict) in target.parts.iter().filter(|_| target.error.is_none()) { tr {
            th.name { (part) }
            td { (badge(*verdict)) }
            @if has_t83 { (cell(facts::quantised_error(target.tests_of(part)))) }
            @for it in Statistic::ALL { (cell(facts::worst_figure(target.tests_of(part), it))) }
        } }
    } } };
    let mut notices = Vec::new();
    for target in &report.targets {
        notices.extend(target.reconstruction_notice().filter(|it| !notices.contains(it)));
    }
    html! { (html::table(head, targets)) (html::notes(notices)) }
}

pub fn results(target: &TargetReport) -> Markup {
    let has_figures = target.tests.iter().any(|test| test.statistics().is_some());
    let is_t83 = facts::quantised_error(&target.tests).is_some();
    let figures = if has_figures {
        heads(is_t83)
    } else {
        html! { th colspan="5" {} }
    };
    let head = html! { th { "Test" } th.number { "Blocks" } (figures) th { "Verdict" } };
    let parts = html! { @for (part, verdict) in &target.parts { tbody.together {
        tr.group {
            th.name colspan=(7 + u8::from(is_t83)) {
                (part) @if target.reconstructed.contains(part) { " " small { "reconstructed" } }
            }
            td { (badge(*verdict)) }
        }
        @for test in target.tests_of(part) { (row(test, is_t83)) }
    } } };
    html! {
        h3 { @if has_figures { "Figures and their limits" } @else { "Tests" } }
        (html::table(head, parts))
        @if has_figures { (terms(&target.tests)) }
    }
}

fn heads(has_t83: bool) -> Markup {
    let meanings =
        ["peak absolute", "absolute mean", "mean square", "overall mean", "overall mean square"];
    html! {
        @if has_t83 { th.number { "T.83" small { "error after quantising" } } }
        @for (statistic, meaning) in Statistic::ALL.iter().zip(meanings) {
            th.number { (statistic.name().to_uppercase()) small { (meaning) " error" } }
        }
    }
}

fn terms(tests: &[TestReport]) -> Markup {
    let any = |has: fn(&TestReport) -> bool| tests.iter().any(has);
    html! { p.note {
        @if any(|it| it.quantised_error.is_some()) {
            "Only the T.83 column is judged; the other figures are for information. "
        }
        "An error is a value of the tested transform minus that of the ideal one, both clipped. "
        "PAE, AME and MSE are taken at the worst of the 64 positions, and OME and OMSE over all "
        "of them. "
        @if any(|it| it.quantised_error.is_none()) { "A figure without a limit is not judged. " }
        "A figure on its limit passes, and the bar under it shows how much of the limit it uses."
        @if any(|it| it.set.is_some()) {
            " A test named random (L,H) transforms pseudo-random samples from −L to H (+), or "
            "their negatives (−)."
        }
        @if any(|it| it.kind == "t83") { " Each test uses one of T.83's four quantisation tables." }
    } }
}

fn row(test: &TestReport, is_t83: bool) -> Markup {
    let verdict = test.verdict.name();
    html! { tr {
        th.label { (facts::short_name(test)) }
        td.number { (test.blocks) }
        @if is_t83 { (cell(facts::quantised_error([test]))) }
        @match test.remark() {
            Some(remark) => td.(verdict) colspan="5" { (remark) },
            None => @for statistic in Statistic::ALL { (cell(facts::figure(test, statistic))) },
        }
        td.verdict.(verdict) { (verdict) }
    } }
}

fn cell(figure: Option<Figure>) -> Markup {
    let Some(Figure { shown, limit, exceeds, share }) = figure else { return html! { td {} } };
    let used = format!("--used: {}%", (100.0 * share.unwrap_or(0.0).min(1.0)) as u8);
    html! { @match limit {
        None => td.number { (shown) },
        Some(limit) if exceeds => td.number.fail { (shown) " " small { "> " (limit) } },
        Some(limit) => td.number.gauge style=(used) { (shown) " " small { "≤ " (limit) } },
    } }
}

pub fn families(target: &TargetReport) -> Markup {
    let changes = target.baseline.as_ref().filter(|it| it.covers_families).map(|it| &it.families);
    let numbers = html::number_heads(&["Blocks", "Peak error", "Mean square error"]);
    let head =
        html! { th { "Family" } (numbers) @if changes.is_some() { th { "Since the baseline" } } };
    let fault = |text| html! { td.number.fail colspan="2" { (text) } };
    let rows = html! { @for family in &target.families { tr {
        th { (family.title) }
        td.number { (family.blocks) }
        @match (family.metrics, family.fault) {
            (Some(it), None) => (html::numbers([it.pae.to_string(), format!("{:.4}", it.omse)])),
            (_, Some(FamilyFault::Unrepeatable)) => (fault("its output is not repeatable")),
            _ => (fault("it did not finish")),
        }
        @match changes.map(|changes| changes.iter().find(|it| it.name == family.name)) {
            Some(Some(change)) => td.(if change.allowed { "verdict warning" } else { "fail" }) {
                "changed " @if change.allowed { "(allowed) " }
                @if let Some(it) = change.was.metrics {
                    small { (format!("from {} and {:.4}", it.pae, it.omse)) }
                }
            },
            Some(None) => td { "unchanged" },
            None => {},
        }
    } } };
    html! { div.together {
        h3 { "Other families of blocks" }
        p.note {
            "These blocks take the shortcuts that the standard's dense blocks do not reach. "
            "Their errors do not change its verdict, but a gross one is a defect."
        }
        (html::table(head, rows))
    } }
}
