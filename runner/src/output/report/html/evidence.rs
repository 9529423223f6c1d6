//! What shows a fault: blocks, and maps of the errors at each position.

use idct_core::conformance::Statistic;

use crate::check::report::{Example, Failure, TargetReport, TestReport};
use crate::output::html::{self, Cell, Grid, Shade};
use crate::output::markup::{Markup, markup};
use crate::output::report::facts;

/// The statistics that have a value at each position.
const MAPPED: [Statistic; 3] = [Statistic::Pae, Statistic::Ame, Statistic::Mse];

pub fn heat_maps(target: &TargetReport) -> Markup {
    let has_limits = target.tests.iter().any(|test| test.limits.get(Statistic::Pae).is_some());
    let mut heading = Some(markup!(
        r#"<h3>Errors at each position</h3>
<p class="note">Each map is from the worst test of its part. Blue is for positive values, and orange for negative
ones. {limits}</p>
"#,
        limits = match has_limits {
            true => "Colour deepens towards the limit. Values beyond it are red and outlined.",
            false => "These values have no limit.",
        },
    ));
    Markup::each(&target.parts, |(part, _)| {
        let worst = |statistic| facts::worst(super::tests_of(target, part), statistic);
        let maps: Vec<_> = MAPPED.into_iter().filter_map(|it| heat_map(worst(it)?, it)).collect();
        if maps.is_empty() {
            return Markup::default();
        }
        let (heading, maps) = (heading.take(), html::side_by_side(&maps));
        markup!("<div class=\"together\">\n{heading}{maps}</div>\n", heading, maps)
    })
}

/// Full colour stands for the limit, so that the maps of different IDCTs can be compared.
fn heat_map(test: &TestReport, statistic: Statistic) -> Option<Grid> {
    let (title, per_position) = match statistic {
        Statistic::Pae => ("Peak error", Statistic::Pae),
        Statistic::Ame | Statistic::Ome => ("Mean error", Statistic::Ame),
        Statistic::Mse | Statistic::Omse => ("Mean square error", Statistic::Mse),
    };
    let map = test.statistics.as_ref()?.map(statistic);
    let largest = map.iter().fold(0.0, |largest, value| value.abs().max(largest));
    let limit = test.limits.get(per_position).unwrap_or(f64::INFINITY);
    let scale = test.limits.get(per_position).unwrap_or(0.0).max(largest).max(f64::EPSILON);
    let decimals = match largest {
        _ if statistic == Statistic::Pae => 0,
        ..1.0 => 3,
        ..100.0 => 1,
        _ => 0,
    };
    let cell = |i: usize| {
        let (value, is_marked) = (map[i], map[i].abs() > limit);
        let text = format!("{value:.decimals$}");
        let strength = value.abs() / scale;
        Cell {
            text: if text.parse() == Ok(0.0) {
                "0".into()
            } else {
                text.replace("-0.", "-.").trim_start_matches('0').into()
            },
            shade: match statistic {
                _ if is_marked => Shade::Red(0.25 + 0.5 * strength),
                Statistic::Pae => Shade::Blue(0.4 * strength),
                _ if value < 0.0 => Shade::Orange(strength),
                _ => Shade::Blue(strength),
            },
            is_marked,
        }
    };
    Some(Grid::of_block(title, &test.name, cell))
}

pub fn failure(target: &TargetReport, failure: &Failure) -> Markup {
    let test = &target.tests[failure.test];
    let statistic =
        Statistic::ALL.into_iter().find(|statistic| Some(statistic.name()) == failure.statistic);
    let map = statistic.and_then(|statistic| heat_map(test, statistic));
    let block = failure.example.as_ref().map(|it| {
        markup!(
            "<div class=\"together\">\n<p>Block {index}{reduced}: {summary}.</p>\n{grids}</div>\n",
            index = failure.block,
            reduced = it.replay.is_some().then_some(", reduced"),
            summary = it.summary(),
            grids = example(it),
        )
    });
    markup!(
        r#"<div class="together">
<h3>The first failure</h3>
<p>{name}: {complaint}.</p>
{causes}{map}</div>
{block}"#,
        name = test.name,
        complaint = test.complaint(),
        causes = Markup::each(&failure.causes, |cause| {
            markup!("<p><b>Likely cause:</b> {message}</p>\n", message = cause.message)
        }),
        map = map.map(|map| html::side_by_side(&[map])),
        block,
    )
}

pub fn example(example: &Example) -> Markup {
    let block = |title, values: &[i32], shade: &dyn Fn(usize) -> Shade| {
        Grid::of_block(title, "", |i| Cell {
            text: values[i].to_string(),
            shade: shade(i),
            is_marked: matches!(shade(i), Shade::Red(_)),
        })
    };
    let Example { coefficients, expected, .. } = example;
    let [input, expected_title, actual_title] = match example.reference.role.is_forward() {
        true => ["Samples", "Expected coefficients", "Actual coefficients"],
        false => ["Coefficients", "Expected samples", "Actual samples"],
    };
    let mut grids = vec![block(input, coefficients, &|i| {
        Shade::Blue(if coefficients[i] == 0 { 0.0 } else { 0.4 })
    })];
    if let Some(actual) = &example.actual {
        grids.push(block(expected_title, expected, &|_| Shade::Blank));
        grids.push(block(actual_title, actual, &|i| {
            if actual[i] == expected[i] { Shade::Blank } else { Shade::Red(0.5) }
        }));
    }
    let (grids, replay) = (html::side_by_side(&grids), html::replay(example.replay.as_deref()));
    markup!("{grids}{replay}", grids, replay)
}
