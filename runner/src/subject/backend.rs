//! What each kind of subject implements.

use anyhow::Result;
use idct_core::WideBlock;
use idct_core::conformance::Quantisers;

use super::host::protocol::Guards;
use super::native::{Conditions, Native};
use super::odd_pixel::OddPixel;
use super::{CallFailure, Source};

/// One kind of target.
pub trait Backend: Send + Sync {
    /// A fresh instance that will be given the blocks of `source`, in order.
    fn start<'a>(&'a self, source: &'a dyn Source) -> Result<Box<dyn Session + 'a>>;

    /// The plugin, if it is machine code that we call ourselves.
    fn native(&self) -> Option<&Native> {
        None
    }
}

pub trait Session {
    /// Gives the samples for the source's next blocks.
    fn transform(
        &mut self,
        coefficients: &[WideBlock],
        samples: &mut [WideBlock],
    ) -> Result<(), CallFailure>;

    /// Tells one that dequantises which table the coefficients are multiples of.
    fn use_quantisers(&mut self, _: Quantisers) {}

    /// Tells one that a host calls how to make its next calls.
    fn use_conditions(&mut self, _: Conditions) {}

    /// What the guards saw around the last blocks, each with the number of a block that shows it.
    fn take_guards(&mut self) -> Vec<(u64, Guards)> {
        Vec::new()
    }

    /// Those of the last blocks, each with the number of its block.
    fn take_odd_pixels(&mut self) -> Vec<(u64, OddPixel)> {
        Vec::new()
    }

    /// Called if no more blocks are wanted. Returns what the subject printed.
    fn abandon(&mut self) -> String {
        String::new()
    }

    /// Called after the last block. Returns what the subject printed.
    fn finish(self: Box<Self>) -> Result<String, CallFailure> {
        Ok(String::new())
    }
}
