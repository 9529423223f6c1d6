//! What each kind of subject implements.

use std::any::Any;
use std::sync::Arc;

use anyhow::Result;
use idct_core::WideBlock;

use super::host::protocol::Guards;
use super::native::OddPixel;
use super::{CallResult, Identity, Source, Subject};

/// One kind of target.
pub trait Backend: Any + Send + Sync {
    /// A fresh instance that will be given the blocks of `source`, in order.
    fn start<'a>(&'a self, subject: &Subject, source: &'a dyn Source) -> Started<'a>;
}

pub type Opened = Result<(Arc<dyn Backend>, Identity)>;
pub type Started<'a> = Result<Box<dyn Session + 'a>>;

pub trait Session {
    /// Fills in the outputs for the source's next blocks. A host counts a fault's block in the batch.
    fn transform(&mut self, batch: &mut Batch) -> CallResult<()>;

    /// Called if no more blocks are wanted. Returns what the subject printed.
    fn abandon(&mut self) -> String {
        String::new()
    }

    /// Called after the last block. Returns what the subject printed.
    fn finish(&mut self) -> CallResult<String> {
        Ok(self.abandon())
    }
}

/// Some blocks as the subject's code wants them, and all that it makes of them.
pub struct Batch<'a> {
    pub subject: &'a Subject,
    pub inputs: &'a [WideBlock],
    pub outputs: &'a mut [WideBlock],
    /// What guarded calls did, with the index of the first block that clobbered something.
    pub guards: Option<(usize, Guards)>,
    /// Each with the index of its block.
    pub odd_pixels: Vec<(usize, OddPixel)>,
}

impl<'a> Batch<'a> {
    pub fn new(of: &'a Subject, inputs: &'a [WideBlock], outputs: &'a mut [WideBlock]) -> Self {
        Self { subject: of, inputs, outputs, guards: None, odd_pixels: Vec::new() }
    }
}
