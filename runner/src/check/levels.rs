//! Repeats the main body and the families on each further CPU level.

use anyhow::Result;
use idct_core::conformance::Run;

use super::cpus::Cpu;
use super::options::CheckOptions;
use super::plan::main_body;
use super::report::{CpuReport, FamilyReport, TargetReport, Verdict, Warning};
use super::{diagnosis, families, required, warnings};
use crate::subject::journal::FaultOnBlock;
use crate::subject::{KernelFault, Subject};

pub const WARNING: &str = "cpu";

/// `report.cpus` already has the CPU on which the whole check ran.
pub fn check(
    subject: &Subject,
    cpus: &[Cpu],
    runs: &[Run],
    options: &CheckOptions,
    report: &mut TargetReport,
) -> Result<()> {
    let mut complaints = Vec::new();
    for cpu in cpus.iter().rev() {
        let (level, found) =
            on_one(*cpu, &cpu.runs(subject), main_body(runs), options, &report.families)?;
        for warning in found {
            if report.warnings.iter().all(|known| known.code != warning.code) {
                let message = format!("on {}, {}", level.name, warning.message);
                report.warnings.push(Warning { message, ..warning });
            }
        }
        let first = &report.cpus[0];
        let families = first.families.iter().zip(&level.families);
        let mut other = families.filter(|(a, b)| a.is_legal && a.sha256 != b.sha256);
        let other = (first.output_sha256 != level.output_sha256)
            .then_some("dense blocks")
            .or(other.next().map(|(family, _)| family.title));
        complaints.extend(match &level.cannot_run {
            Some(cause) => Some(format!("it cannot run on {}: {cause}", level.name)),
            None => other.map(|blocks| {
                format!("its output for {blocks} on {} is not that on {}", level.name, first.name)
            }),
        });
        report.cpus.push(level);
    }
    report.warnings.extend((!complaints.is_empty()).then(|| Warning {
        code: WARNING,
        defect: false,
        message: complaints.join("; "),
        example: None,
        allowed: false,
    }));
    Ok(())
}

fn on_one(
    cpu: Cpu,
    subject: &Subject,
    runs: &[Run],
    options: &CheckOptions,
    first_cpu: &[FamilyReport],
) -> Result<(CpuReport, Vec<Warning>)> {
    let mut report = CpuReport::skipped(cpu.name());
    let cannot_run = |cause: String| {
        Ok((CpuReport { cannot_run: Some(cause), ..CpuReport::skipped(cpu.name()) }, Vec::new()))
    };
    // The emulator has started it on its best CPU, so a failure here is the level's.
    if let Err(error) = subject.session() {
        return cannot_run(
            format!("{error:#}").split([';', '\n']).next().unwrap_or_default().into(),
        );
    }
    let results = required::run_all(subject, runs, options)?;
    // A kernel may also look at the CPU, and then refuse its first call.
    let is_refusal =
        |it: &KernelFault| results.completed.is_empty() && it.block == 0 && it.is_deliberate();
    if let Some(fault) =
        results.fault.as_ref().filter(|it| it.is_illegal_instruction() || is_refusal(it))
        && results.completed.iter().all(|run| run.finding.passed())
    {
        return cannot_run(format!("it {}", fault.ending));
    }
    if results.fault.is_none() && options.needs_families(runs) {
        let subject = subject.unquantised();
        report.families =
            families::run_all(&subject, &mut Vec::new(), options, first_cpu)?.families;
    }
    let is_too_new = |met: &mut FaultOnBlock| met.fault.is_illegal_instruction();
    let too_new: Vec<_> = subject.journal().faults.extract_if(.., is_too_new).collect();
    report.cannot_run = too_new.first().map(|it| format!("it {} on some blocks", it.fault.ending));
    let tests = results.tests(subject, runs);
    report.verdict = Verdict::of_all(tests.iter().map(|test| test.verdict));
    report.output_sha256 = results.digest(runs.len());
    if let Some(failure) =
        diagnosis::first_failure(&subject.with_own_journal(), runs, &tests, &results)
    {
        let test = &tests[failure.test];
        let causes = failure.causes.iter().map(|it| format!(". Likely cause: {}", it.message));
        let complaint = format!("{}: {}", test.name, test.complaint().unwrap_or_default());
        report.message = Some([complaint].into_iter().chain(causes).collect());
        report.example = failure.example;
    }
    Ok((report, warnings::review(subject, runs, &tests)))
}
