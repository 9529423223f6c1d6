//! What shows a fault: blocks, and maps of the errors at each position.

use idct_core::conformance::Statistic;
use maud::{Markup, html};

use crate::check::report::{Example, Failure, TargetReport, TestReport};
use crate::output::html::{self, Cell, Grid, Shade};
use crate::output::report::facts;

/// The statistics that have a value at each position.
const MAPPED: [Statistic; 3] = [Statistic::Pae, Statistic::Ame, Statistic::Mse];

pub fn heat_maps(target: &TargetReport) -> Markup {
    let has_limits = target.tests.iter().any(|test| test.limits.get(Statistic::Pae).is_some());
    let maps_of = |(part, _): &(String, _)| {
        let maps = MAPPED.map(|it| heat_map(facts::worst(target.tests_of(part), it)?, it));
        Some(Vec::from_iter(maps.into_iter().flatten())).filter(|maps| !maps.is_empty())
    };
    let parts = target.parts.iter().filter_map(maps_of);
    html! { @for (index, maps) in parts.enumerate() { div.together {
        @if index == 0 {
            h3 { "Errors at each position" }
            p.note {
                "Each map is from the worst test of its part. "
                "Blue is for positive values, and orange for negative ones. "
                @if has_limits {
                    "Colour deepens towards the limit. Values beyond it are red and outlined."
                } @else { "These values have no limit." }
            }
        }
        div.figures { @for map in maps { (map) } }
    } } }
}

/// Full colour stands for the limit, so that the maps of different IDCTs can be compared.
fn heat_map(test: &TestReport, statistic: Statistic) -> Option<Grid> {
    let (title, per_position) = match statistic {
        Statistic::Pae => ("Peak error", Statistic::Pae),
        Statistic::Ame | Statistic::Ome => ("Mean error", Statistic::Ame),
        Statistic::Mse | Statistic::Omse => ("Mean square error", Statistic::Mse),
    };
    let map = test.statistics()?.map(statistic);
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
        let text = format!("{:.decimals$}", map[i]);
        let strength = map[i].abs() / scale;
        let short = text.replace("-0.", "-.").trim_start_matches('0').into();
        let shade = match statistic {
            _ if map[i].abs() > limit => Shade::Red(0.25 + 0.5 * strength),
            Statistic::Pae => Shade::Blue(0.4 * strength),
            _ if map[i] < 0.0 => Shade::Orange(strength),
            _ => Shade::Blue(strength),
        };
        Cell::new(if text.parse() == Ok(0.0) { "0".into() } else { short }, shade)
    };
    Some(Grid::of_block(title, &test.name, cell))
}

pub fn failure(target: &TargetReport, failure: &Failure) -> Markup {
    let test = &target.tests[failure.test];
    let statistic = Statistic::ALL.into_iter().find(|it| Some(it.name()) == failure.statistic);
    html! {
        div.together {
            h3 { "The first failure" }
            p { (test.name) ": " (test.complaint()) "." }
            @for cause in &failure.causes { p { b { "Likely cause:" } " " (cause.message) } }
            @if let Some(it) = statistic.and_then(|it| heat_map(test, it)) { div.figures { (it) } }
        }
        @if let (Some(block), Some(it)) = (failure.block, &failure.example) { div.together {
            p { "Block " (block) @if it.replay.is_some() { ", reduced" } ": " (it.summary()) "." }
            (example(it))
        } }
    }
}

pub fn example(example: &Example) -> Markup {
    let titles = match example.reference.role.is_forward() {
        true => ["Samples", "Expected coefficients", "Actual coefficients"],
        false => ["Coefficients", "Expected samples", "Actual samples"],
    };
    html::example(example, titles)
}
