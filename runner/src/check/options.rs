//! How thoroughly a command wants its targets checked, and what one such check works with.

use idct_core::conformance::{BitDepth, Profile, Run};

use super::cpus::Cpu;
use super::report::{Rules, TargetReport};
use crate::formats::blocks::BlockFile;
use crate::sys::parallel::Jobs;

/// A profile with fewer blocks than this is taken as a sign of a very slow IDCT.
const BRIEF_PROFILE: u64 = 1000;

pub struct CheckOptions<'a> {
    pub rules: &'a Rules,
    /// These two are for every target that does not say otherwise.
    pub profile: Option<Profile>,
    pub depth: Option<BitDepth>,
    pub jobs: Jobs,
    /// Whether to search for what the standard misses.
    pub searches: bool,
    /// Empty unless the user has chosen them.
    pub cpus: &'a [Cpu],
    pub input: Option<BlockFile>,
    pub quiet: bool,
}

/// One target's check, while it goes on.
pub struct Check<'a> {
    pub options: &'a CheckOptions<'a>,
    pub runs: &'a [Run],
    pub report: &'a mut TargetReport,
}

impl CheckOptions<'_> {
    /// Whether the long work is left out, because the IDCT seems very slow and nothing rests on it.
    pub fn is_brief(&self, runs: &[Run]) -> bool {
        let blocks: u64 = runs.iter().map(Run::blocks).sum();
        !self.rules.is_gate() && self.input.is_none() && blocks < BRIEF_PROFILE
    }

    /// Whether the families are needed for more than `same_as`.
    pub fn needs_families(&self, runs: &[Run]) -> bool {
        self.rules.has_baseline() || self.input.is_some() || self.searches && !self.is_brief(runs)
    }
}
