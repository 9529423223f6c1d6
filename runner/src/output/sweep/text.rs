//! The sweep and the paper's tables for a terminal.

use super::LEGEND;
use crate::sys::terminal::{BAD, DOUBTFUL, GOOD, STRONG, plain};
use crate::tools::sweep::paper::{Comparison, Row};
use crate::tools::sweep::{Design, Sweep};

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
            let Design { target, cost, .. } = setting;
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

fn cell(setting: &Design) -> String {
    let style = if setting.passes() { GOOD } else { BAD };
    format!("{style}{:>10}{style:#}", setting.shown())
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
