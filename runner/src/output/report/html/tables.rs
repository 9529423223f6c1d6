//! The figures and their limits.

use std::collections::BTreeSet;

use idct_core::conformance::Statistic;

use super::{badge, tests_of};
use crate::check::report::{Report, TargetReport, TestReport};
use crate::output::html;
use crate::output::markup::{Markup, markup};
use crate::output::report::facts::{self, Figure};

/// The worst figures of every target, side by side.
pub fn overview(report: &Report) -> Markup {
    let has_t83 = facts::quantised_error(report.targets.iter().flat_map(|it| &it.tests)).is_some();
    let targets = Markup::each(report.targets.iter().zip(1_usize..), |(target, number)| {
        let parts = target.parts.iter().filter(|_| target.error.is_none());
        let rows = Markup::each(parts, |(name, verdict)| {
            markup!(
                "<tr><th class=\"name\">{name}</th><td>{badge}</td>{judged}{cells}</tr>\n",
                name,
                judged = has_t83.then(|| cell(facts::quantised_error(tests_of(target, name)))),
                badge = badge(*verdict),
                cells = Markup::each(Statistic::ALL, |statistic| {
                    cell(facts::worst_figure(tests_of(target, name), statistic))
                }),
            )
        });
        let remarks =
            [facts::held_to(target), facts::beyond_the_standard(report, target).join(", ")];
        markup!(
            r##"<tbody class="together">
<tr class="group"><th class="name"><a href="#target-{number}">{name}</a></th><td>{badge}</td>
<td colspan="{columns}" class="name"><small>profile {remarks}</small></td></tr>
{rows}</tbody>
"##,
            number,
            columns = 5 + usize::from(has_t83),
            name = target.name,
            badge = badge(report.outcome(target)),
            remarks = remarks.join("; ").trim_end_matches("; "),
            rows,
        )
    });
    let head = markup!(
        "<th>Worst figure of each part</th><th>Verdict</th>{judged}{names}",
        judged = has_t83.then(judged_head),
        names = heads()
    );
    let notices: BTreeSet<_> =
        report.targets.iter().filter_map(TargetReport::reconstruction_notice).collect();
    markup!("{table}{notices}", table = html::table(head, targets), notices = html::notes(notices))
}

pub fn results(target: &TargetReport) -> Markup {
    let has_figures = target.tests.iter().any(|test| test.statistics.is_some());
    let is_t83 = facts::quantised_error(&target.tests).is_some();
    let head = markup!(
        r#"<th>Test</th><th class="number">Blocks</th>{judged}{names}<th>Verdict</th>"#,
        judged = is_t83.then(judged_head),
        names = if has_figures { heads() } else { markup!(r#"<th colspan="5"></th>"#) },
    );
    let parts = Markup::each(&target.parts, |(name, verdict)| {
        markup!(
            r#"<tbody class="together">
<tr class="group"><th colspan="{columns}" class="name">{name} <small>{remark}</small></th><td>{badge}</td></tr>
{rows}</tbody>
"#,
            name,
            columns = 7 + usize::from(is_t83),
            remark = target.reconstructed.contains(name).then_some("reconstructed"),
            badge = badge(*verdict),
            rows = Markup::each(tests_of(target, name), |test| row(test, is_t83)),
        )
    });
    markup!(
        "<h3>{heading}</h3>\n{table}{terms}",
        heading = if has_figures { "Figures and their limits" } else { "Tests" },
        table = html::table(head, parts),
        terms = has_figures.then(|| terms(target)),
    )
}

fn judged_head() -> Markup {
    markup!(r#"<th class="number">T.83<small>error after quantising</small></th>"#)
}

fn heads() -> Markup {
    Markup::each(Statistic::ALL, |statistic| {
        markup!(
            r#"<th class="number">{name}<small>{meaning}</small></th>"#,
            name = statistic.name().to_uppercase(),
            meaning = match statistic {
                Statistic::Pae => "peak absolute error",
                Statistic::Ame => "absolute mean error",
                Statistic::Mse => "mean square error",
                Statistic::Ome => "overall mean error",
                Statistic::Omse => "overall mean square error",
            },
        )
    })
}

fn terms(target: &TargetReport) -> Markup {
    let any = |has: fn(&TestReport) -> bool, text| target.tests.iter().any(has).then_some(text);
    let sentences = [
        any(
            |it| it.quantised_error.is_some(),
            "Only the T.83 column is judged; the other figures are for information.",
        ),
        Some(
            "An error is a value of the tested transform minus that of the ideal one, both clipped. PAE, AME and MSE are taken at the worst of the 64 positions, and OME and OMSE over all of them.",
        ),
        any(|it| it.quantised_error.is_none(), "A figure without a limit is not judged."),
        Some(
            "A figure on its limit passes, and the bar under it shows how much of the limit it uses.",
        ),
        any(
            |it| it.set.is_some(),
            "A test named random (L,H) transforms pseudo-random samples from −L to H (+), or their negatives (−).",
        ),
        any(|it| it.kind == "t83", "Each test uses one of T.83's four quantisation tables."),
    ];
    html::notes([Vec::from_iter(sentences.into_iter().flatten()).join(" ")])
}

fn row(test: &TestReport, is_t83: bool) -> Markup {
    let verdict = test.verdict.name();
    let cells = match facts::remark(test) {
        Some(remark) => {
            markup!(r#"<td colspan="5" class="{verdict}">{remark}</td>"#, verdict, remark)
        }
        None => Markup::each(Statistic::ALL, |statistic| cell(facts::figure(test, statistic))),
    };
    markup!(
        r#"<tr><th class="label">{name}</th><td class="number">{blocks}</td>{judged}{cells}<td class="verdict {verdict}">{verdict}</td></tr>
"#,
        name = facts::short_name(test),
        blocks = test.blocks,
        judged = is_t83.then(|| cell(facts::quantised_error([test]))),
        cells,
        verdict,
    )
}

fn cell(figure: Option<Figure>) -> Markup {
    match figure {
        None => markup!("<td></td>"),
        Some(Figure { shown, limit: None, .. }) => html::number_cells("td", [shown]),
        Some(Figure { shown, limit, exceeds: true, .. }) => {
            markup!(
                r#"<td class="number fail">{shown} <small>&gt; {limit}</small></td>"#,
                shown,
                limit
            )
        }
        Some(Figure { shown, limit, share, .. }) => markup!(
            r#"<td class="number gauge" style="--used: {used}%">{shown} <small>&le; {limit}</small></td>"#,
            used = share.map(|share| (100.0 * share.min(1.0)) as u8),
            shown,
            limit,
        ),
    }
}
