//! Explains a failed test: where the errors lie, the smallest block that shows them, and why.

mod causes;
mod experiment;
mod frequency;
mod miscall;
pub mod reduce;

use std::ops::ControlFlow;

use idct_core::WideBlock;
use idct_core::conformance::{Finding, QuantisedError, Run, Statistic, Statistics, Variant};

use crate::check::report::{Example, Failure, TestReport, Verdict};
use crate::check::required::Results;
use crate::formats::arrays::tabulate;
use crate::subject::signature::Delivery;
use crate::subject::{CallFailure, FaultKind, KernelFault, Source, Subject, clip};
pub use miscall::scaled_size;

/// How far into a run we look for a block that shows a bias.
const MOST_SEARCHED: u64 = 100_000;

pub fn first_failure(
    subject: &Subject,
    runs: &[Run],
    tests: &[TestReport],
    results: &Results,
) -> Option<Failure> {
    let index = tests.iter().position(|test| test.verdict == Verdict::Fail)?;
    let (run, finding) = (&runs[index], results.completed.get(index).map(|run| &run.finding));
    Some(explain(&subject.held_to(run.held_to()), index, run, &tests[index], finding))
}

/// `finding` is absent if the run ended in a fault.
fn explain(
    subject: &Subject,
    index: usize,
    run: &Run,
    test: &TestReport,
    finding: Option<&Finding>,
) -> Failure {
    let mut failure = Failure {
        test: index,
        statistic: None,
        map: None,
        block: None,
        example: None,
        causes: Vec::new(),
    };
    let mut show = |statistics: &Statistics, statistic: Statistic| {
        failure.statistic = Some(statistic.name());
        failure.map = Some(statistics.map(statistic).to_vec());
        failure.causes = causes::find(subject, run, statistics, statistic).unwrap_or_default();
    };
    let shown = match (finding.filter(|finding| !finding.passed()), &test.fault, &test.flaw) {
        (Some(Finding::Accuracy(statistics, limits)), ..) => {
            let statistic = statistics.exceeded(limits)[0];
            show(statistics, statistic);
            inaccurate_block(subject, run, statistics, statistic, limits.get(Statistic::Pae))
        }
        (Some(Finding::Jpeg(statistics, error)), ..) => {
            show(statistics, Statistic::Pae);
            let fails = |input: &WideBlock, output: &WideBlock| {
                QuantisedError::of_block(&subject.reference, input, output) > QuantisedError::LIMIT
            };
            error
                .worst_block
                .and_then(|block| against_ideal(subject, run, statistics, block, fails))
        }
        (Some(Finding::Exactness(exactness)), ..) => {
            let (variant, block) = exactness.closest();
            block.and_then(|block| inexact_block(subject, run, variant, block))
        }
        (_, Some(fault), _) => fatal_block(subject, run, fault).inspect(|(_, example)| {
            if fault.block == 0 && fault.kind != FaultKind::Hang {
                failure.causes.extend(miscall::other_arguments(subject));
                if failure.causes.is_empty() {
                    let is_always =
                        fault.kind == FaultKind::Crash && example.coefficients == [0; 64];
                    failure.causes.extend(is_always.then(miscall::fails_on_nothing));
                    failure.causes.extend(miscall::other_signature(subject));
                }
            }
        }),
        (_, _, Some(flaw)) => {
            let seen = find_in(subject, run, |index, _, _| index == flaw.block);
            seen.map(|(index, block, samples)| {
                (index, Example::against_ideal(subject, &block, Some(&samples)))
            })
        }
        _ => None,
    };
    (failure.block, failure.example) = shown.unzip();
    failure
}

/// The subject's errors against the ideal, as a test counts them.
pub fn errors(subject: &Subject, coefficients: &WideBlock, samples: &WideBlock) -> WideBlock {
    let (expected, actual) =
        (subject.clip(&subject.reference.ideal(coefficients)), subject.clip(samples));
    tabulate(|i| actual[i] - expected[i])
}

/// Whether its only gross errors are samples beyond a byte's range, of which it stores the low bits.
pub fn lacks_clamp(subject: &Subject, coefficients: &WideBlock, samples: &WideBlock) -> bool {
    let (ideal, errors) =
        (subject.reference.ideal(coefficients), errors(subject, coefficients, samples));
    let is_cut = |i: usize| {
        [-1, 1].iter().any(|error| !subject.visibility.visible.contains(&(ideal[i] + error)))
            && (ideal[i] - samples[i] + 2).rem_euclid(256) <= 4
    };
    subject.calling.signature.delivery == Delivery::Stored
        && peak(&errors) > 2
        && (0..64).all(|i| errors[i].abs() <= 2 || is_cut(i))
}

pub fn peak(errors: &WideBlock) -> i32 {
    errors.iter().fold(0, |peak, error| peak.max(error.abs()))
}

