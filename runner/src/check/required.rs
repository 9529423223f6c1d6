//! The required tests: each run of a profile through a fresh instance.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use anyhow::Result;
use idct_core::conformance::{Judge, Run, Statistic};

use super::fingerprint::{Likeness, OutputDigest};
use super::options::CheckOptions;
use super::report::{TestReport, Verdict};
use crate::subject::{CallResult, Subject};
use crate::sys::terminal::progress_bar;

/// So few stay in the nearest cache from one pass over them to the next.
const CACHED_BLOCKS: usize = 64;

/// The built-ins that are bit-exact with a subject.
pub type SameAs = Vec<&'static str>;

/// A test for each run. Those that follow a fault are skipped.
pub fn run_all(
    subject: &Subject,
    runs: &[Run],
    options: &CheckOptions,
) -> Result<(Vec<TestReport>, SameAs)> {
    let blocks = runs.iter().map(Run::blocks).sum();
    let bar = progress_bar(&subject.target.name, blocks, options.quiet);
    let first_stopped = AtomicUsize::new(usize::MAX);
    let outcomes = options.jobs.map(runs, |index, run| {
        let mut subject = subject.held_to(run.held_to()).with_own_journal();
        subject.peak_limit = run.limits().get(Statistic::Pae).unwrap_or(subject.peak_limit);
        let outcome = run_one(&subject, run, |blocks| {
            bar.inc(blocks);
            index < first_stopped.load(Relaxed)
        });
        (outcome.inspect_err(|_| _ = first_stopped.fetch_min(index, Relaxed)), subject)
    });
    let skipped =
        |run: &Run| TestReport::skipped(run, subject.held_to(run.held_to()).visibility.view);
    let mut tests = Vec::from_iter(runs.iter().map(skipped));
    let mut same_as = None::<SameAs>;
    for (test, (outcome, copy)) in tests.iter_mut().zip(outcomes) {
        subject.journal().append_output(&copy.journal());
        match outcome {
            Ok((completed, names)) => {
                *test = completed;
                same_as.get_or_insert(names.clone()).retain(|name| names.contains(name));
            }
            // What follows may or may not have run, so it never counts.
            Err(failure) => {
                test.verdict = Verdict::Fail;
                test.fault = Some(failure.into_fault()?);
                return Ok((tests, Vec::new()));
            }
        }
    }
    Ok((tests, same_as.unwrap_or_default()))
}

/// `is_wanted` is told of each batch's size. The test is skipped once it says no.
fn run_one(
    subject: &Subject,
    run: &Run,
    is_wanted: impl Fn(u64) -> bool,
) -> CallResult<(TestReport, SameAs)> {
    let view = subject.visibility.view;
    let mut digest = OutputDigest::default();
    let mut judge = Judge::seeing(run, view, subject.visibility.visible.clone());
    let mut test = TestReport::skipped(run, view);
    let mut likeness = Likeness::new(subject, None);
    let visit = &mut |_, blocks: &mut [_], samples: &[_]| {
        let pieces = blocks.chunks_mut(CACHED_BLOCKS).zip(samples.chunks(CACHED_BLOCKS));
        for (blocks, samples) in pieces {
            likeness.add(blocks, samples);
            // This leaves the expected samples in `blocks`, or for Annex W the coefficients.
            judge.add(blocks, samples);
            digest.add(blocks, samples);
        }
        is_wanted(samples.len() as u64)
    };
    let Some(end) = is_wanted(0).then(|| subject.stream(run, visit)).transpose()?.flatten() else {
        return Ok((test, Vec::new()));
    };
    test.flaw.clone_from(&end.flaw);
    test.record(judge.finish(), end.unrounded.unwrap_or(digest.finish()), view);
    Ok((test, likeness.names(&end)))
}

/// The digest of the output in these tests, if they were all completed.
pub fn digest(tests: &[TestReport]) -> Option<String> {
    let digests = tests.iter().map(|test| Some(test.completed.as_ref()?.1));
    digests.collect::<Option<Vec<_>>>().map(OutputDigest::of_runs)
}
