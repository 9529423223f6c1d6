//! A subject is anything that turns blocks into blocks: a built-in, a plugin, a command or a recording.

mod backend;
pub mod builtin;
mod dc_shifts;
pub mod discovery;
mod exec;
mod fault;
mod host;
mod identity;
mod instance;
mod journal;
mod native;
mod open;
mod permutation;
mod recorded;
mod signature;
mod source;
pub mod target;
mod visibility;
mod watched;
mod words;

use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::Result;
use idct_core::WideBlock;
use idct_core::conformance::{BitDepth, Quantisers, Reference, View};

use crate::formats::arrays::{Each, tabulate};
use backend::{Backend, Batch, Opened, Session, Started};
pub use fault::{CallFailure, CallResult, FaultKind, KernelFault, WrongPixels, kernels_doing};
pub use host::protocol::{Guards, MOST_STEPS, Operation, Placement, status};
pub use host::{itself::serve_if_asked, machine::Machine};
pub use identity::Identity;
pub use instance::{Completion, Instance};
pub use journal::{FaultOnBlock, Journal};
pub use native::{Conditions, Plugin};
pub use permutation::{Permutation, ZIGZAG};
pub use signature::{CallingConvention, Delivery, FORWARD, Parameter};
pub use source::{Generated, Source};
use target::{Location, Target};
pub use visibility::overlap;
use visibility::{Readout, Visibility};

/// Batches start small, so that a slow IDCT shows progress.
const FIRST_BATCH: u64 = 16;

/// Is shown a batch as (index of its first block, input, output). Returns whether it wants more.
type Visit<'a> = dyn FnMut(u64, &mut [WideBlock], &[WideBlock]) -> bool + 'a;
type Streamed = CallResult<Option<Completion>>;

/// A block, and what a subject made of it.
pub type Answer = (WideBlock, WideBlock);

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
    /// `identity` says how it is called.
    fn new(target: Target, identity: Identity, backend: Arc<dyn Backend>) -> Self {
        let calling = identity.call.calling;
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

    pub fn permuted(&self, permutation: Permutation) -> Self {
        let mut subject = self.clone();
        let call = &mut subject.identity.call;
        let name = permutation.name();
        call.permutation = Some(name.into());
        call.permutation_table = (name == "custom").then(|| permutation.0.to_vec());
        subject.permutation = Some(permutation).filter(|order| *order != Permutation::NONE);
        subject
    }

    pub fn held_to(&self, mut reference: Reference) -> Self {
        reference.scaled = self.reference.scaled;
        let is_restricted = self.calling.is_level_shifted() && !self.is_wholly_seen();
        let visibility = Visibility::of(&self.calling, &reference, !is_restricted);
        Self { reference, visibility, ..self.clone() }
    }

    /// The same, called in this way. That makes no difference unless a host calls it.
    pub fn called_with(&self, conditions: Conditions) -> Self {
        Self { conditions, ..self.clone() }
    }

    /// The same with a journal of its own, and for a plugin under a command such as `qemu-x86_64`.
    pub fn under(&self, emulator: &[&'static str]) -> Self {
        let mut subject = self.with_own_journal();
        subject.target.emulator = self.plugin().map_or(Vec::new(), |_| emulator.into());
        subject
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

    /// The same with a table whose order matters, and which no kernel finds too fine or too coarse.
    pub fn unevenly_quantised(&self) -> Self {
        self.quantised_by(tabulate(|i| 16 + (i * 5 % 23) as u16))
    }

    pub fn quantised_by(&self, quantisers: Quantisers) -> Self {
        Self { reference: self.reference.quantised_by(quantisers), ..self.clone() }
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

    pub fn is_inverse(&self) -> bool {
        !self.reference.role.is_forward()
    }

    /// Whether all that its reference asks about can be seen.
    pub fn is_wholly_seen(&self) -> bool {
        self.visibility.view != View::Put
    }

    /// The samples that an accuracy test tells apart.
    pub fn range(&self) -> RangeInclusive<i32> {
        overlap(&self.visibility.visible, &self.reference.outputs())
    }

    /// `samples` as an accuracy test sees them.
    pub fn clip(&self, samples: &WideBlock) -> WideBlock {
        clip(samples, &self.range())
    }

    /// Whether it takes any blocks. A recording holds only the runs of its profile.
    pub fn is_callable(&self) -> bool {
        !matches!(self.target.location, Location::Recorded(_))
    }

    /// The plugin, if it is machine code that we call ourselves.
    pub fn plugin(&self) -> Option<&Plugin> {
        <dyn std::any::Any>::downcast_ref(&*self.backend)
    }

    /// An instance that takes blocks as they come, unless it must know them all beforehand.
    pub fn instance(&self) -> Result<Option<Instance<'_>>> {
        const NO_BLOCKS: &&[WideBlock] = &(&[] as &[WideBlock]);
        self.target.is_function().then(|| Instance::start(self, NO_BLOCKS)).transpose()
    }

    /// Sends `source` through a fresh instance, and shows `visit` each batch. Returns `None` if
    /// `visit` broke off. All goes into the journal.
    pub fn stream(&self, source: &dyn Source, visit: &mut Visit) -> Streamed {
        let result = self.stream_batches(source, visit);
        match &result {
            Ok(Some(completion)) => self.journal().note_output(&completion.output, false),
            Err(CallFailure::Kernel(fault)) => {
                // Where a filter failed is not known exactly.
                self.note_fault(fault, self.plugin().map(|_| source.block(fault.block)));
            }
            Err(CallFailure::Runner(error)) => self.journal().note_runner_error(error),
            Ok(None) => {}
        }
        result
    }

    pub fn note_fault(&self, fault: &KernelFault, block: Option<WideBlock>) {
        let mut journal = self.journal();
        let reference = self.reference;
        journal.note_output(&fault.output, true);
        journal.faults.push(FaultOnBlock { fault: fault.clone(), block, reference });
    }

    fn stream_batches(&self, source: &dyn Source, visit: &mut Visit) -> Streamed {
        let adapted = Generated(source.blocks(), |index| self.adapt_input(&source.block(index)));
        let fed: &dyn Source = if self.is_adapted() { &adapted } else { source };
        let mut instance = Instance::start(self, fed)?;
        let mut inputs = Vec::new();
        while instance.transformed < source.blocks() {
            let first = instance.transformed;
            source.load(first, first.clamp(FIRST_BATCH, instance::FULL_BATCH as u64), &mut inputs);
            let outputs = instance.transform(&inputs)?;
            if !visit(first, &mut inputs, outputs) {
                let output = instance.session.abandon();
                self.journal().note_output(&output, false);
                return Ok(None);
            }
        }
        instance.finish().map(Some)
    }

    /// What a fresh instance makes of `source`, as far as the first batch that starts at `enough`.
    pub fn answers(&self, source: &dyn Source, enough: u64) -> CallResult<Vec<Answer>> {
        let mut all = Vec::new();
        self.stream(source, &mut |first, inputs, outputs| {
            all.extend(inputs.iter().copied().zip(outputs.iter().copied()));
            first < enough
        })?;
        Ok(all)
    }

    /// The samples that a fresh instance gives for `blocks`, not clipped.
    pub fn transform(&self, blocks: &[WideBlock]) -> CallResult<Vec<WideBlock>> {
        Ok(self.answers(&blocks, u64::MAX)?.into_iter().map(|(_, output)| output).collect())
    }
}

pub fn clip(samples: &WideBlock, range: &RangeInclusive<i32>) -> WideBlock {
    samples.each(|sample| sample.max(*range.start()).min(*range.end()))
}
