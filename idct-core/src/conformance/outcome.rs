//! The whole procedure on a closure.

use alloc::borrow::ToOwned;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt;

use super::{BitDepth, Error, Finding, Judge, Profile, QuantisedError, Run, Statistic, View};
use crate::{Block, WideBlock};

const BATCH: u64 = 128;

/// Tests an in-place IDCT at a bit depth of 8.
pub fn check(profile: &Profile, mut idct: impl FnMut(&mut Block)) -> Outcome {
    let narrowed = |wide: &mut WideBlock| {
        let mut block = wide.map(|coefficient| coefficient as i16);
        idct(&mut block);
        *wide = block.map(i32::from);
    };
    check_wide(profile, BitDepth::default(), narrowed).expect("every profile runs at a depth of 8")
}

/// Tests an in-place IDCT at any bit depth that the profile allows.
pub fn check_wide(
    profile: &Profile,
    depth: BitDepth,
    mut idct: impl FnMut(&mut WideBlock),
) -> Result<Outcome, Error> {
    let mut coefficients = vec![[0; 64]; BATCH as usize];
    let mut samples = Vec::new();
    let mut findings = Vec::new();
    for run in profile.runs(depth)? {
        let mut judge = Judge::new(&run, View::Full);
        for first in (0..run.blocks).step_by(BATCH as usize) {
            let coefficients = &mut coefficients[..BATCH.min(run.blocks - first) as usize];
            run.coefficients(first, coefficients);
            coefficients.clone_into(&mut samples);
            samples.iter_mut().for_each(&mut idct);
            judge.add(coefficients, &samples);
        }
        let finding = judge.finish();
        findings.push((run, finding));
    }
    Ok(Outcome { findings, reconstructed: profile.reconstructed().to_vec() })
}

/// The result of [`check`]. It displays as one line for each run.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Outcome {
    findings: Vec<(Run, Finding)>,
    reconstructed: Vec<String>,
}

impl Outcome {
    /// Whether every run passed.
    pub fn passed(&self) -> bool {
        self.findings.iter().all(|(_, finding)| finding.passed())
    }

    /// Each run with what it showed, in the profile's order.
    pub fn findings(&self) -> &[(Run, Finding)] {
        &self.findings
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (run, finding) in &self.findings {
            write!(f, "{run}: {}", if finding.passed() { "pass" } else { "FAIL" })?;
            match finding {
                Finding::Accuracy(statistics, limits) => {
                    for statistic in Statistic::ALL {
                        if let Some(limit) = limits.get(statistic) {
                            write!(
                                f,
                                ", {} {} (limit {limit})",
                                statistic.name(),
                                statistics.figure(statistic)
                            )?;
                        }
                    }
                }
                Finding::Jpeg(_, error) => {
                    write!(f, ", quantised error {} (limit {})", error.peak, QuantisedError::LIMIT)?
                }
                Finding::Exactness(exactness) => {
                    if let (_, Some(block)) = exactness.closest() {
                        write!(f, ", first difference in block {block}")?;
                    }
                    if let Some(variant) = exactness.matched() {
                        write!(f, ", equal to {}", variant.edition.algorithm().name())?;
                    }
                }
            }
            writeln!(f)?;
        }
        if !self.reconstructed.is_empty() {
            writeln!(
                f,
                "reconstructed without the standard's text: {}",
                self.reconstructed.join(", ")
            )?;
        }
        Ok(())
    }
}
