//! A subject is anything that turns blocks into blocks: a built-in, a plugin, a command or a recording.

mod backend;
pub mod builtin;
mod dc_shifts;
pub mod discovery;
pub mod exec;
mod fault;
pub mod host;
mod identity;
mod instance;
pub mod journal;
pub mod native;
mod odd_pixel;
mod open;
pub mod permutation;
pub mod recorded;
pub mod signature;
mod source;
pub mod target;
pub mod visibility;
mod watched;
mod words;

use std::ops::{ControlFlow, RangeInclusive};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::Result;
use idct_core::WideBlock;
use idct_core::conformance::{BitDepth, Quantisers, Reference};

use crate::formats::Digested;
use crate::formats::arrays::Each;
pub use backend::{Backend, Session};
pub use fault::{CallFailure, FaultKind, KernelFault, WrongPixels};
pub use identity::Identity;
pub use instance::{Completion, Instance};
use journal::{FaultOnBlock, Journal};
use native::{Conditions, Native};
use permutation::Permutation;
use signature::CallingConvention;
pub use source::{Generated, Source};
use target::{Location, Target};
use visibility::{Readout, Visibility};

/// Batches start small, so that a slow IDCT shows progress, and grow until a hand-over costs little.
const FIRST_BATCH: usize = 16;
const FULL_BATCH: usize = 2048;

/// Is shown a batch as (index of its first block, coefficients, samples).
type Visit<'a> = dyn FnMut(u64, &mut [WideBlock], &[WideBlock]) -> ControlFlow<()> + 'a;

/// A clone shares the code and the journal.
#[derive(Clone)]
pub struct Subject {
    pub target: Target,
    pub identity: Identity,
    pub calling: CallingConvention,
    /// What it is held to.
    pub reference: Reference,
    pub visibility: Visibility,
    /// The error above which a pixel that its sample does not explain is a flaw.
    pub peak_limit: f64,
    pub permutation: Option<Permutation>,
    /// The options that `--signature auto` found.
    pub found: Option<String>,
    conditions: Conditions,
    backend: Arc<dyn Backend>,
    journal: Arc<Mutex<Journal>>,
}

impl Subject {
    fn new(
        target: Target,
        mut identity: Identity,
        calling: CallingConvention,
        backend: Arc<dyn Backend>,
    ) -> Self {
        identity.call.calling = calling;
        let reference = Reference::new(calling.role(), calling.depth);
        Self {
            visibility: Visibility::of(&calling, &reference, true),
            target,
            identity,
            calling,
            reference,
            peak_limit: 1.0,
            permutation: None,
            found: None,
            conditions: Conditions::default(),
            backend,
            journal: Arc::default(),
        }
    }

    fn with_zigzag_indices(&self, indices: [u32; 64]) -> Self {
        let native = self.native().map(|native| Arc::new(native.with_zigzag_indices(indices)) as _);
        Self { backend: native.unwrap_or(Arc::clone(&self.backend)), ..self.clone() }
    }

    pub fn permuted(&self, permutation: Permutation) -> Self {
        let mut subject = self.with_zigzag_indices(permutation.zigzag_indices());
        subject.identity.call.permutation = Some(permutation.name().into());
        subject.identity.call.permutation_table = permutation.custom_table();
        subject.permutation = Some(permutation).filter(|order| *order != Permutation::NONE);
        subject
    }

    pub fn held_to(&self, mut reference: Reference) -> Self {
        reference.scaled = self.reference.scaled;
        let is_restricted = self.calling.is_level_shifted() && !self.is_wholly_seen();
        Self {
            reference,
            visibility: Visibility::of(&self.calling, &reference, !is_restricted),
            ..self.clone()
        }
    }

    /// The same, called in this way. That makes no difference unless a host calls it.
    pub fn called_with(&self, conditions: Conditions) -> Self {
        Self { conditions, ..self.clone() }
    }

    /// The same under an emulator, if it is machine code.
    pub fn under(&self, emulator: &[&str]) -> Option<Self> {
        let mut subject =
            Self { backend: Arc::new(self.native()?.under(emulator)), ..self.with_own_journal() };
        // The commands that replay its examples need it too.
        subject.target.flags.extend(["--run-with".into(), emulator.join(" ")]);
        Some(subject)
    }

    /// The same, taking any coefficients and not only multiples of a table's.
    pub fn unquantised(&self) -> Self {
        self.quantised_by([1; 64])
    }

    /// The same for an experiment on multiples of 16. A method that scales its table, as libjpeg's
    /// fast one does, loses whole coefficients to a quantiser of 1.
    pub fn coarsely_quantised(&self) -> Self {
        self.quantised_by([if self.reference.role.depends_on_table() { 16 } else { 1 }; 64])
    }

    pub fn quantised_by(&self, quantisers: Quantisers) -> Self {
        let mut subject = self.clone();
        subject.reference.quantisers = quantisers;
        subject
    }

    /// The same, seen only through its own pixels, if it was seen through shifts of DC.
    pub fn without_dc_shifts(&self) -> Option<Self> {
        let visibility = Visibility::of(&self.calling, &self.reference, false);
        (self.visibility.readout == Readout::DcShifts).then(|| Self { visibility, ..self.clone() })
    }

    /// The same with an empty journal of its own, so that work side by side keeps an order.
    pub fn with_own_journal(&self) -> Self {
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
        self.visibility.view != idct_core::conformance::View::Put
    }

    /// The samples that an accuracy test tells apart.
    pub fn range(&self) -> RangeInclusive<i32> {
        visibility::overlap(&self.visibility.visible, &self.reference.outputs())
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
        let is_function = matches!(self.target.location, Location::File(_) | Location::Builtin(..));
        is_function.then(|| Instance::start(self, NO_BLOCKS)).transpose()
    }

    /// Sends `source` through a fresh instance, and shows `visit` each batch. Returns `None` if
    /// `visit` broke off. All goes into the journal.
    pub fn stream(
        &self,
        source: &dyn Source,
        visit: &mut Visit,
    ) -> Result<Option<Completion>, CallFailure> {
        let result = self.stream_batches(source, visit);
        match &result {
            Ok(Some(completion)) => self.journal().note_output(&completion.output, false),
            Err(CallFailure::Kernel(fault)) => {
                // Where a filter failed is not known exactly.
                self.note_fault(fault, self.native().map(|_| source.block(fault.block)));
            }
            Err(CallFailure::Runner(error)) => self.journal().note_runner_error(error),
            Ok(None) => {}
        }
        result
    }

    pub fn note_fault(&self, fault: &KernelFault, block: Option<WideBlock>) {
        let mut journal = self.journal();
        journal.note_output(&fault.output, true);
        journal.faults.push(FaultOnBlock {
            fault: fault.clone(),
            block,
            reference: self.reference,
        });
    }

    fn stream_batches(
        &self,
        source: &dyn Source,
        visit: &mut Visit,
    ) -> Result<Option<Completion>, CallFailure> {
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
    pub fn transform(&self, blocks: &[WideBlock]) -> Result<Vec<WideBlock>, CallFailure> {
        let mut all = Vec::with_capacity(blocks.len());
        self.stream(&blocks, &mut |_, _, samples| {
            all.extend_from_slice(samples);
            ControlFlow::Continue(())
        })?;
        Ok(all)
    }
}

pub fn clip(samples: &WideBlock, range: &RangeInclusive<i32>) -> WideBlock {
    samples.each(|sample| sample.max(*range.start()).min(*range.end()))
}
