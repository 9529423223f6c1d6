//! Streams blocks through a subject that some of them crash, so that a crash hides nothing else.

use anyhow::Result;
use idct_core::WideBlock;
use idct_core::conformance::Run;

use super::blocks::nonzero;
use crate::subject::{Completion, FaultKind, Source, Subject};

/// Each costs a new process, and a hang costs the whole timeout.
const MOST_CRASHES: usize = 32;
const MOST_HANGS: usize = 1;

/// Is shown a batch as (index of its first block, input, output).
type Visit<'a> = dyn FnMut(u64, &[WideBlock], &[WideBlock]) + 'a;

/// The blocks that a subject did not survive. An empty block takes the place of each.
#[derive(Default)]
pub struct Fatal {
    pub blocks: Vec<(FaultKind, WideBlock)>,
    /// The patterns of coefficients that are left out whatever their values, as they take one path.
    patterns: Vec<u64>,
}

impl Fatal {
    pub fn leave_out(&self, blocks: &mut [WideBlock]) {
        for block in blocks.iter_mut().filter(|_| !self.blocks.is_empty()) {
            let is_known = self.blocks.iter().any(|it| it.1 == *block);
            if is_known || self.patterns.contains(&nonzero(block)) {
                *block = [0; 64];
            }
        }
    }

    /// Returns whether it is worth going on.
    fn add(&mut self, kind: FaultKind, block: WideBlock) -> bool {
        let pattern = nonzero(&block);
        if kind == FaultKind::Hang || self.blocks.iter().any(|it| nonzero(&it.1) == pattern) {
            self.patterns.push(pattern);
        }
        self.blocks.push((kind, block));
        let hangs = self.blocks.iter().filter(|it| it.0 == FaultKind::Hang).count();
        pattern != 0 && self.blocks.len() <= MOST_CRASHES && hangs <= MOST_HANGS
    }

    /// Repeats `pass` until it meets no new fatal block, so that it leaves out each from its start.
    pub fn settle<T>(
        &mut self,
        mut pass: impl FnMut(&mut Self) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        loop {
            let known = self.blocks.len();
            let result = pass(self)?;
            if result.is_none() || self.blocks.len() == known {
                return Ok(result);
            }
        }
    }

    /// Starts a new instance after each crash. Returns `None` if there are too many to get through.
    pub fn stream(
        &mut self,
        subject: &Subject,
        source: &dyn Source,
        visit: &mut Visit,
    ) -> Result<Option<Completion>> {
        let mut seen = 0;
        loop {
            let rest = Rest { source, first: seen, fatal: self };
            let streamed = subject.stream(&rest, &mut |_, inputs, outputs| {
                visit(seen, inputs, outputs);
                seen += inputs.len() as u64;
                true
            });
            let fault = match streamed {
                Ok(completion) => return Ok(completion),
                Err(failure) => failure.into_fault()?,
            };
            // Where a filter failed is not known exactly, so there is nothing to leave out.
            let block = subject.plugin().map_or([0; 64], |_| rest.block(fault.block));
            if !self.add(fault.kind, block) {
                return Ok(None);
            }
        }
    }
}

struct Rest<'a> {
    source: &'a dyn Source,
    first: u64,
    fatal: &'a Fatal,
}

impl Source for Rest<'_> {
    fn blocks(&self) -> u64 {
        self.source.blocks() - self.first
    }

    fn run(&self) -> Option<&Run> {
        self.source.run()
    }

    fn fill(&self, first: u64, blocks: &mut [WideBlock]) {
        self.source.fill(self.first + first, blocks);
        self.fatal.leave_out(blocks);
    }
}
