//! Explains a failed test: where the errors lie, the smallest block that shows them, and why.

mod causes;
mod experiment;
mod frequency;
mod miscall;
pub mod reduce;

use idct_core::WideBlock;
use idct_core::conformance::{Finding, QuantisedError, Run, Statistic, Statistics, Variant};

use super::report::{Example, Failure, TestReport, Verdict};
use super::scan::Response;
use crate::subject::{Answer, CallFailure, FaultKind, KernelFault, Source, Subject, clip};
use causes::Excess;
pub use miscall::check_output_size;
use reduce::{Fails, find_in};

/// How far into a run we look for a block that shows a bias.
const MOST_SEARCHED: u64 = 100_000;

/// An example, and the index in its run of the block that it comes from.
type Shown = Option<(u64, Example)>;

pub fn first_failure(subject: &Subject, runs: &[Run], tests: &[TestReport]) -> Option<Failure> {
    let index = tests.iter().position(|test| test.verdict == Verdict::Fail)?;
    let (run, test) = (&runs[index], &tests[index]);
    // A diagnosis tries calls that may be wrong, so what happens there is no finding.
    let subject = &subject.held_to(run.held_to()).with_own_journal();
    let mut failure = Failure { test: index, ..Failure::default() };
    let mut show = |statistics: &Statistics, statistic: Statistic| {
        failure.statistic = Some(statistic.name());
        failure.map = Some(statistics.map(statistic).to_vec());
        failure.causes = causes::find(subject, run, (statistics, statistic)).unwrap_or_default();
    };
    let finding = test.completed.as_ref().map(|(finding, _)| finding).filter(|it| !it.passed());
    let shown = match (finding, &test.fault, &test.flaw) {
        (Some(Finding::Accuracy(statistics, limits)), ..) => {
            let statistic = statistics.exceeded(limits)[0];
            show(statistics, statistic);
            inaccurate_block(subject, run, (statistics, statistic), limits.get(Statistic::Pae))
        }
        (Some(Finding::Jpeg(statistics, error)), ..) => {
            show(statistics, Statistic::Pae);
            let error_of = |it: &Response| {
                QuantisedError::of_block(&subject.reference, it.coefficients, it.samples)
            };
            let fails = |it: &Response| error_of(it) > QuantisedError::LIMIT;
            error.worst_block.and_then(|it| against_ideal(subject, run, statistics, it, &fails))
        }
        (Some(Finding::Exactness(exactness)), ..) => {
            let (variant, block) = exactness.closest();
            block.and_then(|block| inexact_block(subject, run, variant, block))
        }
        (_, Some(fault), _) => fatal_block(subject, run, fault).inspect(|(_, example)| {
            failure.causes = miscall::of_fault(subject, fault, example);
        }),
        (_, _, Some(flaw)) => find_in(subject, run, &|it| it.index == flaw.block)
            .map(|(index, (input, output))| (index, Example::of(subject, &input, Some(&output)))),
        _ => None,
    };
    (failure.block, failure.example) = shown.unzip();
    Some(failure)
}

/// A block that shows why a statistic is too high. `limit` is that of the peak error.
pub fn inaccurate_block(subject: &Subject, run: &Run, excess: Excess, limit: Option<f64>) -> Shown {
    let (statistics, statistic) = excess;
    // No one block breaks a mean, so show one that adds to it at the worst position.
    let map = statistics.map(statistic);
    let worst = (0..64).rev().max_by(|&a, &b| map[a].abs().total_cmp(&map[b].abs()))?;
    let fails = |it: &Response| match statistic {
        Statistic::Pae => Some(f64::from(it.peak)) > limit,
        Statistic::Ame | Statistic::Ome => f64::from(it.errors[worst]) * map[worst] > 0.0,
        Statistic::Mse | Statistic::Omse => it.errors[worst] != 0,
    };
    let index = match statistic {
        Statistic::Pae => statistics.worst_block()?,
        _ => find_in(subject, run, &|it| it.index >= MOST_SEARCHED || fails(it))?.0,
    };
    against_ideal(subject, run, statistics, index, &fails)
}

fn against_ideal(subject: &Subject, run: &Run, all: &Statistics, at: u64, fails: Fails) -> Shown {
    let ((input, output), fails_alone) = reduced(subject, run, at, fails)?;
    let example = Example::of(subject, &input, Some(&output)).replayed_if(fails_alone);
    Some((at, example.beside(all.figure(Statistic::Pae) as i32)))
}

fn inexact_block(subject: &Subject, run: &Run, variant: Variant, index: u64) -> Shown {
    let expected = |input: &WideBlock| clip(&variant.idct(input), &subject.visibility.visible);
    let mut worst = 0;
    let _ = subject.stream(run, &mut |first, inputs, outputs| {
        let pairs = inputs.iter().flat_map(expected).zip(outputs.as_flattened());
        worst = pairs.fold(worst, |worst, (a, b)| worst.max(a.saturating_sub(*b).saturating_abs()));
        first < MOST_SEARCHED
    });
    let fails = |it: &Response| *it.samples != expected(it.coefficients);
    let ((input, output), fails_alone) = reduced(subject, run, index, &fails)?;
    let example = Example::new(subject, &input, &expected(&input), Some(&output), false);
    Some((index, example.beside(worst).replayed_if(fails_alone)))
}

/// Block `index` made as small as still `fails`, and true; or as it was, if it fails only in the run.
fn reduced(subject: &Subject, run: &Run, index: u64, fails: Fails) -> Option<(Answer, bool)> {
    if let Some(answer) = reduce::wrong_answer(subject, &run.block(index), fails) {
        return Some((answer, true));
    }
    let (_, answer) = find_in(subject, run, &|it| it.index == index)?;
    fails(&Response::new(subject, &answer.0, &answer.1)).then_some((answer, false))
}

fn fatal_block(subject: &Subject, run: &Run, fault: &KernelFault) -> Shown {
    // Where a filter failed is not known exactly.
    let block = subject.plugin().map(|_| run.block(fault.block))?;
    let first_fatal = |blocks: &[WideBlock]| match subject.transform(blocks) {
        Err(CallFailure::Kernel(again)) if again.kind == fault.kind => Some(again.block as usize),
        _ => None,
    };
    // After a hang, each further attempt would cost the whole timeout.
    let smallest =
        (fault.kind != FaultKind::Hang).then(|| reduce::smallest(subject, &block, first_fatal));
    let example = Example::of(subject, &smallest.flatten().unwrap_or(block), None);
    Some((fault.block, example.replayed_if(smallest.flatten().is_some())))
}
