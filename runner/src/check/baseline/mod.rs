//! Reads a baseline, finds a target in it, and makes new baselines.

mod changes;
mod compare;
mod same_check;

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use crate::check::levels;
use crate::check::report::TargetReport;
use crate::formats::baseline::{self, Target, Warning};
pub use compare::Candidate;

const MOST_NAMES_LISTED: usize = 8;

pub struct Baseline {
    file: String,
    targets: Vec<Target>,
}

/// What tells which stored target is one of this run.
pub struct Label<'a> {
    /// From `--name`.
    pub name: Option<&'a str>,
    /// A report that was stored without `--name` has it under this one.
    pub as_written: &'a str,
    /// Among the command's targets.
    pub index: usize,
    pub count: usize,
}

/// Both sides take one way through JSON, so equal results are equal to the last digit.
fn as_stored(report: &TargetReport) -> Result<Target> {
    Ok(serde_json::from_str(&serde_json::to_string_pretty(report)?)?)
}

impl Baseline {
    pub fn read(path: &Path) -> Result<Self> {
        let file = path.display().to_string();
        let targets =
            baseline::read(path).with_context(|| format!("cannot read the baseline {file}"))?;
        Ok(Self { file, targets })
    }

    /// What saving to `path` would replace. Anything but a baseline is someone's work.
    pub fn to_replace(path: &Path) -> Result<Self> {
        if !path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0) {
            return Ok(Self { file: path.display().to_string(), targets: Vec::new() });
        }
        Self::read(path).context("--save-baseline replaces only a baseline or an empty file")
    }

    /// The stored target of the same name, or else the one without a name in the same place.
    fn position(&self, label: &Label) -> Option<usize> {
        let named = |name| self.targets.iter().position(|it| it.name.as_deref() == Some(name));
        let is_unnamed = self.targets.get(label.index).is_some_and(|it| it.name.is_none());
        label.name.and_then(named).or(named(label.as_written)).or(is_unnamed.then_some(label.index))
    }

    fn counterpart(&self, label: &Label) -> Result<&Target> {
        ensure!(!self.targets.is_empty(), "it has no targets");
        let Some(target) = self.position(label).map(|at| &self.targets[at]) else {
            bail!("it has no target of that name, only {}", names(&self.targets));
        };
        let (count, stored) = (label.count, self.targets.len());
        ensure!(
            target.name.is_some() || count == stored,
            "it has {stored} targets and this run has {count}; to gate only some, save it with a --name for each"
        );
        let mut namesakes = self.targets.iter().filter(|it| it.name == target.name);
        ensure!(
            target.name.is_none() || namesakes.all(|other| other == target),
            "it has several targets of that name, and they differ"
        );
        Ok(target)
    }

    pub fn has_cpus(&self, label: &Label) -> bool {
        self.counterpart(label).is_ok_and(|target| !target.cpus.is_empty())
    }

    /// The places of the stored targets that are not of this run, and so must stay. Only names can
    /// tell those from the others afterwards.
    pub fn others(&self, labels: &[Label]) -> Result<Vec<usize>> {
        let places: Vec<_> = labels.iter().map(|label| self.position(label)).collect();
        let name = |at: &usize| self.targets[*at].name.as_ref();
        let is_ours = |at: &usize| {
            places.iter().flatten().any(|it| it == at || name(it).is_some() && name(it) == name(at))
        };
        let others: Vec<_> = (0..self.targets.len()).filter(|at| !is_ours(at)).collect();
        let is_named = |(label, at): (&Label, &Option<usize>)| label.name.is_some() || at.is_some();
        ensure!(
            others.is_empty()
                || self.targets.iter().all(|target| target.name.is_some())
                    && labels.iter().zip(&places).all(is_named),
            "{} holds {}, and saving this run would drop some; save them all at once, give each a --name, or remove the file",
            self.file,
            names(&self.targets)
        );
        Ok(others)
    }

    /// Its text with this run's results. A completion also keeps what this run did not look at.
    pub fn updated(
        mut self,
        labels: &[Label],
        reports: &[TargetReport],
        is_completion: bool,
    ) -> Result<String> {
        let mut saved = Vec::new();
        for (label, report) in labels.iter().zip(reports) {
            let mut now = as_stored(report)?;
            let at = self.position(label);
            let was = at.map(|at| &self.targets[at]);
            let is_another =
                |was: &Target| was.name.is_none() && was.output_sha256 != now.output_sha256;
            ensure!(
                label.name.is_none() || !was.is_some_and(is_another),
                "it holds a target without a name, whose output is another; remove the file to replace that"
            );
            now.name = label.name.map(String::from).or(was.and_then(|was| was.name.clone()));
            if is_completion && let Some(was) = was {
                keep_the_rest(was, &mut now);
            }
            saved.push((at, now));
        }
        if self.others(labels)?.is_empty() {
            return baseline::text(saved.into_iter().map(|(_, now)| now).collect());
        }
        for (at, now) in saved {
            match at {
                Some(at) => self.targets[at] = now,
                None => self.targets.push(now),
            }
        }
        baseline::text(self.targets)
    }
}

fn keep_the_rest(was: &Target, now: &mut Target) {
    let has_fewer_cpus = now.cpus.len() < was.cpus.len();
    let is_unseen =
        |it: &&Warning| now.unchecked.contains(it) || has_fewer_cpus && it.code == levels::WARNING;
    let unseen = was.warnings.iter().filter(is_unseen).filter(|it| !now.warnings.contains(it));
    now.warnings.extend(Vec::from_iter(unseen.cloned()));
    now.unchecked.retain(|code| was.unchecked.contains(code));
    if now.families.is_empty() {
        now.families.clone_from(&was.families);
    }
    let is_new = |name: &str| now.cpus.iter().all(|cpu| cpu.name != name);
    let others: Vec<_> = was.cpus.iter().filter(|cpu| is_new(&cpu.name)).cloned().collect();
    now.cpus.extend(others);
}

fn names(targets: &[Target]) -> String {
    let names = targets.iter().map(|it| it.name.as_deref().unwrap_or("one without a name"));
    let more = (targets.len() > MOST_NAMES_LISTED).then_some("...");
    Vec::from_iter(names.take(MOST_NAMES_LISTED).chain(more)).join(" and ")
}
