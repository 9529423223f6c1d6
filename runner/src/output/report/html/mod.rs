//! One page that can be handed to a customer, and printed.

mod banner;
mod evidence;
mod tables;

use anyhow::Result;
use maud::{Markup, html};

use super::facts;
use crate::check::report::{Comparison, Report, TargetReport, Verdict};
use crate::output::html;
use crate::sys::terminal::capitalised;

pub fn render(report: &Report) -> Result<String> {
    let are_several = report.targets.len() > 1;
    let body = html! {
        @if !report.notes.is_empty() {
            dl { @for note in &report.notes { dt { (note.label) } dd { (note.text) } } }
        }
        @if are_several { (banner::of_all(report)) (tables::overview(report)) }
        @for (target, number) in report.targets.iter().zip(1..) {
            section id={ "target-" (number) } class=[are_several.then_some("new-page")] {
                @if are_several { h2 { (target.name) } }
                (banner::of_one(report, target))
                (tested(target))
                (results(target))
                @if !target.output.is_empty() {
                    h3 { "What it printed" } (html::preformatted(&target.output))
                }
            }
        }
    };
    let names: Vec<_> = report.targets.iter().map(|target| target.name.as_str()).collect();
    html::page(&format!("IDCT conformance: {}", names.join(", ")), "IDCT conformance report", body)
}

fn tested(target: &TargetReport) -> Markup {
    html! {
        h3 { "What was tested" }
        dl {
            dt { "Profile" } dd { (facts::held_to(target)) }
            // The banner leads with T.83's figure.
            @for fact in facts::of(target).iter().filter(|fact| fact.key != "quantised_error") {
                dt { (capitalised(fact.label)) }
                dd { @for value in &fact.values {
                    div { code { (value) } @if let Some(it) = fact.gloss { " " small { (it) } } }
                } }
            }
        }
    }
}

fn results(target: &TargetReport) -> Markup {
    if let Some(error) = &target.error {
        return html! { h3 { "Why there is no verdict" } (html::preformatted(error)) };
    }
    let findings = facts::findings(target);
    html! {
        @if let Some(comparison) = &target.baseline { (baseline(comparison)) }
        (tables::results(target))
        @if let Some(failure) = &target.failure { (evidence::failure(target, failure)) }
        h3 { "Defects and warnings" }
        @for (index, finding) in findings.iter().enumerate() { div.together {
            @if index == 0 { p.note {
                "These checks go beyond the standard. "
                "A defect makes a kernel unfit to call, even if it conforms."
            } }
            @let tone = if finding.tone == Verdict::Fail { "fail" } else { "warning" };
            p.banner.(tone) { strong { (finding.title) } " " (finding.message) }
            @if let Some(example) = finding.example { (evidence::example(example)) }
        } }
        @if findings.is_empty() { p { "None was found." } }
        @for line in facts::unchecked(target) { p { "Not checked: " (line) "." } }
        @if !target.families.is_empty() { (tables::families(target)) }
        (evidence::heat_maps(target))
    }
}

fn baseline(comparison: &Comparison) -> Markup {
    let details = comparison.details();
    let verdict = comparison.verdict.name();
    // The first detail tells of the example, if there is one.
    let others = &details[usize::from(comparison.example.is_some())..];
    html! {
        div.together {
            h3 { "Baseline" }
            p.banner.(verdict) { strong { (verdict.to_uppercase()) } " " (comparison.message) "." }
            @if let Some(it) = &comparison.example { p { (details[0]) } (evidence::example(it)) }
        }
        @if !others.is_empty() { ul { @for line in others { li { (line) } } } }
    }
}

fn badge(verdict: Verdict) -> Markup {
    html! { span.badge.(verdict.name()) { (verdict.name()) } }
}
