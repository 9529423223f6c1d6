//! The sweep and the paper's tables as pages with charts.

use anyhow::Result;

use super::LEGEND;
use crate::output::html::{self, Cell, Grid, LineChart, Series, Shade};
use crate::output::markup::{Markup, markup};
use crate::tools::sweep::paper::{Comparison, Errors, Table};
use crate::tools::sweep::{Design, Sweep};

pub fn sweep(sweep: &Sweep) -> Result<String> {
    let cell = |setting: &Design| {
        let strength = 0.2 + 0.8 * setting.margin.map_or(1.0, f64::abs);
        Cell {
            text: setting.shown(),
            shade: if setting.passes() {
                Shade::Green(strength)
            } else {
                Shade::Red(0.6 * strength.min(1.0))
            },
            is_marked: sweep.cheapest.iter().any(|cheap| cheap.target == setting.target),
        }
    };
    let labels =
        |name, lengths: &[u32]| lengths.iter().map(|bits| format!("{name} = {bits}")).collect();
    let grids = Markup::each(sweep.grids(), |(rounding, rows)| {
        Grid {
            title: format!("rounding={rounding}"),
            columns: labels('b', &sweep.axes.b),
            rows: labels('c', &sweep.axes.c),
            cells: rows.into_iter().flatten().map(cell).collect(),
            ..Grid::default()
        }
        .figure()
    });
    let passing = sweep.settings.iter().filter(|setting| setting.passes()).count();
    let verdict = markup!(
        "<p>Settings that meet the profile {profile}: <strong>{passing} of {total}</strong></p>\n{notice}",
        profile = sweep.profile,
        passing,
        total = sweep.settings.len(),
        notice = html::notes(sweep.annex_notice()),
    );
    let body = markup!(
        "{banner}{cheapest}<h3>Verdict and margin</h3>\n{legend}{grids}",
        banner = html::banner(if passing > 0 { "pass" } else { "fail" }, verdict),
        cheapest = (!sweep.cheapest.is_empty()).then(|| cheapest(&sweep.cheapest)),
        legend = html::notes([format!("{LEGEND} The cheapest are outlined.")]),
        grids,
    );
    let title = "Word lengths of the matrix multiplier";
    html::page(title, title, body)
}

fn cheapest(settings: &[Design]) -> Markup {
    let head = markup!(
        "<th>Target</th>{numbers}<th>Tightest figure</th>",
        numbers = html::number_cells("th", ["c × b", "Margin"])
    );
    let rows = Markup::each(settings, |setting| {
        markup!(
            "<tr><th><code>{target}</code></th>{numbers}<td>{tightest}</td></tr>\n",
            target = setting.target,
            numbers = html::number_cells("td", [setting.cost.to_string(), setting.shown_margin()]),
            tightest = setting.shown_tightest(),
        )
    });
    markup!("<h3>The cheapest that pass</h3>\n{table}", table = html::table(head, rows))
}

pub fn paper(comparison: &Comparison) -> Result<String> {
    let body = markup!(
        r#"<div class="banner">
<p>{conclusion}</p>
<p class="note">The paper is a CCITT contribution from the UK, Sweden and the Netherlands. Our figures are for rounding={rounding}.</p>
</div>
<p class="note">N: how many of the block's 64 samples are wrong. e: the largest error.</p>
<h2>Pel to transform to pel</h2>
{round_trip}<h2>Transform to pel</h2>
{inverse}"#,
        conclusion = comparison.conclusion(),
        rounding = comparison.rounding,
        round_trip = beside_the_paper(&comparison.round_trip),
        inverse = beside_the_paper(&comparison.inverse),
    );
    let title = "“Accuracy of Transform Arithmetic”, repeated";
    html::page(title, title, body)
}

fn beside_the_paper(table: &Table) -> Markup {
    let widest = table.rows.iter().map(|row| row.c).fold(0, u32::max);
    let rows = || table.rows.iter().filter(|row| row.c == widest);
    let series = |name: &str, errors: Vec<Errors>| Series {
        name: name.into(),
        points: rows()
            .zip(errors)
            .map(|(row, errors)| (row.b.into(), errors.count as f64))
            .collect(),
    };
    let chart = LineChart {
        title: &format!("Wrong samples with c = {widest}"),
        x_label: "b",
        y_label: "N",
        series: vec![
            series("Paper", rows().map(|row| row.paper).collect()),
            series("Ours", rows().map(|row| row.ours).collect()),
        ],
    };
    let head = html::number_cells("th", ["c", "b", "Paper's N", "Paper's e", "Our N", "Our e", ""]);
    let rows = Markup::each(&table.rows, |row| {
        let errors = [row.paper, row.ours].map(|it| [it.count.to_string(), it.peak.to_string()]);
        markup!(
            "<tr>{lengths}{errors}<td>{badge}</td></tr>\n",
            lengths = html::number_cells("td", [row.c.to_string(), row.b.to_string()]),
            errors = html::number_cells("td", errors.as_flattened()),
            badge =
                (!row.matches).then(|| markup!(r#"<span class="badge warning">differs</span>"#)),
        )
    });
    markup!("{chart}{table}", chart = chart.figure(), table = html::table(head, rows))
}
