//! One page that can be handed to a customer, and printed.

mod banner;
mod baseline;
mod evidence;
mod tables;

use anyhow::Result;

use super::facts;
use crate::check::report::{Report, TargetReport, TestReport, Verdict};
use crate::output::html;
use crate::output::markup::{Markup, markup};

pub fn render(report: &Report) -> Result<String> {
    let are_several = report.targets.len() > 1;
    let sections = Markup::each(report.targets.iter().zip(1_usize..), |(target, number)| {
        markup!(
            "<section id=\"target-{number}\"{class}>\n{heading}{contents}</section>\n",
            number,
            class = are_several.then(|| markup!(r#" class="new-page""#)),
            heading = are_several.then(|| markup!("<h2>{name}</h2>\n", name = target.name)),
            contents = section(report, target),
        )
    });
    let notes = Markup::each(&report.notes, |note| {
        markup!("<dt>{label}</dt><dd>{text}</dd>\n", label = note.label, text = note.text)
    });
    let body = markup!(
        "{notes}{banner}{overview}{sections}",
        notes = (!report.notes.is_empty()).then(|| markup!("<dl>\n{notes}</dl>\n", notes)),
        banner = are_several.then(|| banner::of_all(report)),
        overview = are_several.then(|| tables::overview(report)),
        sections,
    );
    let names: Vec<_> = report.targets.iter().map(|target| target.name.as_str()).collect();
    html::page(&format!("IDCT conformance: {}", names.join(", ")), "IDCT conformance report", body)
}

fn section(report: &Report, target: &TargetReport) -> Markup {
    let findings = match &target.error {
        Some(error) => preformatted("Why there is no verdict", error),
        None => markup!(
            "{baseline}{results}{failure}{warnings}{families}{maps}",
            baseline = target.baseline.as_ref().map(baseline::comparison),
            results = tables::results(target),
            failure = target.failure.as_ref().map(|failure| evidence::failure(target, failure)),
            warnings = warnings(target),
            families = (!target.families.is_empty()).then(|| baseline::families(target)),
            maps = evidence::heat_maps(target),
        ),
    };
    markup!(
        "{banner}{tested}{findings}{output}",
        banner = banner::of_one(report, target),
        tested = tested(target),
        findings,
        output =
            (!target.output.is_empty()).then(|| preformatted("What it printed", &target.output)),
    )
}

fn tested(target: &TargetReport) -> Markup {
    // The banner leads with T.83's figure.
    let others = facts::of(target).into_iter().filter(|fact| fact.key != "quantised_error");
    let facts = Markup::each(others, |fact| {
        let gloss = fact.gloss.map(|gloss| markup!(" <small>{gloss}</small>", gloss));
        let values = Markup::each(&fact.values, |value| {
            markup!("<div><code>{value}</code>{gloss}</div>", value, gloss)
        });
        let label = fact.label[..1].to_uppercase() + &fact.label[1..];
        markup!("<dt>{label}</dt><dd>{values}</dd>\n", label, values)
    });
    markup!(
        "<h3>What was tested</h3>\n<dl>\n<dt>Profile</dt><dd>{profile}</dd>\n{facts}</dl>\n",
        profile = facts::held_to(target),
        facts,
    )
}

fn warnings(target: &TargetReport) -> Markup {
    let mut note = Some(html::notes([
        "These checks go beyond the standard. A defect makes a kernel unfit to call, even if it conforms.",
    ]));
    let findings = facts::findings(target);
    let raised = Markup::each(&findings, |finding| {
        markup!(
            r#"<div class="together">
{note}<p class="banner {tone}"><strong>{title}</strong> {message}</p>
{example}</div>
"#,
            note = note.take(),
            tone = if finding.tone == Verdict::Fail { "fail" } else { "warning" },
            title = finding.title,
            message = finding.message,
            example = finding.example.map(evidence::example),
        )
    });
    markup!(
        "<h3>Defects and warnings</h3>\n{raised}{none}{unchecked}",
        raised,
        none = findings.is_empty().then(|| markup!("<p>None was found.</p>\n")),
        unchecked = Markup::each(facts::unchecked(target), |line| {
            markup!("<p>Not checked: {line}.</p>\n", line)
        }),
    )
}

fn preformatted(heading: &str, text: &str) -> Markup {
    markup!("<h3>{heading}</h3>\n<pre>{text}</pre>\n", heading, text = Markup::lines(text))
}

fn badge(verdict: Verdict) -> Markup {
    markup!(r#"<span class="badge {name}">{name}</span>"#, name = verdict.name())
}

fn tests_of<'a>(target: &'a TargetReport, part: &str) -> impl Iterator<Item = &'a TestReport> {
    target.tests.iter().filter(move |test| test.part == part)
}
