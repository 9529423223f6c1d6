//! How thoroughly, and with what means, a command wants its targets checked.

use idct_core::conformance::Run;

use super::cpus::Cpu;
use crate::formats::blocks::BlockFile;
use crate::sys::parallel::Jobs;

/// A profile with fewer blocks than this is taken as a sign of a very slow IDCT.
const BRIEF_PROFILE: u64 = 1000;

pub struct CheckOptions {
    pub jobs: Jobs,
    /// Whether to search for what the standard misses.
    pub searches: bool,
    pub is_strict: bool,
    /// Whether a baseline is read or saved.
    pub has_baseline: bool,
    /// Empty unless the user has chosen them.
    pub cpus: Vec<Cpu>,
    pub input: Option<BlockFile>,
    pub quiet: bool,
}

impl CheckOptions {
    /// Whether the long work is left out, because the IDCT seems very slow and nothing rests on it.
    pub fn is_brief(&self, runs: &[Run]) -> bool {
        !(self.is_strict || self.has_baseline || self.input.is_some())
            && runs.iter().map(Run::blocks).sum::<u64>() < BRIEF_PROFILE
    }

    /// Whether the families are needed for more than `same_as`.
    pub fn needs_families(&self, runs: &[Run]) -> bool {
        self.has_baseline || self.input.is_some() || self.searches && !self.is_brief(runs)
    }
}
