//! A subject is anything that turns blocks into blocks: a built-in, a plugin, a command or a recording.

pub mod builtin;
pub mod discovery;
pub mod exec;
mod fault;
pub mod host;
mod identity;
mod instance;
pub mod journal;
pub mod native;
mod odd_pixel;
pub mod permutation;
pub mod recorded;
pub mod sight;
pub mod signature;
mod source;
pub mod target;
mod windows;
mod words;

use std::ops::{ControlFlow, RangeInclusive};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result};
use idct_core::WideBlock;
use idct_core::conformance::{BitDepth, Quantisers, Reference};

use crate::formats::{Digested, profiles};
use crate::sys::terminal;
pub use fault::{Fault, FaultKind, Flaw, Stop};
pub use identity::{Call, Identity};
pub use instance::{Instance, Remains};
use journal::{Accident, Journal};
use native::Native;
use odd_pixel::OddPixel;
use permutation::Permutation;
use sight::{Means, Sight};
use signature::Calling;
pub use source::{Generated, Source};
use target::{Location, Target};

/// Batches start small, so that a slow IDCT shows progress, and grow until a hand-over costs little.
const FIRST_BATCH: usize = 16;
const FULL_BATCH: usize = 2048;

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
    ) -> Result<(), Stop>;

    /// Tells one that dequantises which table the coefficients are multiples of.
    fn use_quantisers(&mut self, _: Quantisers) {}

    /// Those of the last blocks, each with the number of its block.
    fn take_odd_pixels(&mut self) -> Vec<(u64, OddPixel)> {
        Vec::new()
    }

    /// Called if no more blocks are wanted. Returns what the subject printed.
    fn abandon(&mut self) -> String {
        String::new()
    }

    /// Called after the last block. Returns what the subject printed.
    fn finish(self: Box<Self>) -> Result<String, Stop> {
        Ok(String::new())
    }
}

/// A clone shares the code and the journal.
#[derive(Clone)]
pub struct Subject {
    pub target: Target,
    pub identity: Identity,
    pub calling: Calling,
    /// What it is held to.
    pub reference: Reference,
    pub sight: Sight,
    /// The error above which a pixel that its sample does not explain is a flaw.
    pub peak_limit: f64,
    pub permutation: Option<Permutation>,
    /// The options that `--signature auto` found.
    pub found: Option<String>,
    backend: Arc<dyn Backend>,
    journal: Arc<Mutex<Journal>>,
}

impl Subject {
    /// Builds and loads the target. `depth` is the command's. An error names the target and the cause.
    pub fn open(target: &Target, depth: Option<BitDepth>) -> Result<Self> {
        let open = || {
            let subject = Self::prepare(target.clone(), depth)?;
            let Some(name) = &target.options.profile else {
                return Ok(subject);
            };
            let runs = profiles::runs(
                &profiles::load(name)?,
                subject.depth(),
                subject.reference.is_forward,
            )?;
            anyhow::Ok(subject.held_to(runs[0].held_to()).unquantised())
        };
        open().with_context(|| target.name.clone())
    }

    /// The same, held to what its signature suggests, and with an error that gives only the cause.
    pub fn prepare(mut target: Target, depth: Option<BitDepth>) -> Result<Self> {
        let calling = target.calling(depth)?;
        let (backend, identity): (Box<dyn Backend>, _) = match &target.location {
            Location::File(path) => {
                let (native, identity) = Native::open(path, &target.options, calling)?;
                (Box::new(native), identity)
            }
            Location::Builtin(name, settings) => builtin::open(name, settings, &calling)?,
            Location::Exec(command, _) => exec::open(command, target.options.timeout())?,
            Location::Recorded(folder) => recorded::open(folder, calling.depth)?,
        };
        let options = &target.options;
        let is_loaded_by_us = identity.kind == "library"
            && options.run_with.is_none()
            && calling.signature.libjpeg_method == 0
            && !options.is_auto();
        target.is_compiled = matches!(target.location, Location::File(_)) && !is_loaded_by_us;
        if !target.is_compiled {
            target.options.compiler_args.clear();
        }
        let mut subject = Self::new(target, identity, calling, backend.into());
        if subject.target.options.is_auto() {
            subject = discovery::identify(&subject, depth)?;
            let found = subject.found.as_deref().unwrap_or_default();
            terminal::note(&format!("{}: found {found}", subject.target.name));
        } else if let Some(name) = &subject.target.options.permutation {
            subject = subject.permuted(Permutation::named(name, &subject)?);
        }
        Ok(subject)
    }

    fn new(
        target: Target,
        mut identity: Identity,
        calling: Calling,
        backend: Arc<dyn Backend>,
    ) -> Self {
        identity.call.describe(&calling, &target.options);
        let inverse = match calling.is_for_jpeg() {
            true => Reference::jpeg(calling.depth, [1; 64]),
            false => Reference::video(calling.depth),
        };
        let reference = inverse.directed(calling.signature.is_forward);
        Self {
            sight: Sight::of(&calling, &reference, true),
            target,
            identity,
            calling,
            reference,
            peak_limit: 1.0,
            permutation: None,
            found: None,
            backend,
            journal: Arc::default(),
        }
    }

