//! Holds a target's output against the one in a baseline, and makes new baselines.

mod changes;
mod same_check;

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use crate::check::report::{
    ChangedFamily, Comparison, Evidence, FamilyReport, TargetReport, Verdict,
};
use crate::formats::baseline::{self, Family, Target};
use crate::subject::Subject;
use changes::DENSE_BLOCKS;

const MOST_NAMES_LISTED: usize = 8;

pub struct Baseline {
    file: String,
    targets: Vec<Target>,
}

/// A target of this run.
pub struct Candidate<'a> {
    pub report: &'a TargetReport,
    pub subject: &'a Subject,
    /// The target as it was written, under which a report that was stored without `--name` has it.
    pub as_written: &'a str,
    /// Its index among the command's targets, and their number.
    pub place: (usize, usize),
    pub allows_overflow: bool,
}

/// The text of a baseline for these targets, of which the first `named` have a `--name`.
pub fn text(targets: &[TargetReport], named: usize) -> Result<String> {
    let saved = targets.iter().enumerate().map(|(index, report)| {
        if let Some(cause) = &report.breakdown {
            bail!("{} could not be checked in full: {cause}", report.name);
        }
        let target = as_stored(report)?;
        Ok(Target { name: target.name.filter(|_| index < named), ..target })
    });
    baseline::text(saved.collect::<Result<_>>()?)
}

/// Both sides take one way through JSON, so equal results are equal to the last digit.
fn as_stored(report: &TargetReport) -> Result<Target> {
    Ok(serde_json::from_str(&serde_json::to_string(report)?)?)
}

impl Baseline {
    pub fn read(path: &Path) -> Result<Self> {
        let file = path.display().to_string();
        let targets =
            baseline::read(path).with_context(|| format!("cannot read the baseline {file}"))?;
        Ok(Self { file, targets })
    }

    pub fn compare(&self, candidate: &Candidate) -> Comparison {
        self.try_compare(candidate).unwrap_or_else(|cause| {
            let message = format!("cannot be compared with the baseline {}: {cause:#}", self.file);
            Comparison::new(&self.file, Verdict::Error, message)
        })
    }

    fn try_compare(&self, candidate: &Candidate) -> Result<Comparison> {
        let (was, now) = (self.counterpart(candidate)?, &as_stored(candidate.report)?);
        same_check::ensure_finished(was)?;
        same_check::ensure_same_tests(was, now)?;
        let mut comparison = Comparison::new(&self.file, Verdict::Pass, String::new());
        comparison.moved = was.tests.iter().zip(&now.tests).filter_map(changes::moved).collect();
        let digests = was.output_sha256.as_ref().zip(now.output_sha256.as_ref());
        let is_same_digest = digests.map(|(was, now)| was == now);
        ensure!(
            is_same_digest != Some(true) || comparison.moved.is_empty(),
            "it has the same output_sha256 but other figures; save it again"
        );
        let is_dense_changed = is_same_digest == Some(false) || !comparison.moved.is_empty();
        comparison.compared =
            Some(if digests.is_some() { Evidence::Output } else { Evidence::Figures });
        comparison.families = changed_families(was, now, candidate)?;
        let has_digests = |it: &FamilyReport| it.sha256.is_some() || !it.is_in_range;
        comparison.covers_families =
            has_same_families(was, now) && candidate.report.families.iter().all(has_digests);

        let report_of = |name| candidate.report.families.iter().find(|family| family.name == name);
        let mut findings: Vec<_> = (comparison.families.iter())
            .filter_map(|changed| {
                let change = changes::of_family(&changed.was, &changed.now);
                let leave = if changed.allowed { " (allowed by --allow overflow)" } else { "" };
                Some(format!("{}: {change}{leave}", report_of(changed.name)?.title))
            })
            .collect();
        if is_dense_changed {
            findings.insert(0, format!("{DENSE_BLOCKS}: {}", changes::of_required_tests(was, now)));
        } else if !findings.is_empty() {
            findings.push(format!("{DENSE_BLOCKS} unchanged"));
        }
        comparison.example = (comparison.families.iter())
            .filter(|changed| changes::worsening(changed) > 0)
            .find_map(|it| changes::wrong_block(candidate.subject, &it.was, report_of(it.name)?));
        comparison.new_warnings = candidate.report.warnings.iter().map(|it| it.code).collect();
        comparison.new_warnings.retain(|code| was.warnings.iter().all(|it| it.code != *code));
        comparison.new_warnings.dedup();

        if is_dense_changed || comparison.families.iter().any(|changed| !changed.allowed) {
            comparison.verdict = Verdict::Fail;
        }
        let file = &self.file;
        let lead = match (findings.is_empty(), digests) {
            (false, _) => format!(
                "the output differs from the baseline {file}. {}",
                capitalised(&findings.join("; "))
            ),
            (true, Some(_)) => format!("the output is that of the baseline {file}"),
            (true, None) => format!("the figures are those of the baseline {file}"),
        };
        let gaps = gaps(was, now, candidate, &comparison);
        comparison.message = [lead].into_iter().chain(gaps).collect::<Vec<_>>().join(". ");
        Ok(comparison)
    }

