//! The report of `check`: one typed value, which each format renders without deciding anything.

mod comparison;
mod example;
mod family;
mod run;

use serde::{Serialize, Serializer};

use crate::subject::Identity;
pub use comparison::{Change, ChangedFamily, Comparison, Evidence, Moved};
pub use example::Example;
pub use family::{FamilyFault, FamilyMetrics, FamilyReport};
pub use run::TestReport;

/// The exit status. A later one wins over an earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success = 0,
    Failure = 1,
    NoVerdict = 2,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Pass,
    /// Nothing failed, but not everything could be seen.
    Incomplete,
    Skipped,
    Fail,
    Error,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        ["pass", "incomplete", "skipped", "fail", "error"][self as usize]
    }

    /// The verdict of a whole: the one that is declared last above.
    pub fn of_all(verdicts: impl IntoIterator<Item = Self>) -> Self {
        verdicts.into_iter().max_by_key(|verdict| *verdict as u8).unwrap_or(Self::Skipped)
    }
}

#[derive(Debug, Serialize)]
pub struct Report {
    pub schema: u32,
    pub runner_version: &'static str,
    /// Follows the exit status, so a baseline or, under `strict`, a warning can make it `fail`.
    pub verdict: Verdict,
    pub strict: bool,
    /// The codes of the warnings that do not count under `strict`.
    pub allow: Vec<String>,
    pub allow_incomplete: bool,
    pub targets: Vec<TargetReport>,
}

impl Report {
    pub fn new(
        mut targets: Vec<TargetReport>,
        strict: bool,
        allow: &[String],
        allow_incomplete: bool,
    ) -> Self {
        for warning in targets.iter_mut().flat_map(|target| &mut target.warnings) {
            warning.allowed = allow.iter().any(|code| code == warning.code);
        }
        let mut report = Self {
            schema: 1,
            runner_version: env!("CARGO_PKG_VERSION"),
            verdict: Verdict::Pass,
            strict,
            allow: allow.to_vec(),
            allow_incomplete,
            targets,
        };
        let worst = Verdict::of_all(report.targets.iter().map(|target| report.outcome(target)));
        let is_refused = worst == Verdict::Fail && report.status() == Status::NoVerdict;
        report.verdict = if is_refused { Verdict::Incomplete } else { worst };
        report
    }

    /// Whether a warning fails the run.
    pub fn counts(&self, warning: &Warning) -> bool {
        self.strict && !warning.allowed
    }

    /// The target's verdict, together with its warnings and its baseline.
    pub fn outcome(&self, target: &TargetReport) -> Verdict {
        let warned = target.warnings.iter().any(|it| self.counts(it)).then_some(Verdict::Fail);
        let compared = target.baseline.as_ref().map(|comparison| comparison.verdict);
        let broken = self.shortfall(target).map(|_| Verdict::Error);
        Verdict::of_all([target.verdict].into_iter().chain(warned).chain(compared).chain(broken))
    }

    /// Why `--strict` cannot vouch for a target that has the standard's verdict.
    pub fn shortfall(&self, target: &TargetReport) -> Option<String> {
        let cause = target.breakdown.as_ref().filter(|_| self.strict)?;
        Some(format!("not everything could be checked, so --strict has no verdict: {cause}"))
    }

    /// The exit status if this were the only target.
    pub fn status_of(&self, target: &TargetReport) -> Status {
        match self.outcome(target) {
            Verdict::Pass => Status::Success,
            Verdict::Incomplete if self.allow_incomplete => Status::Success,
            Verdict::Fail => Status::Failure,
            Verdict::Incomplete | Verdict::Skipped | Verdict::Error => Status::NoVerdict,
        }
    }

    pub fn status(&self) -> Status {
        self.targets.iter().map(|target| self.status_of(target)).max().unwrap_or(Status::NoVerdict)
    }
}

#[derive(Debug, Serialize)]
pub struct TargetReport {
    pub name: String,
    /// Of the first of the identity's files.
    pub sha256: Option<String>,
    pub profile: String,
    pub profile_revision: u32,
    /// False for a user's profile, whatever name it gives itself.
    pub profile_builtin: bool,
    pub bit_depth: u8,
    /// The standard's alone: warnings never change it.
    pub verdict: Verdict,
    /// Why there is no verdict.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    #[serde(serialize_with = "as_map")]
    pub parts: Vec<(String, Verdict)>,
    pub reconstructed: Vec<String>,
    #[serde(flatten)]
    pub identity: Option<Identity>,
    /// What its signature hides.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unseen: Option<String>,
    /// Further things that a reader must know about the verdict, a sentence each.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notices: Vec<String>,
    /// Of all that it returned in the required tests; null unless they were all completed.
    pub output_sha256: Option<String>,
    /// Empty if they were not run.
    pub families: Vec<FamilyReport>,
    /// The built-ins that gave the same bits on the required tests and on the families in range.
    pub same_as: Vec<&'static str>,
    /// The magnitude of the ideal samples up to which no wrap was found; null if none was found.
    pub headroom: Option<u32>,
    /// Present under `--baseline`, unless it could not be tested.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub baseline: Option<Comparison>,
    /// The command that repeats this check.
    pub repeat: String,
    pub tests: Vec<TestReport>,
    /// Explains the first test that failed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub failure: Option<Failure>,
    pub warnings: Vec<Warning>,
    /// Warnings that were not looked for.
    pub unchecked: Vec<Unchecked>,
    /// What kept a search or the families from running, such as a lost link or a lack of memory.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub breakdown: Option<String>,
    /// An excerpt of what it printed.
    pub output: String,
}

impl TargetReport {
    /// The line that every report with an annex verdict carries.
    pub fn reconstruction_notice(&self) -> Option<String> {
        let verb = if self.reconstructed.len() == 1 { "is" } else { "are" };
        (!self.reconstructed.is_empty()).then(|| {
            format!(
                "{} {verb} reconstructed: the standard's text was not available.",
                self.reconstructed.join(" and ")
            )
        })
    }
}

fn as_map<S: Serializer>(parts: &[(String, Verdict)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(parts.iter().map(|(part, verdict)| (part, verdict)))
}

#[derive(Debug, Serialize)]
pub struct Failure {
    /// An index into `tests`.
    pub test: usize,
    /// The statistic that `map` shows.
    pub statistic: Option<&'static str>,
    /// Its value at each position; means keep their sign.
    pub map: Option<Vec<f64>>,
    /// The index, in the test, of the block that `example` comes from.
    pub block: Option<u64>,
    pub example: Option<Example>,
    pub causes: Vec<Cause>,
}

#[derive(Debug, Serialize)]
pub struct Cause {
    pub code: &'static str,
    pub message: String,
}

impl Cause {
    pub fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self { code, message: message.into() }
    }
}

#[derive(Debug, Serialize)]
pub struct Warning {
    pub code: &'static str,
    pub message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub example: Option<Example>,
    /// Whether `--allow` names its code. [`Report::new`] sets it.
    pub allowed: bool,
}

impl Warning {
    pub fn new(code: &'static str, message: String, example: Option<Example>) -> Self {
        Self { code, message, example, allowed: false }
    }
}

#[derive(Debug, Serialize)]
pub struct Unchecked {
    pub code: &'static str,
    pub reason: String,
}
