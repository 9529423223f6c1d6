//! The families of blocks, and what has changed since the baseline.

use super::evidence;
use crate::check::report::{Comparison, FamilyFault, TargetReport};
use crate::output::html;
use crate::output::markup::{Markup, markup};

pub fn comparison(comparison: &Comparison) -> Markup {
    let details = comparison.details();
    // The first detail tells of the example, if there is one.
    let (of_example, others) = details.split_at(comparison.example.is_some().into());
    let items = Markup::each(others, |line| markup!("<li>{line}</li>\n", line));
    markup!(
        r#"<div class="together">
<h3>Baseline</h3>
<p class="banner {tone}"><strong>{verdict}</strong> {message}.</p>
{summary}{example}</div>
{others}"#,
        tone = comparison.verdict.name(),
        verdict = comparison.verdict.name().to_uppercase(),
        message = comparison.message,
        summary = Markup::each(of_example, |line| markup!("<p>{line}</p>\n", line)),
        example = comparison.example.as_ref().map(evidence::example),
        others = (!others.is_empty()).then(|| markup!("<ul>\n{items}</ul>\n", items)),
    )
}

pub fn families(target: &TargetReport) -> Markup {
    let comparison = target.baseline.as_ref().filter(|it| it.covers_families);
    let rows = Markup::each(&target.families, |family| {
        let figures = match (family.metrics, family.fault) {
            (Some(it), None) => {
                html::number_cells("td", [it.pae.to_string(), format!("{:.4}", it.omse)])
            }
            (_, Some(FamilyFault::Unrepeatable)) => fault("its output is not repeatable"),
            _ => fault("it did not finish"),
        };
        let change = comparison.map(|comparison| {
            let Some(changed) = comparison.families.iter().find(|it| it.name == family.name) else {
                return markup!("<td>unchanged</td>");
            };
            markup!(
                r#"<td class="{tone}">changed{allowed} <small>{was}</small></td>"#,
                tone = if changed.allowed { "verdict warning" } else { "fail" },
                allowed = changed.allowed.then_some(" (allowed)"),
                was = changed.was.metrics.map(|it| format!("from {} and {:.4}", it.pae, it.omse)),
            )
        });
        markup!(
            "<tr><th>{title}</th><td class=\"number\">{blocks}</td>{figures}{change}</tr>\n",
            title = family.title,
            blocks = family.blocks,
            figures,
            change,
        )
    });
    let head = markup!(
        "<th>Family</th>{numbers}{change}",
        numbers = html::number_cells("th", ["Blocks", "Peak error", "Mean square error"]),
        change = comparison.map(|_| markup!("<th>Since the baseline</th>")),
    );
    markup!(
        r#"<div class="together">
<h3>Other families of blocks</h3>
<p class="note">These blocks take the shortcuts that the standard's dense blocks do not reach. Their errors do not
change its verdict, but a gross one is a defect.</p>
{table}</div>
"#,
        table = html::table(head, rows),
    )
}

fn fault(text: &str) -> Markup {
    markup!(r#"<td colspan="2" class="number fail">{text}</td>"#, text)
}
