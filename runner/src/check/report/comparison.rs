//! How a target's output compares with the one in a baseline.

use serde::Serialize;
use serde_json::Value;

use super::{Example, FamilyReport, Verdict};
use crate::formats::baseline::Family;

#[derive(Default, Serialize)]
pub struct Comparison {
    /// The baseline.
    pub file: String,
    /// `incomplete` if the baseline lacks something, and `error` if the two cannot be compared.
    pub verdict: Verdict,
    /// Null if nothing was compared.
    pub compared: Option<Evidence>,
    /// Whether every family was compared too.
    pub covers_families: bool,
    pub message: String,
    #[serde(skip)]
    pub is_dense_changed: bool,
    pub families: Vec<ChangedFamily>,
    /// The CPU levels on which the output has changed.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub cpus: Vec<&'static str>,
    /// A block whose error is larger than any that its family had in the baseline.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub example: Option<Example>,
    /// The codes of the warnings that the baseline did not have.
    pub new_warnings: Vec<&'static str>,
    pub moved: Vec<Moved>,
}

#[derive(Debug, Serialize)]
pub struct ChangedFamily {
    pub name: &'static str,
    /// Whether `--allow overflow` keeps the change from failing the gate.
    pub allowed: bool,
    pub was: Family,
    pub now: Family,
    #[serde(skip)]
    pub report: FamilyReport,
}

impl Comparison {
    pub fn is_output_changed(&self) -> bool {
        self.is_dense_changed || !self.cpus.is_empty() || self.families.iter().any(|it| !it.allowed)
    }

    /// What follows the message, the most telling first.
    pub fn details(&self) -> Vec<String> {
        let example = self.example.iter().map(|example| match example.actual {
            Some(_) => format!("wrong now: {}", example.summary()),
            None => format!("it does not survive {}", example.summary()),
        });
        let warnings = (!self.new_warnings.is_empty()).then(|| {
            format!("warnings that the baseline did not have: {}", self.new_warnings.join(", "))
        });
        let advice = (self.example.is_none() && self.is_output_changed())
            .then(|| "`idct-runner compare OLD NEW` shows a block that changed".into());
        let moved = self.moved.iter().map(Moved::describe);
        example.chain(advice).chain(warnings).chain(moved).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Evidence {
    /// Every bit, through `output_sha256`.
    Output,
    Figures,
}

/// A run whose result is not the stored one.
#[derive(Debug, Serialize)]
pub struct Moved {
    pub test: String,
    pub changes: Vec<Change>,
}

#[derive(Debug, Serialize)]
pub struct Change {
    /// A key of the run's `metrics` or `bit_exactness`, or `fault`.
    pub figure: String,
    pub was: Value,
    pub now: Value,
}

impl Moved {
    /// Such as `main random (5,5) +: MSE 0.0040 to 0.0051, OMSE 0.0031 to 0.0034`.
    fn describe(&self) -> String {
        let changes: Vec<_> = self.changes.iter().map(Change::describe).collect();
        format!("{}: {}", self.test, changes.join(", "))
    }
}

impl Change {
    fn describe(&self) -> String {
        let figures = self.was.as_f64().zip(self.now.as_f64()).filter(|_| self.was.is_f64());
        if let Some((was, now)) = figures {
            let least = match self.figure.as_str() {
                _ if was.fract() == 0.0 && now.fract() == 0.0 => 0,
                "ome" => 5,
                _ => 4,
            };
            let shown = |decimals| [was, now].map(|figure| format!("{figure:.decimals$}"));
            let distinct = (least..16).map(shown).find(|[was, now]| was != now);
            let [was, now] = distinct.unwrap_or([was.to_string(), now.to_string()]);
            return format!("{} {was} to {now}", self.figure.to_uppercase());
        }
        let shown = |value: &Value| match value {
            Value::Null => "none".into(),
            Value::String(text) => text.clone(),
            _ => value.to_string(),
        };
        let figure = self.figure.replace('_', " ");
        format!("{figure} was {}, now {}", shown(&self.was), shown(&self.now))
    }
}