    pub fn permuted(&self, permutation: Permutation) -> Self {
        let mut subject = self.clone();
        subject.identity.call.permutation = permutation.name();
        subject.identity.call.permutation_table = permutation.custom_table();
        subject.permutation = Some(permutation).filter(|order| *order != Permutation::NONE);
        subject
    }

    pub fn held_to(&self, reference: Reference) -> Self {
        let is_restricted = self.calling.is_level_shifted && !self.is_wholly_seen();
        Self {
            reference,
            sight: Sight::of(&self.calling, &reference, !is_restricted),
            ..self.clone()
        }
    }

    /// The same, taking any coefficients and not only multiples of a table's.
    pub fn unquantised(&self) -> Self {
        self.quantised_by([1; 64])
    }

    /// The same for an experiment on multiples of 16. A method that scales its table, as libjpeg's
    /// fast one does, loses whole coefficients to a quantiser of 1.
    pub fn coarsely_quantised(&self) -> Self {
        self.quantised_by([if self.reference.is_jpeg { 16 } else { 1 }; 64])
    }

    pub fn quantised_by(&self, quantisers: Quantisers) -> Self {
        let mut subject = self.clone();
        subject.reference.quantisers = quantisers;
        subject
    }

    /// The same, seen only through its own pixels, if it was seen through windows.
    pub fn without_windows(&self) -> Option<Self> {
        let sight = Sight::of(&self.calling, &self.reference, false);
        (self.sight.means == Means::Windows).then(|| Self { sight, ..self.clone() })
    }

    /// The same with an empty journal of its own, so that work side by side keeps an order.
    pub fn apart(&self) -> Self {
        Self { journal: Arc::default(), ..self.clone() }
    }

    pub fn journal(&self) -> MutexGuard<'_, Journal> {
        self.journal.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn depth(&self) -> BitDepth {
        self.calling.depth
    }

    /// Whether all that its reference asks about can be seen.
    pub fn is_wholly_seen(&self) -> bool {
        self.sight.view != idct_core::conformance::View::Put
    }

    /// The samples that an accuracy test tells apart.
    pub fn range(&self) -> RangeInclusive<i32> {
        sight::overlap(&self.sight.visible, &self.reference.outputs())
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

    /// An instance that takes blocks as they come, unless it must know them all beforehand.
    pub fn session(&self) -> Result<Option<Instance<'_>>> {
        const NO_BLOCKS: &&[WideBlock] = &(&[] as &[WideBlock]);
        self.native().map(|_| Instance::start(self, NO_BLOCKS)).transpose()
    }

    /// Sends `source` through a fresh instance, and shows `visit` each batch as (index of its first
    /// block, coefficients, samples). Returns `None` if `visit` broke off. All goes into the journal.
    pub fn stream(
        &self,
        source: &dyn Source,
        visit: impl FnMut(u64, &mut [WideBlock], &[WideBlock]) -> ControlFlow<()>,
    ) -> Result<Option<Remains>, Stop> {
        let result = self.stream_batches(source, visit);
        match &result {
            Ok(Some(remains)) => self.journal().note_output(&remains.output, false),
            Err(Stop::Fault(fault)) => {
                // Where a filter failed is not known exactly.
                self.note_fault(fault, self.native().map(|_| source.block(fault.block)));
            }
            Err(Stop::Error(error)) => self.journal().note_breakdown(error),
            Ok(None) => {}
        }
        result
    }

    pub fn note_fault(&self, fault: &Fault, block: Option<WideBlock>) {
        let mut journal = self.journal();
        journal.note_output(&fault.output, true);
        journal.accidents.push(Accident { fault: fault.clone(), block, reference: self.reference });
    }

    fn stream_batches(
        &self,
        source: &dyn Source,
        mut visit: impl FnMut(u64, &mut [WideBlock], &[WideBlock]) -> ControlFlow<()>,
    ) -> Result<Option<Remains>, Stop> {
        let adapted = Generated(source.blocks(), |index| self.adapt_input(&source.block(index)));
        let mut instance =
            Instance::start(self, if self.is_adapted() { &adapted } else { source })?;
        let (mut coefficients, mut samples) = (Vec::new(), Vec::new());
        let mut first = 0;
        while first < source.blocks() {
            let count =
                first.clamp(FIRST_BATCH as u64, FULL_BATCH as u64).min(source.blocks() - first);
            coefficients.resize(count as usize, [0; 64]);
            samples.resize(count as usize, [0; 64]);
            source.fill(first, &mut coefficients);
            instance.transform(&coefficients, &mut samples)?;
            if visit(first, &mut coefficients, &samples).is_break() {
                let output = instance.abandon();
                self.journal().note_output(&output, false);
                return Ok(None);
            }
            first += count;
        }
        instance.finish().map(Some)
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
