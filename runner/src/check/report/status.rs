//! The one place where results become an exit status. It is 0 only if the runner looked, and found
//! nothing.

use std::path::PathBuf;

use serde::Serialize;

use super::{Note, TargetReport, Unchecked, Verdict, Warning};

/// What `--allow` calls a miss of the standard's limits.
pub const NONCONFORMING: &str = "nonconforming";

/// The exit status. A later one wins over an earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success = 0,
    Failure = 1,
    NoVerdict = 2,
}

/// The options that say what counts.
#[derive(clap::Args, Clone, Serialize)]
pub struct Rules {
    /// Fail on any warning too, including those that later releases add
    #[arg(long)]
    pub strict: bool,
    /// Report these defects and warnings, but do not fail on them; nonconforming needs a baseline
    #[arg(long, value_name = "CODE", value_delimiter = ',')]
    pub allow: Vec<String>,
    /// Exit with 0 if nothing failed but the signature hides part of the output, as put does
    #[arg(long)]
    pub allow_incomplete: bool,
    /// Fail if a target's output has changed, or it has a new warning, since this baseline was saved
    #[arg(long, value_name = "FILE")]
    #[serde(skip)]
    pub baseline: Option<PathBuf>,
    /// Write a small baseline for version control, if the check passes; with --baseline of the same file, complete that
    #[arg(long, value_name = "FILE", overrides_with = "save_baseline")]
    #[serde(skip)]
    pub save_baseline: Option<PathBuf>,
}

impl Rules {
    pub fn has_baseline(&self) -> bool {
        self.baseline.is_some() || self.save_baseline.is_some()
    }

    /// Whether a build depends on the result, so that nothing may be left unchecked.
    pub fn is_gate(&self) -> bool {
        self.strict || self.has_baseline()
    }

    pub fn allows(&self, code: &str) -> bool {
        self.allow.iter().any(|allowed| allowed == code)
    }
}

#[derive(Serialize)]
pub struct Report {
    pub runner_version: &'static str,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<Note>,
    /// Follows the exit status, so a defect, a baseline or a strict warning can make it `fail`.
    pub verdict: Verdict,
    #[serde(flatten)]
    pub rules: Rules,
    pub targets: Vec<TargetReport>,
}

impl Report {
    pub fn new(mut targets: Vec<TargetReport>, rules: Rules, notes: Vec<Note>) -> Self {
        for warning in targets.iter_mut().flat_map(|target| &mut target.warnings) {
            warning.allowed = rules.allows(warning.code);
        }
        let runner_version = env!("CARGO_PKG_VERSION");
        let mut report = Self { runner_version, notes, verdict: Verdict::Pass, rules, targets };
        let worst = Verdict::of_all(report.targets.iter().map(|target| report.outcome(target)));
        let is_refused = worst == Verdict::Fail && report.status() == Status::NoVerdict;
        report.verdict = if is_refused { Verdict::Incomplete } else { worst };
        report
    }

    /// Whether a warning fails the run.
    pub fn counts(&self, warning: &Warning) -> bool {
        (warning.defect || self.rules.strict) && !warning.allowed
    }

    /// Whether it misses the standard's limits, and may. A test that did not finish is more than that.
    pub fn excuses(&self, target: &TargetReport) -> bool {
        let is_unfinished = target.output_sha256.is_none()
            || target.cpus.iter().any(|cpu| cpu.message.is_some() && cpu.output_sha256.is_none());
        target.verdict == Verdict::Fail && self.rules.allows(NONCONFORMING) && !is_unfinished
    }

    /// What was found: the target's verdict, together with its warnings and its baseline.
    fn findings(&self, target: &TargetReport) -> Verdict {
        let standard = if self.excuses(target) { Verdict::Pass } else { target.verdict };
        let warned = target.warnings.iter().any(|it| self.counts(it)).then_some(Verdict::Fail);
        let compared = target.baseline.as_ref().map(|comparison| comparison.verdict);
        let compared = compared.filter(|verdict| *verdict != Verdict::Incomplete);
        Verdict::of_all([standard].into_iter().chain(warned).chain(compared))
    }

    /// What was not looked at, if only that keeps the target from passing.
    pub fn shortfall(&self, target: &TargetReport) -> Option<String> {
        if matches!(self.findings(target), Verdict::Fail | Verdict::Error) {
            return None;
        }
        let mut needed = target.unchecked.iter().filter(|it| it.is_needed && self.rules.is_gate());
        let unwaived = needed.find(|it| !(it.can_be_waived && self.rules.allows(it.code)));
        let unchecked =
            unwaived.map(|Unchecked { code, reason, can_be_waived, .. }| match can_be_waived {
                true => {
                    format!("{code} was not searched for, as {reason}; --allow {code} accepts that")
                }
                false => reason.clone(),
            });
        let cause = target.runner_error.clone().or(unchecked);
        let lacking = target.baseline.as_ref().filter(|it| it.verdict == Verdict::Incomplete);
        let cause = cause.map(|cause| format!("not everything could be checked: {cause}"));
        cause.or(lacking.map(|comparison| comparison.message.clone()))
    }

    pub fn outcome(&self, target: &TargetReport) -> Verdict {
        self.shortfall(target).map_or(self.findings(target), |_| Verdict::Error)
    }

    pub fn status(&self) -> Status {
        let of_target = |target| match self.outcome(target) {
            Verdict::Pass => Status::Success,
            Verdict::Incomplete if self.rules.allow_incomplete => Status::Success,
            Verdict::Fail => Status::Failure,
            Verdict::Incomplete | Verdict::Skipped | Verdict::Error => Status::NoVerdict,
        };
        self.targets.iter().map(of_target).max().unwrap_or(Status::NoVerdict)
    }
}
