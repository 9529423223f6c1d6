//! How large the ideal samples can be before the subject wraps.

use anyhow::Result;
use idct_core::WideBlock;

use crate::check::diagnosis::reduce::Fails;
use crate::check::scan::{largest, scan};
use crate::formats::arrays::Each;
use crate::subject::{Answer, Generated, Source, Subject};

/// How many of the smallest wrapping blocks are made smaller still, and in how many steps.
const KEPT: usize = 4;
const STEPS: u64 = 512;

/// The blocks that wrapped, with the magnitude of their ideal samples; the smallest first.
#[derive(Default)]
pub struct Wraps(Vec<(i32, WideBlock)>);

/// Some blocks with their peak errors, and the worst error of all that failed.
type Failed = (Vec<(Answer, i32)>, i32);

impl Wraps {
    /// Notes the wraps among the blocks of `source`, and returns the first `most` that fail.
    pub fn scan(
        &mut self,
        of: &Subject,
        on: &dyn Source,
        most: usize,
        fails: Fails,
    ) -> Result<Failed> {
        let mut failed = Vec::new();
        let mut worst = 0;
        let span = of.range().count();
        scan(of, on, |response| {
            // A wrap throws a sample across more than half of its range.
            if 2 * response.peak as usize > span {
                let magnitude = largest(&response.ideal).max(1);
                let place = self.0.partition_point(|(other, _)| *other <= magnitude);
                self.0.insert(place, (magnitude, *response.coefficients));
                self.0.truncate(KEPT);
            }
            if fails(response) {
                worst = worst.max(response.peak);
                failed.extend((failed.len() < most).then(|| (response.answer(), response.peak)));
            }
        })?;
        Ok((failed, worst))
    }

    /// Tries the smallest ones at every size below their own, and then more finely.
    pub fn narrow(&mut self, subject: &Subject) -> Result<()> {
        for span in [1.0, 1.0 / 64.0] {
            let blocks = self.0.clone();
            let shrunk = Generated(STEPS * blocks.len() as u64, |index| {
                let factor = 1.0 - span * (index % STEPS) as f64 / STEPS as f64;
                let (_, block) = blocks[(index / STEPS) as usize];
                block.each(|value| (f64::from(value) * factor).round() as i32)
            });
            if !blocks.is_empty() {
                self.scan(subject, &shrunk, 0, &|_| false)?;
            }
        }
        Ok(())
    }

    pub fn headroom(&self) -> Option<u32> {
        self.0.first().map(|(magnitude, _)| *magnitude as u32 - 1)
    }
}
