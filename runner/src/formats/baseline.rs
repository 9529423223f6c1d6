//! Baselines: what a target gave, and on what input. A baseline has the shape of a JSON report of
//! `check` with most fields left out, so one reader serves both.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use super::json::{SCHEMA, from_json};

const NOT_A_REPORT: &str =
    "it is not what `idct-runner check` writes with --save-baseline or --format json";

#[derive(Deserialize)]
struct Report {
    targets: Vec<Target>,
}

#[derive(Deserialize, PartialEq)]
pub struct Target {
    /// A baseline has only the names that `--name` gave, since the others are paths.
    pub name: Option<String>,
    pub profile: String,
    pub profile_revision: u32,
    pub profile_builtin: bool,
    pub bit_depth: u8,
    pub error: Option<String>,
    pub call: Option<Call>,
    /// Absent in a file that has only figures.
    pub output_sha256: Option<String>,
    #[serde(default)]
    pub families: Vec<Family>,
    #[serde(default)]
    pub warnings: Vec<Warning>,
    /// The warnings that were not looked for.
    #[serde(default)]
    pub unchecked: Vec<Warning>,
    #[serde(default)]
    pub cpus: Vec<Cpu>,
    pub tests: Vec<Test>,
}

/// What decides how the values in a kernel's buffers are read.
#[derive(Deserialize, Serialize, PartialEq)]
pub struct Call {
    pub signature: String,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub level_shift: bool,
    #[serde(skip_serializing_if = "is_unscaled")]
    pub input_scale: Option<i32>,
    #[serde(skip_serializing_if = "is_unscaled")]
    pub output_scale: Option<i32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub output_size: Option<u8>,
    pub permutation: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub permutation_table: Option<Vec<u8>>,
}

fn is_unscaled(scale: &Option<i32>) -> bool {
    scale.is_none_or(|scale| scale == 1)
}

#[derive(Clone, Debug, Deserialize, Serialize, PartialEq)]
pub struct Family {
    pub name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub input_sha256: Option<String>,
    pub sha256: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fault: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub metrics: Option<Errors>,
}

/// The main body's output and the families on one CPU level. Those of the first are the target's.
#[derive(Clone, Deserialize, Serialize, PartialEq)]
pub struct Cpu {
    pub name: String,
    pub output_sha256: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub families: Vec<Family>,
}

/// The errors against the ideal, with both sides clipped as in a required test.
#[derive(Clone, Copy, Debug, Deserialize, Serialize, PartialEq)]
pub struct Errors {
    pub pae: u32,
    pub omse: f64,
}

#[derive(Clone, Deserialize, Serialize, PartialEq)]
pub struct Warning {
    pub code: String,
}

#[derive(Deserialize, Serialize, PartialEq)]
pub struct Test {
    /// Holds its part, its kind and its range.
    pub name: String,
    pub blocks: u64,
    #[serde(skip_serializing)]
    pub verdict: Option<String>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub metrics: BTreeMap<String, f64>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub limits: BTreeMap<String, f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bit_exactness: Option<BitExactness>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fault: Option<Fault>,
}

#[derive(Deserialize, Serialize, PartialEq)]
pub struct BitExactness {
    /// The edition that the profile asks for.
    pub reference: String,
    /// The first block that rules out both widths of `long`.
    pub first_difference: Option<u64>,
    /// The edition that it equals on every block, which may be the other one.
    pub matches: Option<String>,
    /// The width of `long` with which it does.
    pub long_bits: Option<u8>,
}

#[derive(Deserialize, Serialize, PartialEq)]
pub struct Fault {
    pub message: String,
}

/// The text of a baseline. Each family and each test has one line, so that a change is easy to
/// review.
pub fn text(targets: Vec<Target>) -> Result<String> {
    let targets = targets.into_iter().map(target_text).collect::<Result<Vec<_>>>()?;
    Ok(format!("{{\n  \"schema\": {SCHEMA},\n  \"targets\": [{}]\n}}\n", targets.join(", ")))
}

fn target_text(mut target: Target) -> Result<String> {
    use serde_json::to_string as json;
    fn lines<T: Serialize>(items: &[T]) -> Result<String> {
        let lines = items.iter().map(|item| Ok(format!("\n      {}", json(item)?)));
        Ok(format!("[{}\n    ]", lines.collect::<Result<Vec<_>>>()?.join(",")))
    }
    for test in &mut target.tests {
        // Where there is a digest, the figures only help to describe a change.
        test.metrics.retain(|name, _| {
            target.output_sha256.is_none() || ["pae", "omse"].contains(&name.as_str())
        });
        // A built-in profile's revision says what its limits are.
        test.limits.retain(|_, _| !target.profile_builtin);
    }
    target.warnings.dedup();
    target.cpus.iter_mut().take(1).for_each(|cpu| cpu.families.clear());
    let mut fields = vec![
        ("name", json(&target.name)?),
        ("error", json(&target.error)?),
        ("profile", json(&target.profile)?),
        ("profile_revision", json(&target.profile_revision)?),
        ("profile_builtin", json(&target.profile_builtin)?),
        ("bit_depth", json(&target.bit_depth)?),
        ("call", json(&target.call)?),
        ("warnings", json(&target.warnings)?),
        ("unchecked", json(&target.unchecked)?),
        ("families", lines(&target.families)?),
        ("output_sha256", json(&target.output_sha256)?),
        ("tests", lines(&target.tests)?),
    ];
    fields.extend((!target.cpus.is_empty()).then_some(("cpus", lines(&target.cpus)?)));
    fields.retain(|(key, value)| value != "null" && (value != "[]" || *key == "warnings"));
    let fields: Vec<_> =
        fields.iter().map(|(key, value)| format!("\n    \"{key}\": {value}")).collect();
    Ok(format!("{{{}\n  }}", fields.join(",")))
}

pub fn read(path: &Path) -> Result<Vec<Target>> {
    ensure!(path.exists(), "there is no such file; `idct-runner check --save-baseline` writes one");
    let bytes = super::read_small(path, 64)?;
    ensure!(!bytes.is_empty(), "it is empty, as after a shell's `>` to the same file");
    let Report { mut targets } = from_json(&bytes, NOT_A_REPORT)?;
    for Target { cpus, families, .. } in &mut targets {
        cpus.iter_mut().take(1).for_each(|cpu| cpu.families.clone_from(families));
    }
    Ok(targets)
}
