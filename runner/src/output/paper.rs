//! The tables of `sweep --paper`, as text and as a page.

use anyhow::Result;
use maud::{Markup, html};

use super::destination::Charted;
use super::html::{self, LineChart};
use crate::sys::terminal::{DOUBTFUL, STRONG};
use crate::tools::sweep::paper::{Comparison, Row, Table};

const LEGEND: &str = "N: how many of the block's 64 samples are wrong. e: the largest error.";

impl Charted for Comparison {
    fn text(&self) -> String {
        let mut text = format!(
            "\"Accuracy of Transform Arithmetic\" (CCITT), repeated with rounding={}
{LEGEND}

{STRONG}          Pel to transform to pel       Transform to pel{STRONG:#}
          paper    ours                 paper    ours
 c   b     N  e    N  e                  N  e    N  e
",
            self.rounding
        );
        for (left, right) in self.round_trip.rows.iter().zip(&self.inverse.rows) {
            let line =
                format!("{:>2}{:>4}    {}{:8}{}", left.c, left.b, errors(left), "", errors(right));
            text += &format!("{}\n", line.trim_end());
        }
        format!("{text}\n{}\n", conclusion(self).replace(". ", ".\n"))
    }

    fn html(&self) -> Result<String> {
        let body = html! {
            div.banner {
                p { (conclusion(self)) }
                p.note {
                    "The paper is a CCITT contribution from the UK, Sweden and the Netherlands. "
                    "Our figures are for rounding=" (self.rounding) "."
                }
            }
            p.note { (LEGEND) }
            h2 { "Pel to transform to pel" } (beside_the_paper(&self.round_trip))
            h2 { "Transform to pel" } (beside_the_paper(&self.inverse))
        };
        let title = "“Accuracy of Transform Arithmetic”, repeated";
        html::page(title, title, body)
    }
}

fn conclusion(comparison: &Comparison) -> String {
    let matching = |table: &Table| format!("{} of {}", table.matching_rows, table.rows.len());
    format!(
        "The ideal forward DCT gives {} of the paper's 64 coefficients. \
         Rows that match: {} in the first table, {} in the second.",
        comparison.matching_coefficients,
        matching(&comparison.round_trip),
        matching(&comparison.inverse),
    )
}

fn errors(row: &Row) -> String {
    let Row { paper, ours, .. } = row;
    let mark = if row.matches { " ".repeat(7) } else { format!("{DOUBTFUL}differs{DOUBTFUL:#}") };
    format!("{:>2}{:>3}{:>5}{:>3}  {mark}", paper.count, paper.peak, ours.count, ours.peak)
}

fn beside_the_paper(table: &Table) -> Markup {
    let widest = table.rows.iter().map(|row| row.c).fold(0, u32::max);
    let rows = || table.rows.iter().filter(|row| row.c == widest);
    let series = [
        ("Paper", rows().map(|row| (row.b.into(), row.paper.count as f64)).collect()),
        ("Ours", rows().map(|row| (row.b.into(), row.ours.count as f64)).collect()),
    ];
    let title = &format!("Wrong samples with c = {widest}");
    let chart = LineChart { title, x_label: "b", y_label: "N", series };
    let head = html::number_heads(&["c", "b", "Paper's N", "Paper's e", "Our N", "Our e", ""]);
    let rows = html! { @for Row { c, b, paper, ours, matches } in &table.rows { tr {
        (html::numbers([c, b]))
        @for errors in [paper, ours] { (html::numbers([errors.count, errors.peak.into()])) }
        td { @if !matches { span.badge.warning { "differs" } } }
    } } };
    html! { (chart) (html::table(head, rows)) }
}
