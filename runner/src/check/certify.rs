//! Takes one target through a profile, and writes down what happened.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use anyhow::Result;
use idct_core::conformance::{BitDepth, Finding, Judge, Profile, Run, View};

use crate::check::diagnosis;
use crate::check::report::{TargetReport, TestReport, Verdict};
use crate::check::warnings::{self, Effort};
use crate::formats::profiles;
use crate::subject::target::Target;
use crate::subject::{Stop, Subject};
use crate::sys::parallel::Jobs;
use crate::sys::progress;

/// One target, and what to hold it to.
pub struct Plan<'a> {
    pub target: &'a Target,
    pub profile: Profile,
    pub depth: BitDepth,
    pub runs: Vec<Run>,
    /// The options that repeat the check, besides the target's own.
    pub options: Vec<String>,
}

pub struct Settings {
    pub jobs: Jobs,
    pub effort: Effort,
    pub quiet: bool,
}

pub fn certify(plan: &Plan, settings: &Settings) -> TargetReport {
    let profile = &plan.profile;
    let mut report = TargetReport {
        name: plan.target.name.clone(),
        sha256: None,
        profile: profile.name().into(),
        profile_revision: profile.revision(),
        profile_builtin: profiles::is_builtin(profile),
        bit_depth: plan.depth.bits(),
        verdict: Verdict::Error,
        error: None,
        parts: Vec::new(),
        reconstructed: profile.reconstructed().to_vec(),
        identity: None,
        unseen: None,
        notices: Vec::new(),
        output_sha256: None,
        same_as: Vec::new(),
        headroom: None,
        baseline: None,
        repeat: plan.target.command("check", &plan.options),
        tests: plan.runs.iter().map(|run| TestReport::skipped(run, View::Full)).collect(),
        failure: None,
        warnings: Vec::new(),
        unchecked: Vec::new(),
        output: String::new(),
    };
    match Subject::prepare(plan.target.clone(), plan.depth)
        .and_then(|subject| examine(&subject, plan, settings, &mut report))
    {
        Ok(()) => report.verdict = Verdict::of_all(report.tests.iter().map(|test| test.verdict)),
        Err(error) => report.error = Some(format!("{error:#}")),
    }
    for test in &report.tests {
        if !report.parts.iter().any(|(part, _)| *part == test.part) {
            let of_part = report.tests.iter().filter(|other| other.part == test.part);
            report
                .parts
                .push((test.part.clone(), Verdict::of_all(of_part.map(|test| test.verdict))));
        }
    }
    report
}

fn examine(
    subject: &Subject,
    plan: &Plan,
    settings: &Settings,
    report: &mut TargetReport,
) -> Result<()> {
    let view = subject.view();
    report.sha256 = subject.identity.sha256();
    report.identity = Some(subject.identity.clone());
    report.repeat = subject.target.command("check", &plan.options);
    report.unseen = unseen(view);

    let mut tests: Vec<_> = plan.runs.iter().map(|run| TestReport::skipped(run, view)).collect();
    let mut findings = Vec::new();
    // What follows a fault may or may not have run, so it never counts.
    for (test, result) in tests.iter_mut().zip(run_all(subject, &plan.runs, settings)) {
        match result {
            Ok(Some((finding, output))) => {
                test.record(&finding, view);
                findings.push(finding);
                if report.output.is_empty() {
                    report.output = output;
                }
            }
            Ok(None) => break,
            Err(Stop::Fault(fault)) => {
                report.output.clone_from(&fault.output);
                test.record_fault(fault);
                break;
            }
            Err(Stop::Error(error)) => return Err(error),
        }
    }
    let first_failure = tests.iter().position(|test| test.verdict == Verdict::Fail);
    report.failure = first_failure.map(|index| {
        diagnosis::explain(subject, index, &plan.runs[index], &tests[index], findings.get(index))
    });
    let has_fault = tests.iter().any(|test| test.fault.is_some());
    (report.warnings, report.unchecked) =
        warnings::run(subject, has_fault, settings.effort, settings.jobs);
    report.tests = tests;
    Ok(())
}

/// Each run's finding and what the subject printed, or `None` if an earlier run has stopped.
fn run_all(
    subject: &Subject,
    runs: &[Run],
    settings: &Settings,
) -> Vec<Result<Option<(Finding, String)>, Stop>> {
    let bar =
        progress::bar(&subject.target.name, runs.iter().map(Run::blocks).sum(), settings.quiet);
    let first_stopped = AtomicUsize::new(usize::MAX);
    settings.jobs.map(runs, |index, run| {
        let is_wanted = || index < first_stopped.load(Relaxed);
        if !is_wanted() {
            return Ok(None);
        }
        let mut judge = Judge::new(run, subject.view());
        let streamed = subject.stream(run, |_, coefficients, samples| {
            judge.add(coefficients, samples);
            bar.inc(samples.len() as u64);
            if is_wanted() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        let output = streamed.inspect_err(|_| _ = first_stopped.fetch_min(index, Relaxed))?;
        Ok(output.map(|output| (judge.finish(), output)))
    })
}

fn unseen(view: View) -> Option<&'static str> {
    match view {
        View::Add => Some(
            "Adding to pixels cannot tell -256 from -255, so both sides were clipped to -255..255.",
        ),
        View::Put => Some(
            "Stored pixels show only 0..255, so negative samples were not seen and only the peak error was \
             judged. This cannot show conformance; test the add or in-place form for that.",
        ),
        _ => None,
    }
}
