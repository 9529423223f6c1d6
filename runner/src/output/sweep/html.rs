//! The sweep and the paper's tables as pages with charts.

use anyhow::Result;
use minijinja::context;

use super::LEGEND;
use crate::output::html::{self, Cell, Grid, LineChart, Series, Shade};
use crate::tools::sweep::paper::{Comparison, Errors};
use crate::tools::sweep::{Setting, Sweep};

pub fn sweep(sweep: &Sweep) -> Result<String> {
    let cell = |setting: &Setting| {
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
    let grids = sweep.grids().map(|(rounding, rows)| {
        Grid {
            title: format!("rounding={rounding}"),
            columns: labels('b', &sweep.axes.b),
            rows: labels('c', &sweep.axes.c),
            cells: rows.into_iter().flatten().map(cell).collect(),
            ..Grid::default()
        }
        .figure()
    });
    let cheapest = sweep.cheapest.iter().map(|setting| {
        context! {
            target => setting.target,
            cost => setting.cost,
            margin => setting.shown_margin(),
            tightest => setting.shown_tightest(),
        }
    });
    html::render(
        include_str!("sweep.html"),
        context! {
            profile => sweep.profile,
            passing => sweep.settings.iter().filter(|setting| setting.passes()).count(),
            total => sweep.settings.len(),
            notice => sweep.annex_notice(),
            legend => LEGEND,
            grids => grids.collect::<Result<Vec<_>>>()?,
            cheapest => cheapest.collect::<Vec<_>>(),
        },
    )
}

pub fn paper(comparison: &Comparison) -> Result<String> {
    let tables = [
        ("Pel to transform to pel", &comparison.round_trip),
        ("Transform to pel", &comparison.inverse),
    ];
    let mut sections = Vec::new();
    for (title, table) in tables {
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
        sections.push(context! { title, rows => table.rows, chart => chart.figure()? });
    }
    html::render(
        include_str!("paper.html"),
        context! { rounding => comparison.rounding, conclusion => comparison.conclusion(), sections },
    )
}