/// A block that shows why `statistic` is too high, with its index in the run.
pub fn inaccurate_block(
    subject: &Subject,
    run: &Run,
    statistics: &Statistics,
    statistic: Statistic,
    peak_limit: Option<f64>,
) -> Option<(u64, Example)> {
    // No one block breaks a mean, so show one that adds to it at the worst position.
    let map = statistics.map(statistic);
    let worst = (0..64).rev().max_by(|&a, &b| map[a].abs().total_cmp(&map[b].abs()))?;
    let fails = |coefficients: &WideBlock, samples: &WideBlock| {
        let errors = errors(subject, coefficients, samples);
        match statistic {
            Statistic::Pae => Some(f64::from(peak(&errors))) > peak_limit,
            Statistic::Ame | Statistic::Ome => f64::from(errors[worst]) * map[worst] > 0.0,
            Statistic::Mse | Statistic::Omse => errors[worst] != 0,
        }
    };
    let index = match statistic {
        Statistic::Pae => statistics.worst_block()?,
        _ => {
            find_in(subject, run, |index, coefficients, samples| {
                index >= MOST_SEARCHED || fails(coefficients, samples)
            })?
            .0
        }
    };
    against_ideal(subject, run, statistics, index, fails)
}

fn against_ideal(
    subject: &Subject,
    run: &Run,
    statistics: &Statistics,
    index: u64,
    fails: impl Fn(&WideBlock, &WideBlock) -> bool,
) -> Option<(u64, Example)> {
    let worst = statistics.figure(Statistic::Pae) as i32;
    reduced(subject, run, index, fails, |coefficients, samples| {
        Example::against_ideal(subject, coefficients, Some(samples)).beside(worst)
    })
}

fn inexact_block(
    subject: &Subject,
    run: &Run,
    variant: Variant,
    index: u64,
) -> Option<(u64, Example)> {
    let visible = subject.visibility.visible.clone();
    let expected = |coefficients: &WideBlock| clip(&variant.idct(coefficients), &visible);
    let fails = |coefficients: &WideBlock, samples: &WideBlock| *samples != expected(coefficients);
    let mut worst = 0;
    let _ = subject.stream(run, &mut |first, blocks, outputs| {
        for (block, samples) in blocks.iter().zip(outputs) {
            let differences =
                expected(block).into_iter().zip(samples).map(|(a, b)| a.saturating_sub(*b));
            worst =
                differences.fold(worst, |worst, difference| worst.max(difference.saturating_abs()));
        }
        if first < MOST_SEARCHED { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    reduced(subject, run, index, fails, |coefficients, samples| {
        Example::new(subject, coefficients, &expected(coefficients), Some(samples), false)
            .beside(worst)
    })
}

/// Block `index` made as small as still `fails`; or as it was in the run, if it only fails there.
fn reduced(
    subject: &Subject,
    run: &Run,
    index: u64,
    fails: impl Fn(&WideBlock, &WideBlock) -> bool,
    example: impl Fn(&WideBlock, &WideBlock) -> Example,
) -> Option<(u64, Example)> {
    if let Some((coefficients, samples)) = reduce::wrong_samples(subject, &run.block(index), &fails)
    {
        return Some((index, example(&coefficients, &samples)));
    }
    let (_, coefficients, samples) = find_in(subject, run, |other, _, _| other == index)?;
    fails(&coefficients, &samples)
        .then(|| (index, Example { replay: None, ..example(&coefficients, &samples) }))
}

fn fatal_block(subject: &Subject, run: &Run, fault: &KernelFault) -> Option<(u64, Example)> {
    // Where a filter failed is not known exactly.
    subject.native()?;
    let block = run.block(fault.block);
    if fault.kind == FaultKind::Hang {
        // Each further attempt would cost the whole timeout.
        return Some((
            fault.block,
            Example { replay: None, ..Example::against_ideal(subject, &block, None) },
        ));
    }
    let first_fatal = |blocks: &[WideBlock]| match subject.transform(blocks) {
        Err(CallFailure::Kernel(again)) if again.kind == fault.kind => Some(again.block as usize),
        _ => None,
    };
    let smallest = reduce::smallest(subject, &block, first_fatal);
    let mut example = Example::against_ideal(subject, &smallest.unwrap_or(block), None);
    example.replay = example.replay.filter(|_| smallest.is_some());
    Some((fault.block, example))
}

/// The first block of `source` that `is_wanted`, as (index, coefficients, samples).
pub fn find_in(
    subject: &Subject,
    source: &dyn Source,
    is_wanted: impl Fn(u64, &WideBlock, &WideBlock) -> bool,
) -> Option<(u64, WideBlock, WideBlock)> {
    let mut found = None;
    let _ = subject.stream(source, &mut |first, coefficients, samples| {
        let mut blocks = (first..).zip(coefficients.iter()).zip(samples);
        found = blocks
            .find(|((index, input), output)| is_wanted(*index, input, output))
            .map(|((index, input), output)| (index, *input, *output));
        if found.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    found
}
