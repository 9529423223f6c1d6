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
    let targets = Markup::each(report.targets.iter().zip(1_usize..), |(target, number)| {
        let parts = target.parts.iter().filter(|_| target.error.is_none());
        let rows = Markup::each(parts, |(name, verdict)| {
            markup!(
                "<tr><th class=\"name\">{name}</th><td>{badge}</td>{cells}</tr>\n",
                name,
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
<td colspan="5" class="name"><small>profile {remarks}</small></td></tr>
{rows}</tbody>
"##,
            number,
            name = target.name,
            badge = badge(report.outcome(target)),
            remarks = remarks.join("; ").trim_end_matches("; "),
            rows,
        )
    });
    let head =
        markup!("<th>Worst figure of each part</th><th>Verdict</th>{names}", names = heads());
    let notices: BTreeSet<_> =
        report.targets.iter().filter_map(TargetReport::reconstruction_notice).collect();
    markup!("{table}{notices}", table = html::table(head, targets), notices = html::notes(notices))
}

pub fn results(target: &TargetReport) -> Markup {
    let has_figures = target.tests.iter().any(|test| test.statistics.is_some());
    let head = markup!(
        r#"<th>Test</th><th class="number">Blocks</th>{names}<th>Verdict</th>"#,
        names = if has_figures { heads() } else { markup!(r#"<th colspan="5"></th>"#) },
    );
    let parts = Markup::each(&target.parts, |(name, verdict)| {
        markup!(
            r#"<tbody class="together">
<tr class="group"><th colspan="7" class="name">{name} <small>{remark}</small></th><td>{badge}</td></tr>
{rows}</tbody>
"#,
            name,
            remark = target.reconstructed.contains(name).then_some("reconstructed"),
            badge = badge(*verdict),
            rows = Markup::each(tests_of(target, name), row),
        )
    });
    markup!(
        "<h3>{heading}</h3>\n{table}{terms}",
        heading = if has_figures { "Figures and their limits" } else { "Tests" },
        table = html::table(head, parts),
        terms = has_figures.then(terms),
    )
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

fn terms() -> Markup {
    html::notes([
        "An error is a value of the tested transform minus that of the ideal one, both clipped. PAE, \
         AME and MSE are taken at the worst of the 64 positions, and OME and OMSE over all of them. \
         A figure on its limit passes, and one without a limit is not judged. The bar under a figure \
         shows how much of the limit it uses. A test named random (L,H) transforms pseudo-random \
         samples from −L to H (+), or their negatives (−).",
    ])
}

fn row(test: &TestReport) -> Markup {
    let verdict = test.verdict.name();
    let cells = match facts::remark(test) {
        Some(remark) => {
            markup!(r#"<td colspan="5" class="{verdict}">{remark}</td>"#, verdict, remark)
        }
        None => Markup::each(Statistic::ALL, |statistic| cell(facts::figure(test, statistic))),
    };
    markup!(
        r#"<tr><th class="label">{name}</th><td class="number">{blocks}</td>{cells}<td class="verdict {verdict}">{verdict}</td></tr>
"#,
        name = facts::short_name(test),
        blocks = test.blocks,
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
