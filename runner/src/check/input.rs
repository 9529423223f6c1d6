//! The user's own blocks as a source.

use std::io;
use std::sync::OnceLock;

use anyhow::{Context, Result};
use idct_core::WideBlock;

use crate::formats::blocks::BlockFile;
use crate::subject::Source;

pub struct Input<'a> {
    file: &'a BlockFile,
    /// A source cannot fail, so this waits for [`Input::finish`].
    error: OnceLock<io::Error>,
}

impl<'a> Input<'a> {
    pub fn new(file: &'a BlockFile) -> Self {
        Self { file, error: OnceLock::new() }
    }

    pub fn finish(self) -> Result<()> {
        let result = self.error.into_inner().map_or(Ok(()), Err);
        result.with_context(|| format!("{} was cut or lost during the run", self.file.summary.path))
    }
}

impl Source for &Input<'_> {
    fn blocks(&self) -> u64 {
        self.file.summary.blocks
    }

    fn fill(&self, first: u64, blocks: &mut [WideBlock]) {
        if let Err(error) = self.file.fill(first, blocks) {
            let _ = self.error.set(error);
        }
    }
}
