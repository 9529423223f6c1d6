//! The grid of `sweep`, as text and as a page.

use anyhow::Result;
use maud::html;

use super::destination::Charted;
use super::html::{self, Cell, Grid, Shade};
use crate::sys::terminal::{BAD, GOOD, STRONG, plain};
use crate::tools::sweep::{Design, Sweep, Tightest};

const LEGEND: &str = "c: bits of a matrix element. b: bits between the passes. The margin is the \
    unused share of the tightest limit; none is shown below -99%.";

impl Charted for Sweep {
    fn text(&self) -> String {
        let mut text = format!("Matrix multipliers against the profile {}\n", plain(&self.profile));
        text += &(LEGEND.replace(". The", ".\nThe") + "\n");
        for rows in self.grids() {
            text += &format!("\n{STRONG}rounding={}{STRONG:#}\n    ", rows[0][0].rounding);
            text.extend(rows[0].iter().map(|design| format!("{:>10}", format!("b={}", design.b))));
            for row in rows {
                text += &format!("\nc={:<2}", row[0].c);
                for design in row {
                    let style = if design.passes() { GOOD } else { BAD };
                    text += &format!("{style}{:>10}{style:#}", label(design));
                }
            }
            text += "\n";
        }
        if self.cheapest.is_empty() {
            text += &format!("\n{BAD}No setting passes{BAD:#}; try more bits.\n");
        } else {
            text += &format!("\n{STRONG}The cheapest that pass{STRONG:#}\n");
            text += &format!("{:<47}c x b  margin  tightest\n", "target");
        }
        for design @ Design { target, cost, .. } in &self.cheapest {
            text += &format!("{target:<47}{cost:>5}{:>8}  {}\n", margin(design), tightest(design));
        }
        text.extend(annex_notice(self).map(|notice| format!("\n{}\n", plain(&notice))));
        text
    }

    fn html(&self) -> Result<String> {
        let cell = |design: &Design| {
            let strength = 0.2 + 0.8 * design.margin.map_or(1.0, f64::abs);
            let red = Shade::Red(0.6 * strength.min(1.0));
            let shade = if design.passes() { Shade::Green(strength) } else { red };
            let is_marked = self.cheapest.iter().any(|cheap| cheap.target == design.target);
            Cell { text: label(design), shade, is_marked }
        };
        let grid = |rows: Vec<&[Design]>| Grid {
            title: format!("rounding={}", rows[0][0].rounding),
            subtitle: String::new(),
            columns: rows[0].iter().map(|design| format!("b = {}", design.b)).collect(),
            rows: rows.iter().map(|row| format!("c = {}", row[0].c)).collect(),
            cells: rows.concat().iter().map(cell).collect(),
        };
        let heads = html::number_heads(&["c × b", "Margin"]);
        let head = html! { th { "Target" } (heads) th { "Tightest figure" } };
        let cheapest = html! { @for design in &self.cheapest { tr {
            th { code { (design.target) } }
            (html::numbers([design.cost.to_string(), margin(design)]))
            td { (tightest(design)) }
        } } };
        let passing = self.settings.iter().filter(|design| design.passes()).count();
        let share = html! { strong { (passing) " of " (self.settings.len()) } };
        let body = html! {
            div.banner.(if passing > 0 { "pass" } else { "fail" }) {
                p { "Settings that meet the profile " (self.profile) ": " (share) }
                (html::notes(annex_notice(self)))
            }
            @if passing > 0 { h3 { "The cheapest that pass" } (html::table(head, cheapest)) }
            h3 { "Verdict and margin" }
            p.note { (LEGEND) " The cheapest are outlined." }
            @for rows in self.grids() { (grid(rows)) }
        };
        let title = "Word lengths of the matrix multiplier";
        html::page(title, title, body)
    }
}

fn annex_notice(sweep: &Sweep) -> Option<String> {
    if sweep.profile == "23002-1-main" {
        return Some("Annexes A and B were not run; --profile 23002-1 adds them.".into());
    }
    let parts = sweep.reconstructed.join(", ");
    (!parts.is_empty()).then(|| format!("Reconstructed without the standard's text: {parts}."))
}

fn label(design: &Design) -> String {
    let verdict = if design.passes() { "pass" } else { "FAIL" };
    format!("{verdict} {}", margin(design)).trim_end().into()
}

/// Rounded down, so that a failure never shows as 0%.
fn margin(design: &Design) -> String {
    let percent = design.margin.map(|margin| (100.0 * margin + 1e-9).floor());
    percent.filter(|&it| it >= -99.0).map_or(String::new(), |percent| format!("{percent}%"))
}

fn tightest(design: &Design) -> String {
    let Some(Tightest { statistic, shown, limit, .. }) = &design.tightest else {
        return String::new();
    };
    format!("{} {shown} (limit {limit})", statistic.to_uppercase())
}
