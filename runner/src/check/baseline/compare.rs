//! A baseline's one rule. Whatever it holds is compared, and a changed output or a new warning
//! fails. Otherwise it must not lack anything that this run covers.

use anyhow::{Result, bail, ensure};

use super::{Baseline, Label, as_stored, changes, same_check};
use crate::check::families::DENSE_BLOCKS;
use crate::check::report::{ChangedFamily, Comparison, Evidence, FamilyReport, Rules};
use crate::check::report::{TargetReport, Verdict};
use crate::check::required;
use crate::check::warnings::OVERFLOW;
use crate::formats::baseline::{Cpu, Family, Target};
use crate::subject::Subject;
use crate::sys::terminal::capitalised;

/// A target of this run.
pub struct Candidate<'a> {
    pub label: &'a Label<'a>,
    pub report: &'a TargetReport,
    pub subject: &'a Subject,
    pub rules: &'a Rules,
    /// The command that saves the baseline with what it lacks. `None` if that is this command.
    pub completing: Option<String>,
}

impl Baseline {
    pub fn compare(&self, candidate: &Candidate) -> Comparison {
        let comparison =
            self.counterpart(candidate.label).and_then(|was| candidate.against(was, &self.file));
        let comparison = comparison.unwrap_or_else(|cause| Comparison {
            verdict: Verdict::Error,
            message: format!("cannot be compared with the baseline {}: {cause:#}", self.file),
            ..Comparison::default()
        });
        Comparison { file: self.file.clone(), ..comparison }
    }
}

impl Candidate<'_> {
    fn against(&self, was: &Target, file: &str) -> Result<Comparison> {
        let report = self.report;
        let now = &as_stored(self.report)?;
        same_check::ensure_finished(was)?;
        same_check::ensure_same_tests(was, now)?;
        let mut comparison = Comparison::default();
        let has_digest = was.output_sha256.is_some() && now.output_sha256.is_some();
        comparison.compared = Some(if has_digest { Evidence::Output } else { Evidence::Figures });

        let other_path = self.stored_level_like_host(was, now)?;
        ensure!(
            other_path.is_none() || self.completing.is_some(),
            "this machine takes another path than the one that saved it; complete it there, or save it anew"
        );
        let on_first = other_path.is_none().then(|| self.on_first_cpu(was, now, &mut comparison));
        let mut findings = on_first.transpose()?.unwrap_or_default();
        let mut first = None;
        for (level, report) in now.cpus.iter().zip(&report.cpus).filter(|it| it.0.name != "host") {
            let Some(stored) = was.cpus.iter().find(|it| it.name == level.name) else { continue };
            if let Some(blocks) = self.first_change(stored, level, &report.families)? {
                comparison.cpus.push(report.name);
                first.get_or_insert(blocks);
            }
        }
        findings
            .extend(first.map(|it| format!("{it} changed on {}", comparison.cpus.join(" and "))));
        let is_known = |code| was.warnings.iter().chain(&was.unchecked).any(|it| it.code == code);
        comparison.new_warnings = report.warnings.iter().map(|it| it.code).collect();
        comparison.new_warnings.retain(|code| !is_known(*code));
        comparison.covers_families = !now.families.is_empty()
            && lacks_families(&was.families, &now.families).next().is_none()
            && report.families.iter().all(|it| it.sha256.is_some() || !it.is_in_range);

        let findings = capitalised(&findings.join("; "));
        let summary = match other_path {
            _ if !findings.is_empty() => {
                format!("the output differs from the baseline {file}. {findings}")
            }
            Some(level) => format!("the output is that of {level} in the baseline {file}"),
            None if has_digest => format!("the output is that of the baseline {file}"),
            None => format!("the figures are those of the baseline {file}"),
        };
        let (verdict, remark) = self.verdict(&comparison, &lacks(was, now).join(", and "));
        let message = remark.into_iter().fold(summary, |summary, remark| summary + ". " + &remark);
        Ok(Comparison { verdict, message, ..comparison })
    }

    /// With a sentence that says what to do, or what was not covered.
    fn verdict(&self, comparison: &Comparison, lacks: &str) -> (Verdict, Option<String>) {
        const RECORDING: &str = "A recording holds only the required tests, so a change in a shortcut for sparse blocks would be missed";
        let is_warned = comparison.new_warnings.iter().any(|code| !self.rules.allows(code));
        let warned = |how: &str| Some(format!("It has a new warning; to accept that, {how}"));
        match &self.completing {
            _ if comparison.is_output_changed() => (Verdict::Fail, None),
            Some(_) if is_warned && self.rules.strict => {
                (Verdict::Fail, warned("name it after --allow"))
            }
            Some(command) if is_warned => (Verdict::Fail, warned(&format!("run: {command}"))),
            Some(command) if !lacks.is_empty() => {
                let remedy = format!("But it lacks {lacks}; to complete it, run: {command}");
                (Verdict::Incomplete, Some(remedy))
            }
            _ => (Verdict::Pass, (!self.subject.is_callable()).then(|| RECORDING.into())),
        }
    }

    /// The changes on the CPU that the whole check ran on, in a few words each.
    fn on_first_cpu(&self, was: &Target, now: &Target, to: &mut Comparison) -> Result<Vec<String>> {
        to.moved = was.tests.iter().zip(&now.tests).filter_map(changes::moved).collect();
        let is_same = was.output_sha256.as_ref().map(|it| now.output_sha256.as_ref() == Some(it));
        let is_consistent = is_same != Some(true) || to.moved.is_empty();
        ensure!(is_consistent, "it has the same output_sha256 but other figures; save it again");
        to.is_dense_changed = is_same == Some(false) || !to.moved.is_empty();
        to.families = self.changed_families(&was.families, &now.families, &self.report.families)?;
        let mut worse = to.families.iter().filter(|changed| changes::worsening(changed) > 0);
        to.example = worse.find_map(|it| changes::wrong_block(self.subject, &it.was, &it.report));
        let mut findings = Vec::from_iter(to.families.iter().map(|it| {
            let leave = if it.allowed { " (allowed by --allow overflow)" } else { "" };
            format!("{}: {}{leave}", it.report.title, changes::of_family(&it.was, &it.now))
        }));
        if to.is_dense_changed {
            findings.insert(0, format!("{DENSE_BLOCKS}: {}", changes::of_required_tests(was, now)));
        } else if !findings.is_empty() {
            findings.push(format!("{DENSE_BLOCKS} unchanged"));
        }
        Ok(findings)
    }

    /// On another machine, the kernel may choose the code that a lower level had on the first one.
    fn stored_level_like_host<'a>(&self, was: &'a Target, now: &Target) -> Result<Option<&'a str>> {
        let main_body = self.report.tests.chunk_by(|a, b| a.part == b.part).next();
        let output_sha256 = main_body.and_then(required::digest);
        let host = Cpu { name: String::new(), output_sha256, families: now.families.clone() };
        for (index, level) in was.cpus.iter().enumerate().filter(|_| now.output_sha256.is_some()) {
            if self.first_change(level, &host, &self.report.families)?.is_none() {
                // The first is held to the annexes too.
                return Ok((index > 0).then_some(&level.name));
            }
        }
        Ok(None)
    }

    /// What a sentence calls the first blocks whose output has changed on one CPU level.
    fn first_change(&self, was: &Cpu, now: &Cpu, reports: &[FamilyReport]) -> Result<Option<&str>> {
        if was.output_sha256 != now.output_sha256 {
            return Ok(Some(DENSE_BLOCKS));
        }
        let changed = self.changed_families(&was.families, &now.families, reports)?;
        Ok(changed.iter().find(|family| !family.allowed).map(|family| family.report.title))
    }

    /// The one that has become worst comes first, and those out of range last.
    fn changed_families(
        &self,
        was: &[Family],
        now: &[Family],
        reports: &[FamilyReport],
    ) -> Result<Vec<ChangedFamily>> {
        let mut changed = Vec::new();
        // Without families, the report says why they could not run.
        for was in was.iter().filter(|_| !now.is_empty()) {
            let Some((now, report)) = now.iter().zip(reports).find(|it| it.0.name == was.name)
            else {
                ensure!(
                    was.input_sha256.is_none(),
                    "it was saved with --input; give that file here too"
                );
                bail!("it has the unknown family `{}`; use a newer idct-runner", was.name);
            };
            ensure!(
                was.input_sha256 == now.input_sha256,
                "it was saved with other blocks in --input"
            );
            if was.fault != now.fault || was.sha256.is_some() && was.sha256 != now.sha256 {
                let was = was.clone();
                let now = now.clone();
                let report = report.clone();
                let allowed = self.rules.allows(OVERFLOW) && !report.is_in_range;
                changed.push(ChangedFamily { name: report.name, allowed, was, now, report });
            }
        }
        changed.sort_by_key(|family| (!family.report.is_in_range, -changes::worsening(family)));
        Ok(changed)
    }
}

