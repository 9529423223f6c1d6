//! Takes one target through a profile, and writes down what happened.

use anyhow::{Result, bail};
use idct_core::conformance::{Kind, Role, Run, Scaled, View};

use super::cpus::{Cpu, Cpus};
use super::families::{self, Findings};
use super::options::CheckOptions;
use super::plan::{self, Plan, Terms};
use super::report::{CpuReport, FamilyFault, TargetReport, TestReport, Unchecked, Verdict};
use super::required::{self, Results};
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
    terms: &Terms,
    repeating: &[String],
    options: &CheckOptions,
    has_stored_cpus: bool,
) -> (TargetReport, Option<Subject>) {
    let mut report = blank_report(plan, repeating);
    let examined = Subject::prepare(plan.target.clone(), terms.depth.or(plan.stored_depth))
        .and_then(|subject| {
            // The signature that was found may call for another profile.
            let found =
                subject.found.is_some().then(|| Plan::new(&subject.target, terms)).transpose()?;
            let plan = &found.unwrap_or(plan.clone()).for_scaled(subject.reference.scaled)?;
            report = blank_report(plan, repeating);
            report.repeat = subject.target.command("check", repeating);
            report.notices.extend(
                subject.found.iter().map(|found| format!("--signature auto found {found}")),
            );
            let cpus = Cpus::of(&subject, &options.cpus, has_stored_cpus)?;
            examine(&subject, &plan.runs, cpus, options, &mut report)
        });
    match &examined {
        Ok(_) => {
            let levels =
                report.cpus.iter().map(|cpu| cpu.verdict).filter(|it| *it == Verdict::Fail);
            report.verdict =
                Verdict::of_all(report.tests.iter().map(|it| it.verdict).chain(levels));
        }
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
    let scaled = plan.runs[0].held_to().scaled;
    notices.extend(scaled.map(|scaled| {
        let (size, name) = (scaled.size, scaled.name());
        format!("No standard covers a scaled IDCT, so this rule is our own: a peak error of 1 against the {name} definition at {size}x{size}. Each sample is shown repeated over its square.")
    }));
    notices.extend((scaled.is_none() && plan.runs.iter().any(is_t83)).then(|| T83_NOTICE.into()));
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
        reconstructed: if scaled.is_some() { Vec::new() } else { profile.reconstructed().to_vec() },
        definition: scaled.map(Scaled::name),
        identity: None,
        unseen: None,
        notices,
        output_sha256: None,
        main_sha256: None,
        families: Vec::new(),
        cpus: Vec::new(),
        same_as: Vec::new(),
        headroom: None,
        baseline: None,
        repeat: plan.target.command("check", options),
        tests: plan.runs.iter().map(|run| TestReport::skipped(run, View::Full)).collect(),
        failure: None,
        warnings: Vec::new(),
        unchecked: Vec::new(),
        runner_error: None,
        output: String::new(),
    }
}

