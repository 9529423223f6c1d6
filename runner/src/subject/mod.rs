//! A subject is anything that turns coefficient blocks into sample blocks.

pub mod builtin;
pub mod exec;
mod fault;
pub mod host;
mod identity;
pub mod native;
pub mod permutation;
pub mod recorded;
mod source;
pub mod target;

use std::ops::{ControlFlow, RangeInclusive};

use anyhow::{Context, Result, ensure};
use idct_core::WideBlock;
use idct_core::conformance::{BitDepth, View};

use crate::formats::Digested;
use crate::subject::host::protocol::Signature;
use crate::subject::native::Native;
use crate::subject::target::{Location, Target};
pub use fault::{Fault, FaultKind, Stop};
pub use identity::{Call, Identity};
use permutation::Permutation;
pub use source::{Generated, Source};

/// Batches start small, so that a slow IDCT shows progress, and grow until a hand-over costs little.
const FIRST_BATCH: usize = 16;
const FULL_BATCH: usize = 2048;

/// One kind of target.
pub trait Backend: Sync {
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
    ) -> Result<(), Stop>;

    /// Called after the last block. Returns what the subject printed.
    fn finish(self: Box<Self>) -> Result<String, Stop> {
        Ok(String::new())
    }
}

pub struct Subject {
    pub target: Target,
    pub identity: Identity,
    pub depth: BitDepth,
    pub permutation: Option<Permutation>,
    backend: Box<dyn Backend>,
}

impl Subject {
    /// Builds and loads the target. An error names the target and the cause.
    pub fn open(target: &Target, depth: BitDepth) -> Result<Self> {
        Self::prepare(target.clone(), depth).with_context(|| target.name.clone())
    }

    /// The same, with an error that gives only the cause.
    pub fn prepare(mut target: Target, depth: BitDepth) -> Result<Self> {
        let signature = target.options.signature.unwrap_or(Signature::InPlace);
        if matches!(target.location, Location::File(_) | Location::Exec(..)) {
            check_depth(signature, depth)?;
        }
        let (backend, identity) = match &target.location {
            Location::File(path) => Native::open(path, &mut target.options)?,
            Location::Builtin(name, settings) => builtin::open(name, settings, depth)?,
            Location::Exec(command, _) => exec::open(command, target.options.timeout())?,
            Location::Recorded(folder) => recorded::open(folder, depth)?,
        };
        let mut subject = Self { target, identity, depth, permutation: None, backend };
        if let Some(name) = &subject.target.options.permutation {
            let permutation = Permutation::named(name, &subject)?;
            subject.identity.call.permutation = permutation.name();
            subject.identity.call.permutation_table = permutation.custom_table();
            subject.permutation =
                Some(permutation).filter(|permutation| *permutation != Permutation::NONE);
        }
        Ok(subject)
    }

    /// The same subject, turning samples into coefficients.
    pub fn forward(self) -> Result<Self> {
        Ok(Self { backend: builtin::forward(&self.target.location, self.depth)?, ..self })
    }

    /// How much of its output can be seen.
    pub fn view(&self) -> View {
        match self.target.options.signature {
            Some(Signature::Put) => View::Put,
            Some(Signature::Add) => View::Add,
            _ => View::Full,
        }
    }

    /// The samples that an accuracy test tells apart.
    pub fn range(&self) -> RangeInclusive<i32> {
        if self.view() == View::Full { self.depth.samples() } else { self.view().range() }
    }

    /// `samples` as an accuracy test sees them.
    pub fn clip(&self, samples: &WideBlock) -> WideBlock {
        clip(samples, &self.range())
    }

    /// Whether it takes any blocks. A recording holds only the runs of its profile.
    pub fn is_callable(&self) -> bool {
        !matches!(self.target.location, Location::Recorded(_))
    }

    pub fn native(&self) -> Option<&Native> {
        self.backend.native()
    }

    /// Sends `source` through a fresh instance, and shows `visit` each batch as (index of its first
    /// block, coefficients, samples). Returns what the subject printed, unless `visit` broke off.
    pub fn stream(
        &self,
        source: &dyn Source,
        mut visit: impl FnMut(u64, &mut [WideBlock], &[WideBlock]) -> ControlFlow<()>,
    ) -> Result<Option<String>, Stop> {
        let permuted_source = self.permutation.as_ref().map(|permutation| permutation.of(source));
        let mut session =
            self.backend.start(permuted_source.as_ref().map_or(source, |permuted| permuted))?;
        let (mut coefficients, mut permuted, mut samples) = (Vec::new(), Vec::new(), Vec::new());
        let mut first = 0;
        while first < source.blocks() {
            let count =
                first.clamp(FIRST_BATCH as u64, FULL_BATCH as u64).min(source.blocks() - first);
            coefficients.resize(count as usize, [0; 64]);
            samples.resize(count as usize, [0; 64]);
            source.fill(first, &mut coefficients);
            if let Some(permutation) = &self.permutation {
                permuted.clear();
                permuted.extend(coefficients.iter().map(|block| permutation.apply(block)));
            }
            session.transform(
                if self.permutation.is_some() { &permuted } else { &coefficients },
                &mut samples,
            )?;
            if visit(first, &mut coefficients, &samples).is_break() {
                return Ok(None);
            }
            first += count;
        }
        session.finish().map(Some)
    }

    /// The samples that a fresh instance gives for `blocks`, not clipped.
    pub fn transform(&self, blocks: &[WideBlock]) -> Result<Vec<WideBlock>, Stop> {
        let mut all = Vec::with_capacity(blocks.len());
        self.stream(&blocks, |_, _, samples| {
            all.extend_from_slice(samples);
            ControlFlow::Continue(())
        })?;
        Ok(all)
    }
}

pub fn clip(samples: &WideBlock, range: &RangeInclusive<i32>) -> WideBlock {
    samples.map(|sample| sample.max(*range.start()).min(*range.end()))
}

fn check_depth(signature: Signature, depth: BitDepth) -> Result<()> {
    let bits = depth.bits();
    match signature {
        Signature::Put | Signature::Add => {
            ensure!(
                bits == 8,
                "the {} signature has 8-bit pixels, so it cannot show a bit depth of {bits}",
                signature.name()
            );
        }
        Signature::InPlace | Signature::OutOfPlace => {
            ensure!(
                bits <= 12,
                "at a bit depth of {bits} coefficients do not fit int16; above 12 a library needs --signature int32"
            );
        }
        Signature::Int32 => {}
    }
    Ok(())
}
