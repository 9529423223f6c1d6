//! The parts of a stored JSON report of `check` that tell what a target gave, and on what input.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

const SCHEMA: u32 = 1;
const MAX_BYTES: u64 = 64 << 20;
const NOT_A_REPORT: &str = "it is not what `idct-runner check --format json` writes";

#[derive(Deserialize)]
#[serde(expecting = "an object with `schema`")]
struct Version {
    schema: u32,
}

#[derive(Deserialize)]
struct Report {
    targets: Vec<Target>,
}

#[derive(Deserialize, PartialEq)]
pub struct Target {
    pub name: String,
    pub profile: String,
    pub profile_revision: u32,
    pub profile_builtin: bool,
    pub bit_depth: u8,
    pub error: Option<String>,
    pub call: Option<Call>,
    /// The first release wrote none.
    pub output_sha256: Option<String>,
    pub tests: Vec<Test>,
}

#[derive(Deserialize, PartialEq)]
pub struct Call {
    pub signature: String,
}

#[derive(Deserialize, PartialEq)]
pub struct Test {
    /// Holds its part, its kind and its range.
    pub name: String,
    pub blocks: u64,
    pub verdict: String,
    pub metrics: BTreeMap<String, f64>,
    pub limits: BTreeMap<String, f64>,
    pub bit_exactness: Option<BitExactness>,
    pub fault: Option<Fault>,
}

#[derive(Deserialize, PartialEq)]
pub struct BitExactness {
    pub reference: String,
    pub first_difference: Option<u64>,
    pub matches: Option<String>,
    pub long_bits: Option<u8>,
}

#[derive(Deserialize, PartialEq)]
pub struct Fault {
    pub message: String,
}

pub fn read(path: &Path) -> Result<Vec<Target>> {
    let mut bytes = Vec::new();
    ensure!(path.exists(), "there is no such file; `idct-runner check --output` stores one");
    File::open(path)?.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() as u64 <= MAX_BYTES, "it is larger than {} MiB", MAX_BYTES >> 20);
    ensure!(!bytes.is_empty(), "it is empty, as after a shell's `>` to the same file");
    let text = str::from_utf8(&bytes).ok().context("it is not UTF-8 text")?;
    let text = text.trim_start_matches('\u{feff}');
    // The rest of a later schema may look different.
    let Version { schema } = serde_json::from_str(text).context(NOT_A_REPORT)?;
    ensure!(
        schema == SCHEMA,
        "it has schema {schema}, and this release reads schema {SCHEMA}; use a newer idct-runner"
    );
    Ok(serde_json::from_str::<Report>(text).context(NOT_A_REPORT)?.targets)
}
