//! What a search works with: the subject, what is known of it, and its ordinary error.

use std::sync::{Arc, OnceLock};

use idct_core::WideBlock;
use idct_core::conformance::Run;

use super::inspection::Inspected;
use super::{NotRun, blocks};
use crate::check::report::{FamilyReport, TestReport, Verdict};
use crate::check::scan::{GROSS_ERROR, Response, scan};
use crate::subject::{Guards, Source, Subject};

pub const DID_NOT_SURVIVE: NotRun = NotRun::Hindered("it did not survive the input");
pub const WRONG_EVERYWHERE: NotRun = NotRun::Limit("it is wrong on ordinary blocks");

const ORDINARY_BLOCKS: u64 = 256;

#[derive(Clone)]
pub struct Prober<'a> {
    pub subject: Subject,
    pub runs: &'a [Run],
    pub tests: &'a [TestReport],
    pub families: &'a [FamilyReport],
    /// Blocks whose samples may depend on how the subject is called.
    pub suspects: &'a [WideBlock],
    pub is_brief: bool,
    pub inspected: Option<Inspected>,
    /// What the guards saw before the searches began.
    pub guards: Option<Guards>,
    pub headroom: Arc<OnceLock<u32>>,
}

/// What a kernel that misses the standard gets wrong everywhere. That is no finding of a search.
#[derive(Clone, Copy, Default)]
pub struct Allowance {
    /// What is added to a limit on an error.
    pub error: i32,
    /// What is added to a limit on a mean error.
    pub bias: f64,
}

impl<'a> Prober<'a> {
    /// Enough to review the journal.
    pub fn new(subject: &Subject, tests: &'a [TestReport]) -> Self {
        Self {
            subject: subject.unquantised(),
            runs: &[],
            tests,
            families: &[],
            suspects: &[],
            is_brief: false,
            inspected: None,
            guards: None,
            headroom: Arc::default(),
        }
    }

    /// `subject` is this one's, with any table.
    pub fn allowance(&self, subject: &Subject) -> Result<Allowance, NotRun> {
        if self.tests.iter().all(|test| test.verdict != Verdict::Fail) {
            return Ok(Allowance::default());
        }
        let (mut peak, mut bias, mut growth) = (1, 0, 0);
        on_ordinary_blocks(subject, |response| {
            let sums = response.bias_and_growth(&response.faults());
            peak = peak.max(response.peak);
            bias += sums[0];
            growth += sums[1];
        })?;
        if peak >= GROSS_ERROR * blocks::gain(subject.depth()) {
            return Err(WRONG_EVERYWHERE);
        }
        // Errors grow with the coefficients, and those of the searches are that much larger.
        let bias = (bias.abs() + growth.abs()) as f64 / (64 * ORDINARY_BLOCKS) as f64;
        Ok(Allowance { error: 8 * (peak - 1), bias })
    }
}

pub fn on_ordinary_blocks(subject: &Subject, visit: impl FnMut(&Response)) -> Result<(), NotRun> {
    scan_all(subject, &blocks::dense_source(ORDINARY_BLOCKS, &subject.reference), visit)
}

/// A scan that must get through.
pub fn scan_all(of: &Subject, on: &dyn Source, visit: impl FnMut(&Response)) -> Result<(), NotRun> {
    if scan(of, on, visit)? { Ok(()) } else { Err(DID_NOT_SURVIVE) }
}