fn examine(
    subject: &Subject,
    runs: &[Run],
    Cpus { list: mut cpus, gap }: Cpus,
    options: &CheckOptions,
    report: &mut TargetReport,
) -> Result<Subject> {
    report.sha256 = subject.identity.sha256();
    report.identity = Some(subject.identity.clone());
    let is_unidentified = subject.identity.files.is_empty();
    report.notices.extend(is_unidentified.then(|| NO_FILE_NOTICE.into()));
    let doubt = subject.identity.statement_warning.iter();
    report.notices.extend(doubt.map(|doubt| format!("The compiler warns about --call: {doubt}.")));
    // The whole check runs on the newest CPU.
    let cpu = cpus.pop().expect("there is one at least");
    let (subject, results) = run_required(&cpu.runs(subject), runs, options, &mut report.notices)?;
    let tests = results.tests(&subject, runs);
    let has_failed = tests.iter().any(|test| test.verdict == Verdict::Fail);
    if let Some([width, height]) = has_failed.then(|| diagnosis::scaled_size(&subject)).flatten() {
        let advice = match width == height && [8, 4, 2, 1].contains(&width) {
            true => format!("give --output-size {width}"),
            false => "only scaled IDCTs of 4x4, 2x2 and 1x1 can be judged".into(),
        };
        let given = subject.calling.output_size;
        bail!("its output is {width}x{height} pixels, not {given}x{given}; {advice}");
    }
    let mut caveats = Vec::new();
    for seen in runs.iter().map(|run| subject.held_to(run.held_to())) {
        caveats.extend(seen.visibility.caveat(&seen.reference).filter(|it| !caveats.contains(it)));
    }
    report.unseen = (!caveats.is_empty()).then(|| caveats.join(" "));
    let main_body = plan::main_body(runs).len();
    (report.output_sha256, report.main_sha256) =
        (results.digest(runs.len()), results.digest(main_body));

    let mut findings = Findings::default();
    if results.fault.is_none() {
        report.same_as = results.completed[0].same_as.clone();
        report
            .same_as
            .retain(|name| results.completed.iter().all(|run| run.same_as.contains(name)));
        findings = run_families(&subject.unquantised(), runs, options, report);
    }
    // A diagnosis tries calls that may be wrong, so what happens there is no finding.
    report.failure = diagnosis::first_failure(&subject.with_own_journal(), runs, &tests, &results);
    let searched = warnings::search(&subject, runs, &tests, &findings, options);
    report.warnings = searched.warnings;
    report.unchecked.extend(searched.unchecked);
    (report.headroom, report.families) = (searched.headroom, findings.families);

    let gap = gap.map(|reason| Unchecked { code: levels::WARNING, reason, is_needed: true });
    report.unchecked.extend(gap);
    if (cpu != Cpu::Host || !cpus.is_empty()) && results.fault.is_none() {
        report.cpus.push(CpuReport {
            verdict: Verdict::of_all(tests[..main_body].iter().map(|test| test.verdict)),
            output_sha256: report.main_sha256.clone(),
            families: report.families.clone(),
            ..CpuReport::skipped(cpu.name())
        });
        let checked = levels::check(&subject, &cpus, runs, options, report);
        checked.unwrap_or_else(|error| subject.journal().note_runner_error(&error));
    }
    report.tests = tests;
    report.runner_error = subject.journal().runner_error.clone();
    report.output = subject.journal().output();
    Ok(subject)
}

/// They are run with the searches, for a baseline, and to confirm `same_as`.
fn run_families(
    subject: &Subject,
    runs: &[Run],
    options: &CheckOptions,
    report: &mut TargetReport,
) -> Findings {
    if !subject.is_callable() || !options.needs_families(runs) && report.same_as.is_empty() {
        return Findings::default();
    }
    if options.is_brief(runs) {
        families::sample(subject, &mut report.same_as);
        return Findings::default();
    }
    let findings = families::run_all(subject, &mut report.same_as, options, &[]);
    let findings = findings.unwrap_or_else(|error| {
        subject.journal().note_runner_error(&error);
        report.same_as.clear();
        Findings::default()
    });
    for family in findings.families.iter().filter(|family| family.sha256.is_none()) {
        let title = family.title;
        let cause = match family.fault {
            Some(FamilyFault::Unrepeatable) => format!("It gives no repeatable output for {title}"),
            _ if family.is_in_range => {
                let reason = format!("it crashes too often on {title} to get through them");
                report.unchecked.push(Unchecked { code: "crash", reason, is_needed: true });
                continue;
            }
            _ => format!("It crashes too often on {title}"),
        };
        report.notices.push(format!("{cause}, so no baseline can cover those."));
    }
    findings
}

/// Returns the subject as it was seen in the end. Shifts of DC use blocks that the standard never asks
/// for, so whatever goes wrong with them is not held against it.
fn run_required(
    subject: &Subject,
    runs: &[Run],
    options: &CheckOptions,
    notices: &mut Vec<String>,
) -> Result<(Subject, Results)> {
    let reference =
        runs.iter().map(Run::held_to).find(|reference| reference.role == Role::VideoInverse);
    let subject = subject.held_to(reference.unwrap_or(runs[0].held_to())).with_own_journal();
    let results = required::run_all(&subject, runs, options)?;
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
            let results = required::run_all(&narrowed, runs, options)?;
            Ok((narrowed, results))
        }
        _ => Ok((subject, results)),
    }
}
