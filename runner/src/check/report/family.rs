//! One family of blocks in the report, and one CPU.

use idct_core::WideBlock;
use idct_core::conformance::Reference;
use serde::Serialize;

use super::{Example, Verdict};
use crate::formats::baseline::Errors;
use crate::subject::FaultKind;

#[derive(Clone, Debug, Serialize)]
pub struct FamilyReport {
    pub name: &'static str,
    /// What a sentence calls its blocks.
    #[serde(skip)]
    pub title: &'static str,
    #[serde(skip)]
    pub is_in_range: bool,
    /// Whether a kernel must bear its blocks.
    #[serde(skip)]
    pub is_legal: bool,
    pub blocks: u64,
    /// Of the user's blocks.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub input_sha256: Option<String>,
    /// Of the output, but for the blocks that crash it. Null unless that is repeatable.
    pub sha256: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fault: Option<FamilyFault>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub metrics: Option<Errors>,
    /// The block with the peak error, or the one that the subject did not survive.
    #[serde(skip)]
    pub worst: Option<(Reference, WideBlock)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum FamilyFault {
    Unrepeatable,
    #[serde(untagged)]
    Ended(FaultKind),
}

/// The main body and the families on one CPU level.
#[derive(Default, Serialize)]
pub struct CpuReport {
    pub name: &'static str,
    /// `skipped` if the kernel cannot run there.
    pub verdict: Verdict,
    /// How it shows that it needs a newer CPU, on all blocks or on some.
    #[serde(skip)]
    pub cannot_run: Option<String>,
    /// Why it fails the standard, unless the report's own tests say that.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub example: Option<Example>,
    /// Of the main body's output.
    pub output_sha256: Option<String>,
    pub families: Vec<FamilyReport>,
}
