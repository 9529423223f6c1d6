//! How large the ideal samples can be before the subject wraps.

use idct_core::WideBlock;

use super::largest;
use crate::check::scan::{Response, scan};
use crate::formats::arrays::Each;
use crate::subject::{Generated, Subject};

/// How many of the smallest wrapping blocks are made smaller still, and in how many steps.
const KEPT: usize = 4;
const STEPS: u64 = 512;

/// The blocks that wrapped, with the magnitude of their ideal samples; the smallest first.
#[derive(Default)]
pub struct Wraps(Vec<(i32, WideBlock)>);

impl Wraps {
    /// A wrap throws a sample across more than half of its range.
    pub fn note(&mut self, subject: &Subject, response: &Response) {
        if response.peak() == 0 {
            return;
        }
        let range = subject.range();
        if 2 * response.peak() > range.end() - range.start() + 1 {
            self.0.push((largest(&response.ideal), *response.coefficients));
            self.0.sort_by_key(|(magnitude, _)| *magnitude);
            self.0.truncate(KEPT);
        }
    }

    /// Tries the smallest ones at every size below their own, and then more finely.
    pub fn narrow(&mut self, subject: &Subject) -> anyhow::Result<()> {
        for span in [1.0, 1.0 / 64.0] {
            let blocks = self.0.clone();
            let shrunk = Generated(STEPS * blocks.len() as u64, |index| {
                let factor = 1.0 - span * (index % STEPS) as f64 / STEPS as f64;
                blocks[(index / STEPS) as usize]
                    .1
                    .each(|value| (f64::from(value) * factor).round() as i32)
            });
            if !blocks.is_empty() {
                scan(subject, &shrunk, |response| self.note(subject, response))?;
            }
        }
        Ok(())
    }

    pub fn headroom(&self) -> Option<u32> {
        self.0.first().map(|(magnitude, _)| *magnitude as u32 - 1)
    }
}