/// All that this run covers and the baseline does not, in a few words each.
fn lacks(was: &Target, now: &Target) -> Vec<String> {
    let families = lacks_families(&was.families, &now.families).collect();
    let searches = was.unchecked.iter().filter(|it| !now.unchecked.contains(it));
    let is_stored = |now: &Cpu| {
        let stored = was.cpus.iter().find(|it| it.name == now.name);
        stored.is_some_and(|was| lacks_families(&was.families, &now.families).next().is_none())
    };
    let levels = now.cpus.iter().filter(|cpu| cpu.name != "host" && !is_stored(cpu));
    let lists: [(_, Vec<_>); _] = [
        ("the families", families),
        ("the searches for", searches.map(|it| it.code.as_str()).collect()),
        ("the CPU levels", levels.map(|cpu| cpu.name.as_str()).collect()),
    ];
    let lists = lists.into_iter().filter(|(_, names)| !names.is_empty());
    let digest = was.output_sha256.is_none().then(|| "the digest of the output".into());
    let lists = lists.map(|(what, names)| format!("{what} {}", names.join(", ")));
    digest.into_iter().chain(lists).collect()
}

fn lacks_families<'a>(was: &'a [Family], now: &'a [Family]) -> impl Iterator<Item = &'a str> {
    let is_stored = |now: &Family| {
        was.iter().any(|it| it.name == now.name && (it.sha256.is_some() || now.sha256.is_none()))
    };
    now.iter().filter(move |family| !is_stored(family)).map(|family| family.name.as_str())
}