    /// The stored target of the same name, or else the one without a name in the same place.
    fn counterpart(&self, candidate: &Candidate) -> Result<&Target> {
        ensure!(!self.targets.is_empty(), "it has no targets");
        for name in [&candidate.report.name, candidate.as_written] {
            let mut namesakes = self.targets.iter().filter(|it| it.name.as_deref() == Some(name));
            if let Some(first) = namesakes.next() {
                ensure!(
                    namesakes.all(|other| other == first),
                    "it has several targets of that name, and they differ"
                );
                return Ok(first);
            }
        }
        let ((index, count), stored) = (candidate.place, self.targets.len());
        if let Some(unnamed) = self.targets.get(index).filter(|target| target.name.is_none()) {
            ensure!(
                count == stored,
                "it has {stored} targets and this run has {count}; to gate only some, save it with a --name for each"
            );
            return Ok(unnamed);
        }
        let mut names: Vec<_> = self
            .targets
            .iter()
            .map(|it| it.name.as_deref().unwrap_or("one without a name"))
            .collect();
        if names.len() > MOST_NAMES_LISTED {
            names.splice(MOST_NAMES_LISTED.., ["..."]);
        }
        bail!("it has no target of that name, only {}", names.join(" and "));
    }
}

/// The one that has become worst comes first, and those out of range last.
fn changed_families(
    was: &Target,
    now: &Target,
    candidate: &Candidate,
) -> Result<Vec<ChangedFamily>> {
    let Candidate { report, subject, .. } = candidate;
    if now.families.is_empty() {
        // After a crash in a required test, or with a recording, there is nothing to run them on.
        let could_run = subject.is_callable() && now.output_sha256.is_some();
        let cause = report.breakdown.as_deref().unwrap_or_default();
        ensure!(!could_run, "the families of blocks could not be run: {cause}");
        return Ok(Vec::new());
    }
    let mut changed = Vec::new();
    for was in &was.families {
        let mut pairs = now.families.iter().zip(&report.families);
        let (now, report) = pairs.find(|(now, _)| now.name == was.name).with_context(|| {
            format!("it has the unknown family `{}`; use a newer idct-runner", was.name)
        })?;
        if (&was.sha256, &was.fault) != (&now.sha256, &now.fault) {
            let allowed = candidate.allows_overflow && !report.is_in_range;
            let family =
                ChangedFamily { name: report.name, allowed, was: was.clone(), now: now.clone() };
            changed.push((!report.is_in_range, -changes::worsening(&family), family));
        }
    }
    changed.sort_by_key(|(is_out_of_range, improvement, _)| (*is_out_of_range, *improvement));
    Ok(changed.into_iter().map(|(.., family)| family).collect())
}

/// A sentence for each thing that the comparison does not cover.
fn gaps(was: &Target, now: &Target, candidate: &Candidate, comparison: &Comparison) -> Vec<String> {
    const SHORTCUTS: &str = "a change in a shortcut for sparse blocks would be missed";
    const REMEDY: &str = "save a new baseline with --save-baseline";
    let mut gaps = Vec::new();
    if was.output_sha256.is_none() {
        gaps.push(format!(
            "It has no output_sha256, so only the figures were compared, and {SHORTCUTS}; {REMEDY}"
        ));
    } else if !candidate.subject.is_callable() {
        gaps.push(format!("A recording holds only the required tests, so {SHORTCUTS}"));
    } else if !has_same_families(was, now) && !now.families.is_empty() {
        gaps.push(format!("It lacks the families of blocks, so {SHORTCUTS}; {REMEDY}"));
    } else {
        let is_changed = |name| comparison.families.iter().any(|changed| changed.name == name);
        let families = candidate.report.families.iter();
        let faulty = families.filter(|it| it.fault.is_some() && !is_changed(it.name));
        gaps.extend(faulty.map(|family| {
            format!("As before, {} give no repeatable output to compare", family.title)
        }));
    }
    gaps
}

fn has_same_families(was: &Target, now: &Target) -> bool {
    let is_stored = |family: &Family| was.families.iter().any(|it| it.name == family.name);
    !now.families.is_empty() && now.families.iter().all(is_stored)
}

fn capitalised(text: &str) -> String {
    let (first, rest) = text.split_at(1);
    first.to_uppercase() + rest
}
