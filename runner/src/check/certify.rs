//! Takes one target through a profile, and writes down what happened.

use anyhow::{Result, bail};
use idct_core::conformance::{Kind, Role, Run, View};

use super::fingerprint::OutputDigest;
use super::plan::{Plan, Terms};
use super::report::{TargetReport, TestReport, Verdict};
use super::required::{self, Results};
use super::warnings::{self, Effort};
use super::{diagnosis, families};
use crate::formats::profiles;
use crate::subject::Subject;
use crate::sys::parallel::Jobs;

const T83_NOTICE: &str = "This is T.83's rule on generated data, and the rule is known to us second-hand; compliance itself needs the ITU's streams. The rule is lenient, so read the figures and the warnings too.";

const RESIDUAL_NOTICE: &str = "No standard that we know of sets the accuracy of a video encoder's forward DCT, so this rule is our own.";

const NO_FILE_NOTICE: &str =
    "The command names no local file in plain words, so nothing here identifies its code.";

pub struct Settings {
    pub jobs: Jobs,
    pub effort: Effort,
    /// Whether a baseline is read or saved, which needs the families at any effort.
    pub has_baseline: bool,
    pub quiet: bool,
}

/// Returns the subject too, if it could be examined. `options` repeat the check, besides the
/// target's own.
pub fn certify(
    plan: &Plan,
    terms: &Terms,
    options: &[String],
    settings: &Settings,
) -> (TargetReport, Option<Subject>) {
    let mut report = blank_report(plan, options);
    let examined = Subject::prepare(plan.target.clone(), terms.depth.or(plan.stored_depth))
        .and_then(|subject| {
            // The signature that was found may call for another profile.
            let found =
                subject.found.is_some().then(|| Plan::new(&subject.target, terms)).transpose()?;
            let plan = found.as_ref().unwrap_or(plan);
            report = blank_report(plan, options);
            report.repeat = subject.target.command("check", options);
            report.notices.extend(
                subject.found.iter().map(|found| format!("--signature auto found {found}")),
            );
            examine(&subject, &plan.runs, settings, &mut report)
        });
    match &examined {
        Ok(_) => report.verdict = Verdict::of_all(report.tests.iter().map(|test| test.verdict)),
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
    (report, examined.ok())
}

fn blank_report(plan: &Plan, options: &[String]) -> TargetReport {
    let (profile, is_builtin) = (&plan.profile, profiles::is_builtin(&plan.profile));
    // In a built-in profile the defaults are the standard's limits.
    let mut notices = if is_builtin { Vec::new() } else { profile.defaults_taken() };
    let is_t83 = |run: &Run| matches!(run.kind(), Kind::Jpeg { .. });
    notices.extend(plan.runs.iter().any(is_t83).then(|| T83_NOTICE.into()));
    let is_residual = |run: &Run| matches!(run.kind(), Kind::Residual(_));
    notices.extend(plan.runs.iter().any(is_residual).then(|| RESIDUAL_NOTICE.into()));
    TargetReport {
        name: plan.target.name.clone(),
        sha256: None,
        profile: profile.name().into(),
        profile_revision: profile.revision(),
        profile_builtin: is_builtin,
        bit_depth: plan.depth.bits(),
        verdict: Verdict::Error,
        error: None,
        parts: Vec::new(),
        reconstructed: profile.reconstructed().to_vec(),
        identity: None,
        unseen: None,
        notices,
        output_sha256: None,
        families: Vec::new(),
        same_as: Vec::new(),
        headroom: None,
        baseline: None,
        repeat: plan.target.command("check", options),
        tests: plan.runs.iter().map(|run| TestReport::skipped(run, View::Full)).collect(),
        failure: None,
        warnings: Vec::new(),
        unchecked: Vec::new(),
        breakdown: None,
        output: String::new(),
    }
}

fn examine(
    subject: &Subject,
    runs: &[Run],
    settings: &Settings,
    report: &mut TargetReport,
) -> Result<Subject> {
    report.sha256 = subject.identity.sha256();
    report.identity = Some(subject.identity.clone());
    let is_unidentified = subject.identity.files.is_empty();
    report.notices.extend(is_unidentified.then(|| NO_FILE_NOTICE.into()));
    let doubt = subject.identity.statement_warning.iter();
    report.notices.extend(doubt.map(|doubt| format!("The compiler warns about --call: {doubt}.")));
    let (subject, results) = run_required(subject, runs, settings, &mut report.notices)?;
    let Results { completed, fault } = results;
    let has_failed = fault.is_some() || completed.iter().any(|run| !run.finding.passed());
    if let Some([width, height]) = has_failed.then(|| diagnosis::scaled_size(&subject)).flatten() {
        bail!("its output is {width}x{height} pixels, not 8x8; scaled IDCTs are not supported");
    }

    let views = runs.iter().map(|run| subject.held_to(run.held_to()));
    let (mut tests, mut caveats) = (Vec::new(), Vec::new());
    for (index, (run, seen)) in runs.iter().zip(views).enumerate() {
        let mut test = TestReport::skipped(run, seen.visibility.view);
        match (completed.get(index), &fault) {
            (Some(done), _) => test.record(&done.finding, done.flaw.clone(), seen.visibility.view),
            (None, Some(fault)) if index == completed.len() => test.record_fault(fault.clone()),
            _ => {}
        }
        tests.push(test);
        caveats.extend(
            seen.visibility.caveat(&seen.reference).filter(|caveat| !caveats.contains(caveat)),
        );
    }
    report.unseen = (!caveats.is_empty()).then(|| caveats.join(" "));
    if fault.is_none() {
        report.output_sha256 = Some(OutputDigest::of_runs(completed.iter().map(|run| run.digest)));
        report.same_as = completed[0].same_as.clone();
        report.same_as.retain(|name| completed.iter().all(|run| run.same_as.contains(name)));
    }

    let explaining = subject.apart();
    if fault.is_none() && subject.is_callable() {
        run_families(&explaining.unquantised(), runs, settings, report);
    }
    report.failure = tests.iter().position(|test| test.verdict == Verdict::Fail).map(|index| {
        let (run, finding) = (&runs[index], completed.get(index).map(|run| &run.finding));
        diagnosis::explain(&explaining.held_to(run.held_to()), index, run, &tests[index], finding)
    });
    let searched = warnings::run(&subject, &explaining, runs, &tests, &report.families, settings);
    report.breakdown = report.breakdown.take().or(searched.breakdown);
    (report.warnings, report.unchecked) = (searched.warnings, searched.unchecked);
    (report.headroom, report.tests) = (searched.headroom, tests);
    report.output = subject.journal().output();
    Ok(subject)
}

/// They are run with the warnings, for a baseline, and to confirm `same_as`.
fn run_families(subject: &Subject, runs: &[Run], settings: &Settings, report: &mut TargetReport) {
    if settings.effort.is_brief(runs) && !settings.has_baseline {
        return families::sample(subject, &mut report.same_as);
    }
    if settings.effort == Effort::Off && !settings.has_baseline && report.same_as.is_empty() {
        return;
    }
    match families::run_all(subject, &mut report.same_as, settings) {
        Ok(families) => {
            let faulty = families.iter().filter(|family| family.fault.is_some());
            report.notices.extend(faulty.map(|family| {
                let title = family.title;
                format!(
                    "It gives no repeatable output for {title}, so no baseline can cover those."
                )
            }));
            report.families = families;
        }
        Err(error) => {
            let cause = format!("{error:#}").lines().next().unwrap_or_default().to_string();
            report.notices.push(format!("The families of blocks could not be run: {cause}."));
            (report.same_as, report.breakdown) = (Vec::new(), Some(cause));
        }
    }
}

/// Returns the subject as it was seen in the end. Windows use blocks that the standard never asks
/// for, so whatever goes wrong with them is not held against it.
fn run_required(
    subject: &Subject,
    runs: &[Run],
    settings: &Settings,
    notices: &mut Vec<String>,
) -> Result<(Subject, Results)> {
    let reference =
        runs.iter().map(Run::held_to).find(|reference| reference.role == Role::VideoInverse);
    let subject = subject.held_to(reference.unwrap_or(runs[0].held_to())).apart();
    let results = required::run_all(&subject, runs, settings)?;
    let flaws = runs.iter().zip(&results.completed).filter_map(|(run, done)| {
        Some(format!(
            "in block {} of {run}, {}",
            done.flaw.as_ref()?.block,
            done.flaw.as_ref()?.message
        ))
    });
    let fault = results.fault.iter().map(|fault| format!("it {}", fault.ending));
    match (subject.without_dc_shifts(), flaws.chain(fault).next()) {
        (Some(narrowed), Some(reason)) => {
            notices.push(format!(
                "The rest of its range could not be seen through windows: {reason}."
            ));
            let results = required::run_all(&narrowed, runs, settings)?;
            Ok((narrowed, results))
        }
        _ => Ok((subject, results)),
    }
}
