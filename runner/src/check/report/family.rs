//! One family of blocks in the report.

use idct_core::WideBlock;
use idct_core::conformance::Reference;
use serde::Serialize;

use crate::subject::FaultKind;

#[derive(Debug, Serialize)]
pub struct FamilyReport {
    pub name: &'static str,
    /// What a sentence calls its blocks.
    #[serde(skip)]
    pub title: &'static str,
    #[serde(skip)]
    pub is_in_range: bool,
    pub blocks: u64,
    /// Of the output. Null if there is a `fault`.
    pub sha256: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fault: Option<FamilyFault>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub metrics: Option<FamilyMetrics>,
    /// The block with the peak error, or the one that the subject did not survive.
    #[serde(skip)]
    pub worst: Option<Box<(Reference, WideBlock)>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum FamilyFault {
    Unrepeatable,
    #[serde(untagged)]
    Ended(FaultKind),
}

/// The errors against the ideal, with both sides clipped as in a required test.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct FamilyMetrics {
    pub pae: u32,
    pub omse: f64,
}
