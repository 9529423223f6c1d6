//! The sweep and the paper's tables for a terminal.

use super::Sweep;
use super::paper::{Comparison, Row};
use super::setting::Setting;
use crate::sys::terminal::{BAD, DOUBTFUL, GOOD, STRONG, plain};

pub const LEGEND: &str = "c: bits of a matrix element. b: bits between the passes. The margin is the \
    unused share of the tightest limit; none is shown below -99%.";

pub fn sweep(sweep: &Sweep) -> String {
    let mut lines =
        vec![format!("Matrix multipliers against the profile {}", plain(&sweep.profile))];
    lines.push(LEGEND.replace(". The", ".\nThe"));
    for (rounding, rows) in sweep.grids() {
        let heads: String =
            sweep.axes.b.iter().map(|b| format!("{:>10}", format!("b={b}"))).collect();
        lines.push(format!("\n{STRONG}rounding={rounding}{STRONG:#}\n    {heads}"));
        for row in rows {
            lines.push(format!("c={:<2}", row[0].c) + &row.iter().map(cell).collect::<String>());
        }
    }
    if sweep.any_passes() {
        lines.push(format!("\n{STRONG}The cheapest that pass{STRONG:#}"));
        lines.push(format!("{:<47}{:>5}  margin  tightest", "target", "c x b"));
        lines.extend(sweep.cheapest.iter().map(|setting| {
            let Setting { target, cost, .. } = setting;
            format!(
                "{target:<47}{cost:>5}{:>8}  {}",
                setting.shown_margin(),
                setting.shown_tightest()
            )
        }));
    } else {
        lines.push(format!("\n{BAD}No setting passes{BAD:#}; try more bits."));
    }
    lines.extend(sweep.annex_notice().map(|notice| format!("\n{}", plain(&notice))));
    lines.join("\n") + "\n"
}

fn cell(setting: &Setting) -> String {
    let style = if setting.passes() { GOOD } else { BAD };
    format!("{style}{:>10}{style:#}", setting.shown())
}

impl Sweep {
    pub(super) fn annex_notice(&self) -> Option<String> {
        if self.profile == "23002-1-main" {
            return Some("Annexes A and B were not run; --profile 23002-1 adds them.".into());
        }
        let parts = self.reconstructed.join(", ");
        (!parts.is_empty()).then(|| format!("Reconstructed without the standard's text: {parts}."))
    }
}

impl Setting {
    pub(super) fn shown(&self) -> String {
        let verdict = if self.passes() { "pass" } else { "FAIL" };
        format!("{verdict} {}", self.shown_margin()).trim_end().into()
    }

    /// Rounded down, so that a failure never shows as 0%.
    pub(super) fn shown_margin(&self) -> String {
        let percent = self.margin.map(|margin| (100.0 * margin + 1e-9).floor());
        percent
            .filter(|&percent| percent >= -99.0)
            .map_or(String::new(), |percent| format!("{percent}%"))
    }

    pub(super) fn shown_tightest(&self) -> String {
        self.tightest.as_ref().map_or(String::new(), |tightest| {
            format!(
                "{} {} (limit {})",
                tightest.statistic.to_uppercase(),
                tightest.shown,
                tightest.limit
            )
        })
    }
}

pub fn paper(comparison: &Comparison) -> String {
    let (round_trip, inverse) = (&comparison.round_trip, &comparison.inverse);
    let mut lines = vec![
        format!(
            "\"Accuracy of Transform Arithmetic\" (CCITT), repeated with rounding={}",
            comparison.rounding
        ),
        "N: how many of the block's 64 samples are wrong. e: the largest error.\n".into(),
        format!("{STRONG}{:10}{:<30}Transform to pel{STRONG:#}", "", "Pel to transform to pel"),
        format!("{:10}{:<30}{}", "", "paper    ours", "paper    ours"),
        format!("{:<10}{:<30}{}", " c   b", " N  e    N  e", " N  e    N  e"),
    ];
    for (left, right) in round_trip.rows.iter().zip(&inverse.rows) {
        let line =
            format!("{:>2}{:>4}    {}{:8}{}", left.c, left.b, errors(left), "", errors(right));
        lines.push(line.trim_end().into());
    }
    lines.push(format!("\n{}", comparison.conclusion().replace(". ", ".\n")));
    lines.join("\n") + "\n"
}

fn errors(row: &Row) -> String {
    let Row { paper, ours, .. } = row;
    let mark = if row.matches { " ".repeat(7) } else { format!("{DOUBTFUL}differs{DOUBTFUL:#}") };
    format!("{:>2}{:>3}{:>5}{:>3}  {mark}", paper.count, paper.peak, ours.count, ours.peak)
}

impl Comparison {
    pub(super) fn conclusion(&self) -> String {
        format!(
            "The ideal forward DCT gives {} of the paper's 64 coefficients. \
             Rows that match: {} of {} in the first table, {} of {} in the second.",
            self.matching_coefficients,
            self.round_trip.matching_rows,
            self.round_trip.rows.len(),
            self.inverse.matching_rows,
            self.inverse.rows.len()
        )
    }
}
