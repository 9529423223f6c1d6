//! The report of `check`: one typed value, which each format renders without deciding anything.

mod comparison;
mod example;
mod family;
mod run;
mod status;

use serde::{Serialize, Serializer};

use crate::subject::Identity;
pub use comparison::{Change, ChangedFamily, Comparison, Evidence, Moved};
pub use example::Example;
pub use family::{CpuReport, FamilyFault, FamilyReport};
pub use run::TestReport;
pub use status::{NONCONFORMING, Report, Rules, Status};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Pass,
    /// Nothing failed, but not everything could be seen.
    Incomplete,
    #[default]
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
        verdicts.into_iter().max_by_key(|verdict| *verdict as u8).unwrap_or_default()
    }
}

/// A line of the user's for the head of a report.
#[derive(Clone, Debug, Serialize)]
pub struct Note {
    pub label: String,
    pub text: String,
}

impl Note {
    pub fn parse(line: &str) -> Result<Self, &'static str> {
        let parts = line.split_once(':').map(|(label, text)| [label.trim(), text.trim()]);
        let [label, text] =
            parts.filter(|it| !it.contains(&"")).ok_or("write it as 'LABEL: TEXT'")?;
        Ok(Self { label: label.into(), text: text.into() })
    }

    pub fn line(&self) -> String {
        format!("{}: {}", self.label, self.text)
    }
}

#[derive(Default, Serialize)]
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
    /// What a scaled IDCT was held to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub definition: Option<&'static str>,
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
    /// Empty unless CPU levels were run. The whole check ran on the first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub cpus: Vec<CpuReport>,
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
    #[serde(rename = "breakdown", skip_serializing_if = "Option::is_none")]
    pub runner_error: Option<String>,
    /// An excerpt of what it printed.
    pub output: String,
}

impl TargetReport {
    /// The line that every report with an annex verdict carries.
    pub fn reconstruction_notice(&self) -> Option<String> {
        let verb = if self.reconstructed.len() == 1 { "is" } else { "are" };
        let parts = Some(self.reconstructed.join(" and ")).filter(|parts| !parts.is_empty())?;
        Some(format!("{parts} {verb} reconstructed: the standard's text was not available."))
    }

    pub fn tests_of(&self, part: &str) -> impl Iterator<Item = &TestReport> {
        self.tests.iter().filter(move |test| test.part == part)
    }
}

fn as_map<S: Serializer>(parts: &[(String, Verdict)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(parts.iter().map(|(part, verdict)| (part, verdict)))
}

#[derive(Default, Serialize)]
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

#[derive(Default, Serialize)]
pub struct Warning {
    pub code: &'static str,
    /// Whether it makes the kernel unfit to call, and so fails even a plain check.
    pub defect: bool,
    pub message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub example: Option<Example>,
    /// Whether `--allow` names its code. [`Report::new`] sets it.
    pub allowed: bool,
}

#[derive(Debug, Serialize)]
pub struct Unchecked {
    pub code: &'static str,
    pub reason: String,
    /// Whether it could have run but for this kernel or this machine, so that a gate needs it.
    #[serde(rename = "needed", skip_serializing_if = "std::ops::Not::not")]
    pub is_needed: bool,
    /// Whether allowing its code lets a gate pass without it. Accepting that CPU levels differ, or
    /// that some blocks crash, is no leave to skip the rest.
    #[serde(skip)]
    pub can_be_waived: bool,
}

impl Unchecked {
    pub fn indispensable(code: &'static str, reason: String) -> Self {
        Self { code, reason, is_needed: true, can_be_waived: false }
    }
}
