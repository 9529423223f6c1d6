//! Takes one target through a profile, and writes down what happened.

use anyhow::Result;
use idct_core::WideBlock;
use idct_core::conformance::{Kind, Role, Run, Scaled, View};

use super::cpus::{Cpu, Cpus};
use super::families::{self, Findings};
use super::options::{Check, CheckOptions};
use super::plan::Plan;
use super::report::{FamilyFault, TargetReport, TestReport, Unchecked, Verdict};
use super::required;
use super::{diagnosis, levels, warnings};
use crate::formats::profiles;
use crate::subject::Subject;

const T83_NOTICE: &str = "This is T.83's rule on generated data, and the rule is known to us second-hand; compliance itself needs the ITU's streams. The rule is lenient, so read the figures and the warnings too.";

const RESIDUAL_NOTICE: &str = "No standard that we know of sets the accuracy of a video encoder's forward DCT, so this rule is our own.";

const NO_FILE_NOTICE: &str =
    "The command names no local file in plain words, so nothing here identifies its code.";

/// Returns the subject too, if it could be examined. `repeating` are the options that repeat the
/// check, besides the target's own. `has_stored_cpus` says that its baseline holds CPU levels.
pub fn certify(
    plan: &Plan,
    options: &CheckOptions,
    repeating: &[String],
    has_stored_cpus: bool,
) -> (TargetReport, Option<Subject>) {
    let mut report = blank_report(plan, repeating);
    let mut attempt = || {
        let subject = Subject::prepare(plan.target.clone(), options.depth.or(plan.stored_depth))?;
        // The signature that was found may call for another profile.
        let found = subject.found.as_ref().map(|_| Plan::new(&subject.target, options));
        let plan = &found.unwrap_or(Ok(plan.clone()))?.for_scaled(subject.reference.scaled)?;
        report = blank_report(plan, repeating);
        report.repeat = subject.target.command("check", repeating);
        let found = subject.found.as_ref().map(|it| format!("--signature auto found {it}"));
        report.notices.extend(found);
        let cpus = Cpus::of(&subject, options.cpus, has_stored_cpus)?;
        examine(&subject, cpus, &mut Check { options, runs: &plan.runs, report: &mut report })
    };
    let examined = attempt();
    report.error = examined.as_ref().err().map(|error| format!("{error:#}"));
    let levels = report.cpus.iter().map(|cpu| cpu.verdict).filter(|it| *it == Verdict::Fail);
    let error = report.error.as_ref().map(|_| Verdict::Error);
    report.verdict =
        Verdict::of_all(report.tests.iter().map(|it| it.verdict).chain(levels).chain(error));
    for part in report.tests.iter().map(|test| &test.part) {
        if report.parts.iter().all(|(known, _)| known != part) {
            let verdict = Verdict::of_all(report.tests_of(part).map(|test| test.verdict));
            report.parts.push((part.clone(), verdict));
        }
    }
    (report, examined.ok())
}

fn blank_report(plan: &Plan, options: &[String]) -> TargetReport {
    let (profile, is_builtin) = (&plan.profile, profiles::is_builtin(&plan.profile));
    // In a built-in profile the defaults are the standard's limits.
    let mut notices = if is_builtin { Vec::new() } else { profile.defaults_taken() };
    let is_t83 = |run: &Run| matches!(run.kind(), Kind::Jpeg { .. });
    let scaled = plan.runs[0].held_to().scaled;
    notices.extend(scaled.map(|scaled| {
        let (size, name) = (scaled.size, scaled.name());
        format!("No standard covers a scaled IDCT, so this rule is our own: a peak error of 1 against the {name} definition at {size}x{size}. Each sample is shown repeated over its square.")
    }));
    notices.extend((scaled.is_none() && plan.runs.iter().any(is_t83)).then(|| T83_NOTICE.into()));
    let is_residual = |run: &Run| matches!(run.kind(), Kind::Residual(_));
    notices.extend(plan.runs.iter().any(is_residual).then(|| RESIDUAL_NOTICE.into()));
    TargetReport {
        profile: profile.name().into(),
        profile_revision: profile.revision(),
        profile_builtin: is_builtin,
        bit_depth: plan.depth.bits(),
        reconstructed: if scaled.is_some() { Vec::new() } else { profile.reconstructed().to_vec() },
        definition: scaled.map(Scaled::name),
        notices,
        repeat: plan.target.command("check", options),
        tests: plan.runs.iter().map(|run| TestReport::skipped(run, View::Full)).collect(),
        ..TargetReport::default()
    }
}

