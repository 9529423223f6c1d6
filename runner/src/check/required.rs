//! The required tests: each run of a profile through a fresh instance.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use anyhow::Result;
use idct_core::conformance::{Finding, Judge, Run, Statistic};

use super::fingerprint::{Likeness, OutputDigest};
use super::options::CheckOptions;
use super::report::TestReport;
use crate::subject::{CallFailure, KernelFault, Subject, WrongPixels};
use crate::sys::progress;

/// So few stay in the nearest cache from one pass over them to the next.
const CACHED_BLOCKS: usize = 64;

pub struct Completed {
    pub finding: Finding,
    pub flaw: Option<WrongPixels>,
    pub digest: [u8; 32],
    pub same_as: Vec<&'static str>,
}

/// The runs up to the first that ended in a fault, and that fault.
pub struct Results {
    pub completed: Vec<Completed>,
    pub fault: Option<KernelFault>,
}

impl Results {
    pub fn tests(&self, subject: &Subject, runs: &[Run]) -> Vec<TestReport> {
        let test = |(index, run): (usize, &Run)| {
            let view = subject.held_to(run.held_to()).visibility.view;
            let mut test = TestReport::skipped(run, view);
            match (self.completed.get(index), &self.fault) {
                (Some(done), _) => test.record(&done.finding, done.flaw.clone(), view),
                (None, Some(fault)) if index == self.completed.len() => {
                    test.record_fault(fault.clone())
                }
                _ => {}
            }
            test
        };
        runs.iter().enumerate().map(test).collect()
    }

    /// The digest of the output in the first `count` runs, if those were completed.
    pub fn digest(&self, count: usize) -> Option<String> {
        Some(OutputDigest::of_runs(self.completed.get(..count)?.iter().map(|run| run.digest)))
    }
}

pub fn run_all(subject: &Subject, runs: &[Run], options: &CheckOptions) -> Result<Results> {
    let bar =
        progress::bar(&subject.target.name, runs.iter().map(Run::blocks).sum(), options.quiet);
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
    let mut results = Results { completed: Vec::new(), fault: None };
    // What follows a fault may or may not have run, so it never counts.
    for (outcome, copy) in outcomes {
        subject.journal().append_output(&copy.journal());
        match outcome {
            Ok(completed) => results.completed.extend(completed),
            Err(CallFailure::Kernel(fault)) => {
                return Ok(Results { fault: Some(fault), ..results });
            }
            Err(CallFailure::Runner(error)) => return Err(error),
        }
    }
    Ok(results)
}

/// `is_wanted` is told of each batch's size. Returns `None` once it says no.
fn run_one(
    subject: &Subject,
    run: &Run,
    is_wanted: impl Fn(u64) -> bool,
) -> Result<Option<Completed>, CallFailure> {
    if !is_wanted(0) {
        return Ok(None);
    }
    let mut judge = Judge::seeing(run, subject.visibility.view, subject.visibility.visible.clone());
    let (mut digest, mut likeness) = (OutputDigest::default(), Likeness::new(subject));
    let completion = subject.stream(run, &mut |_, blocks, samples| {
        for (blocks, samples) in blocks.chunks_mut(CACHED_BLOCKS).zip(samples.chunks(CACHED_BLOCKS))
        {
            likeness.add(blocks, samples);
            // This leaves the expected samples in `blocks`, or for Annex W the coefficients.
            judge.add(blocks, samples);
            digest.add(blocks, samples);
        }
        if is_wanted(samples.len() as u64) {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    })?;
    Ok(completion.map(|completion| Completed {
        finding: judge.finish(),
        same_as: likeness.names(&completion),
        flaw: completion.flaw,
        digest: completion.unrounded.unwrap_or(digest.finish()),
    }))
}
