//! Sequences of coefficient blocks that can be read from any point, and never need storing.

use idct_core::WideBlock;
use idct_core::conformance::Run;

use crate::formats::blocks::BlockFile;

pub trait Source {
    fn blocks(&self) -> u64;

    /// Fills `blocks` from block `first` on.
    fn fill(&self, first: u64, blocks: &mut [WideBlock]);

    /// The run of a profile that this is, if it is one.
    fn run(&self) -> Option<&Run> {
        None
    }

    /// Makes `blocks` the `most` that start at `first`, or as many as are left.
    fn load(&self, first: u64, most: u64, blocks: &mut Vec<WideBlock>) {
        blocks.resize(most.min(self.blocks() - first) as usize, [0; 64]);
        self.fill(first, blocks);
    }

    fn block(&self, index: u64) -> WideBlock {
        let mut blocks = [[0; 64]];
        self.fill(index, &mut blocks);
        blocks[0]
    }
}

impl Source for Run {
    fn blocks(&self) -> u64 {
        Run::blocks(self)
    }

    fn fill(&self, first: u64, blocks: &mut [WideBlock]) {
        self.coefficients(first, blocks);
    }

    fn run(&self) -> Option<&Run> {
        Some(self)
    }
}

impl Source for &[WideBlock] {
    fn blocks(&self) -> u64 {
        self.len() as u64
    }

    fn fill(&self, first: u64, blocks: &mut [WideBlock]) {
        blocks.copy_from_slice(&self[first as usize..][..blocks.len()]);
    }
}

impl Source for &BlockFile {
    fn blocks(&self) -> u64 {
        self.summary.blocks
    }

    fn fill(&self, first: u64, blocks: &mut [WideBlock]) {
        self.read_at(first, blocks);
    }
}

/// A number of blocks, and the function that gives each from its index.
pub struct Generated<F>(pub u64, pub F);

impl<F: Fn(u64) -> WideBlock> Source for Generated<F> {
    fn blocks(&self) -> u64 {
        self.0
    }

    fn fill(&self, first: u64, blocks: &mut [WideBlock]) {
        for (block, index) in blocks.iter_mut().zip(first..) {
            *block = self.1(index);
        }
    }
}