fn examine(subject: &Subject, mut cpus: Cpus, check: &mut Check) -> Result<Subject> {
    let identity = &subject.identity;
    let report = &mut *check.report;
    report.sha256 = identity.sha256();
    report.identity = Some(identity.clone());
    report.notices.extend(identity.files.is_empty().then(|| NO_FILE_NOTICE.into()));
    let warning = identity.statement_warning.iter();
    report.notices.extend(warning.map(|it| format!("The compiler warns about --call: {it}.")));
    // The whole check runs on the newest CPU.
    let cpu = cpus.list.pop().expect("there is one at least");
    let subject = run_required(&cpu.runs(subject), check)?;

    let is_complete = check.report.output_sha256.is_some();
    let suspects = is_complete.then(|| run_families(&subject.unquantised(), check));
    check.report.failure = diagnosis::first_failure(&subject, check.runs, &check.report.tests);
    warnings::search(&subject, &suspects.unwrap_or_default(), check);
    check.report.unchecked.extend(cpus.gap.map(|it| Unchecked::indispensable(levels::WARNING, it)));
    if is_complete && (cpu != Cpu::Host || !cpus.list.is_empty()) {
        let checked = levels::repeat(&subject, cpu, &cpus.list, check);
        checked.unwrap_or_else(|error| subject.journal().note_runner_error(&error));
    }
    check.report.runner_error = subject.journal().runner_error.clone();
    check.report.output = subject.journal().output();
    Ok(subject)
}

/// Returns the subject as it was seen in the end.
fn run_required(subject: &Subject, Check { options, runs, report }: &mut Check) -> Result<Subject> {
    let video = runs.iter().map(Run::held_to).find(|it| it.role == Role::VideoInverse);
    let mut subject = subject.held_to(video.unwrap_or(runs[0].held_to())).with_own_journal();
    let (mut tests, mut same_as) = required::run_all(&subject, runs, options)?;
    let trouble = tests.iter().find_map(|TestReport { name, flaw, fault, .. }| {
        let flaw =
            flaw.as_ref().map(|it| format!("in block {} of {name}, {}", it.block, it.message));
        flaw.or(fault.as_ref().map(|fault| format!("it {}", fault.ending)))
    });
    // Shifts of DC use blocks that the standard never asks for, so they are not held against it.
    if let Some((narrowed, it)) = subject.without_dc_shifts().zip(trouble) {
        let notice = format!("The rest of its range could not be seen through windows: {it}.");
        report.notices.push(notice);
        (tests, same_as) = required::run_all(&narrowed, runs, options)?;
        subject = narrowed;
    }
    if tests.iter().any(|test| test.verdict == Verdict::Fail) {
        diagnosis::check_output_size(&subject)?;
    }
    let mut caveats = Vec::new();
    for seen in runs.iter().map(|run| subject.held_to(run.held_to())) {
        caveats.extend(seen.visibility.caveat(&seen.reference).filter(|it| !caveats.contains(it)));
    }
    report.unseen = (!caveats.is_empty()).then(|| caveats.join(" "));
    report.output_sha256 = required::digest(&tests);
    (report.tests, report.same_as) = (tests, same_as);
    Ok(subject)
}

/// They are run with the searches, for a baseline, and to confirm `same_as`. Returns the suspects.
fn run_families(subject: &Subject, Check { options, runs, report }: &mut Check) -> Vec<WideBlock> {
    if !subject.is_callable() || !options.needs_families(runs) && report.same_as.is_empty() {
        return Vec::new();
    } else if options.is_brief(runs) {
        families::sample(subject, &mut report.same_as);
        return Vec::new();
    }
    let findings = families::run_all(subject, &report.same_as, options, &[]);
    let findings = findings.inspect_err(|error| subject.journal().note_runner_error(error));
    let Findings { families, same_as, suspects } = findings.unwrap_or_default();
    for family in families.iter().filter(|family| family.sha256.is_none()) {
        let uncovered = |why| format!("It {why} {}, so no baseline can cover those.", family.title);
        if family.fault == Some(FamilyFault::Unrepeatable) {
            report.notices.push(uncovered("gives no repeatable output for"));
        } else if family.is_in_range {
            let reason = format!("it crashes too often on {} to get through them", family.title);
            report.unchecked.push(Unchecked::indispensable("crash", reason));
        } else {
            report.notices.push(uncovered("crashes too often on"));
        }
    }
    (report.families, report.same_as) = (families, same_as);
    suspects
}
