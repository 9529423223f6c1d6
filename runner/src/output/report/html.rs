//! One page that can be handed to a customer, and printed.

use std::collections::BTreeSet;

use anyhow::Result;
use idct_core::conformance::Statistic;
use minijinja::{Value, context};

use super::facts::{self, figure, worst, worst_figure};
use crate::check::report::{Example, Failure, Report, TargetReport, TestReport};
use crate::output::html::{self, Cell, Figure, Grid, Shade};

/// The statistics that have a value at each position.
const MAPPED: [Statistic; 3] = [Statistic::Pae, Statistic::Ame, Statistic::Mse];

pub fn render(report: &Report) -> Result<String> {
    let targets: Result<Vec<_>> =
        report.targets.iter().map(|target| section(report, target)).collect();
    html::render(
        include_str!("html.html"),
        context! {
            verdict => report.verdict,
            strict => report.strict,
            statistics => Statistic::ALL.map(|statistic| statistic.name().to_uppercase()),
            targets => targets?,
            reconstructed => report.targets.iter().filter_map(TargetReport::reconstruction_notice).collect::<BTreeSet<_>>(),
        },
    )
}

fn section(report: &Report, target: &TargetReport) -> Result<Value> {
    let parts = target.parts.iter().map(|(name, verdict)| {
        let tests = || target.tests.iter().filter(|test| test.part == *name);
        let maps = MAPPED
            .into_iter()
            .filter_map(|statistic| heat_map(worst(tests(), statistic)?, statistic));
        Ok(context! {
            name, verdict,
            is_reconstructed => target.reconstructed.contains(name),
            rows => tests().map(row).collect::<Vec<_>>(),
            worst => Statistic::ALL.map(|statistic| worst_figure(tests(), statistic)),
            maps => maps.map(|map| map.figure()).collect::<Result<Vec<_>>>()?,
        })
    });
    let warnings = target.warnings.iter().map(|warning| {
        let example = warning.example.as_ref().map(example).transpose()?;
        Ok(context! { title => facts::warning_title(warning), code => warning.code, message => warning.message, example })
    });
    Ok(context! {
        report => target,
        held_to => facts::held_to(target),
        facts => facts::of(target),
        outcome => report.outcome(target),
        notices => facts::notices(target).into_iter().map(|(_, notice)| notice).collect::<Vec<_>>(),
        beyond => facts::beyond_the_standard(report, target).join(", "),
        moved => target.baseline.as_ref().map(facts::moved),
        unchecked => facts::unchecked(target),
        has_figures => target.tests.iter().any(|test| test.statistics.is_some()),
        parts => parts.collect::<Result<Vec<_>>>()?,
        failure => target.failure.as_ref().map(|it| failure(target, it)).transpose()?,
        warnings => warnings.collect::<Result<Vec<_>>>()?,
    })
}

fn row(test: &TestReport) -> Value {
    context! {
        name => facts::short_name(test),
        blocks => test.blocks,
        verdict => test.verdict,
        remark => facts::remark(test),
        figures => Statistic::ALL.map(|statistic| figure(test, statistic)),
    }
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

fn failure(target: &TargetReport, failure: &Failure) -> Result<Value> {
    let test = &target.tests[failure.test];
    let statistic =
        Statistic::ALL.into_iter().find(|statistic| Some(statistic.name()) == failure.statistic);
    let map = statistic.and_then(|statistic| heat_map(test, statistic));
    Ok(context! {
        test => test.name,
        complaint => test.complaint(),
        causes => failure.causes,
        block => failure.block,
        map => map.map(|map| map.figure()).transpose()?,
        example => failure.example.as_ref().map(example).transpose()?,
    })
}

fn example(example: &Example) -> Result<Value> {
    let block = |title, values: &[i32], shade: &dyn Fn(usize) -> Shade| -> Result<Figure> {
        let cell = |i: usize| Cell {
            text: values[i].to_string(),
            shade: shade(i),
            is_marked: matches!(shade(i), Shade::Red(_)),
        };
        Grid::of_block(title, "", cell).figure()
    };
    let Example { coefficients, expected, .. } = example;
    let mut blocks = vec![block("Coefficients", coefficients, &|i| {
        Shade::Blue(if coefficients[i] == 0 { 0.0 } else { 0.4 })
    })?];
    if let Some(actual) = &example.actual {
        blocks.push(block("Expected samples", expected, &|_| Shade::Blank)?);
        blocks.push(block("Actual samples", actual, &|i| {
            if actual[i] == expected[i] { Shade::Blank } else { Shade::Red(0.5) }
        })?);
    }
    Ok(context! { summary => example.summary(), blocks, replay => example.replay })
}
