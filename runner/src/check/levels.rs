//! Repeats the main body and the families on each further CPU level.

use anyhow::Result;

use super::cpus::Cpu;
use super::families::{self, DENSE_BLOCKS};
use super::options::Check;
use super::plan::main_body;
use super::report::{CpuReport, TestReport, Verdict, Warning};
use super::{diagnosis, required, warnings};
use crate::subject::{FaultOnBlock, KernelFault, Subject};

pub const WARNING: &str = "cpu";

/// The whole check has run on the `first` CPU.
pub fn repeat(subject: &Subject, first: Cpu, further: &[Cpu], check: &mut Check) -> Result<()> {
    let runs = main_body(check.runs);
    let mut complaints = Vec::new();
    let tests = &check.report.tests[..runs.len()];
    let families = check.report.families.clone();
    check.report.cpus.push(CpuReport { name: first.name(), families, ..judged(tests) });
    for cpu in further.iter().rev() {
        let level = on_one(*cpu, &cpu.runs(subject), check)?;
        let first = &check.report.cpus[0];
        let name = cpu.name();
        let families = first.families.iter().zip(&level.families);
        let mut other = families.filter(|(a, b)| a.is_legal && a.sha256 != b.sha256);
        let dense = (first.output_sha256 != level.output_sha256).then_some(DENSE_BLOCKS);
        let other = dense.or(other.next().map(|(family, _)| family.title));
        let other =
            other.map(|it| format!("its output for {it} on {name} is not that on {}", first.name));
        let refusal = level.cannot_run.as_ref().map(|it| format!("it cannot run on {name}: {it}"));
        complaints.extend(refusal.or(other));
        check.report.cpus.push(CpuReport { name, ..level });
    }
    let warning = Warning { code: WARNING, message: complaints.join("; "), ..Warning::default() };
    check.report.warnings.extend((!complaints.is_empty()).then_some(warning));
    Ok(())
}

fn judged(tests: &[TestReport]) -> CpuReport {
    let verdict = Verdict::of_all(tests.iter().map(|test| test.verdict));
    CpuReport { verdict, output_sha256: required::digest(tests), ..CpuReport::default() }
}

/// Warnings that only this level shows go into the target's report.
fn on_one(cpu: Cpu, subject: &Subject, check: &mut Check) -> Result<CpuReport> {
    let options = check.options;
    let runs = main_body(check.runs);
    let target = &mut *check.report;
    let cannot_run = |cause| Ok(CpuReport { cannot_run: Some(cause), ..CpuReport::default() });
    // The emulator has started it on its best CPU, so a failure here is the level's.
    if let Err(error) = subject.host().map_err(|error| format!("{error:#}")) {
        return cannot_run(error.split([';', '\n']).next().unwrap_or_default().into());
    }
    let (tests, _) = required::run_all(subject, runs, options)?;
    // A kernel may also look at the CPU, and then refuse its first call.
    let is_refusal =
        |it: &KernelFault| tests[0].fault.is_some() && it.block == 0 && it.is_deliberate();
    if let Some(fault) = tests.iter().find_map(|test| test.fault.as_ref())
        && (fault.is_illegal_instruction() || is_refusal(fault))
        && tests.iter().all(|test| test.completed.as_ref().is_none_or(|it| it.0.passed()))
    {
        return cannot_run(format!("it {}", fault.ending));
    }
    let mut report = judged(&tests);
    if report.output_sha256.is_some() && options.needs_families(runs) {
        let findings = families::run_all(&subject.unquantised(), &[], options, &target.families)?;
        report.families = findings.families;
    }
    let is_too_new = |met: &mut FaultOnBlock| met.fault.is_illegal_instruction();
    let too_new: Vec<_> = subject.journal().faults.extract_if(.., is_too_new).collect();
    report.cannot_run = too_new.first().map(|it| format!("it {} on some blocks", it.fault.ending));
    if let Some(failure) = diagnosis::first_failure(subject, runs, &tests) {
        let causes = failure.causes.iter().map(|it| format!(". Likely cause: {}", it.message));
        let test = &tests[failure.test];
        let causes = String::from_iter(causes);
        report.message = Some(format!("{}: {}{causes}", test.name, test.complaint()));
        report.example = failure.example;
    }
    for warning in warnings::review(subject, &tests) {
        if target.warnings.iter().all(|known| known.code != warning.code) {
            let message = format!("on {}, {}", cpu.name(), warning.message);
            target.warnings.push(Warning { message, ..warning });
        }
    }
    Ok(report)
}
