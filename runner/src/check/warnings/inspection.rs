//! A few calls under the host's eye, for the searches that are about what a function does to its
//! caller.

use idct_core::WideBlock;
use idct_core::conformance::{Quantisers, mixed_block};

use super::prober::{DID_NOT_SURVIVE, scan_while_it_lives};
use super::{Halt, Prober, blocks, unchecked};
use crate::subject::host::protocol::Operation;
use crate::subject::native::{Caller, Inspection, Setting};
use crate::subject::{Fault, Session, Stop};

/// A fresh instance. What it prints goes into the journal.
pub struct Inspector<'a> {
    prober: &'a Prober<'a>,
    caller: Caller,
}

impl<'a> Prober<'a> {
    /// Simple blocks, ordinary ones, then large ones, as an IDCT may have a path for each. Their
    /// count is a power of 2.
    pub fn inspected_blocks(&self) -> Vec<WideBlock> {
        let (reference, half) = (&self.subject.reference, if self.is_brief { 8 } else { 64 });
        let block = |index: u64| match index % 2 {
            _ if index < 4 && !reference.role.is_forward() => {
                blocks::shortcut(index, reference.depth)
            }
            _ if index < half || reference.role.takes_only_pictures() => {
                blocks::ordinary(index, reference)
            }
            0 => blocks::single(blocks::SINGLES - 1 - index * 33, reference.depth),
            _ => mixed_block(index | 2, reference.depth),
        };
        (0..2 * half).map(block).collect()
    }

    /// The same for a search that compares samples. A kernel that is wrong on large blocks may be
    /// reading past a table, and so gets smaller ones in their place.
    pub fn comparable_blocks(&self) -> Result<&[WideBlock], Halt> {
        if let Some(blocks) = self.comparable_blocks.get() {
            return Ok(blocks);
        }
        let (mut blocks, mut worst) = (self.inspected_blocks(), 0);
        let has_survived = scan_while_it_lives(&self.subject, &blocks.as_slice(), |response| {
            worst = worst.max(response.peak())
        })?;
        if worst > 2 || !has_survived {
            for block in &mut blocks {
                *block = blocks::within_range(*block, &self.subject.reference, 1);
            }
        }
        Ok(self.comparable_blocks.get_or_init(|| blocks))
    }

    pub fn inspector(&'a self) -> Result<Inspector<'a>, Halt> {
        let Some(native) = self.subject.native() else {
            return unchecked("it is not a function");
        };
        Ok(Inspector { prober: self, caller: native.caller()? })
    }

    /// A fault here is the setting's doing, so it is left to the search.
    pub fn called_with(&self, setting: Setting) -> Result<Result<Inspection, Fault>, Halt> {
        self.inspector()?.call(setting)
    }

    /// What the host sees around calls with their buffers where they always are.
    pub fn inspection(&self) -> Result<Inspection, Halt> {
        self.survived(Operation::Inspect, &self.inspected_blocks())
    }

    /// The samples that others are compared with.
    pub fn usual_samples(&self) -> Result<Vec<WideBlock>, Halt> {
        let call = || self.survived(Operation::Call, self.comparable_blocks()?);
        let samples = call()?.samples;
        if call()?.samples == samples { Ok(samples) } else { Err(Halt::Unrepeatable) }
    }

    pub fn survived(&self, operation: Operation, blocks: &[WideBlock]) -> Result<Inspection, Halt> {
        self.inspector()?.ask(blocks, operation, 0, Setting::default())?.or_else(|fault| {
            self.subject.note_fault(&fault, blocks.get(fault.block as usize).copied());
            unchecked(DID_NOT_SURVIVE)
        })
    }
}

impl Inspector<'_> {
    pub fn use_quantisers(&mut self, table: Quantisers) {
        self.caller.use_quantisers(table);
    }

    pub fn call(&mut self, setting: Setting) -> Result<Result<Inspection, Fault>, Halt> {
        self.ask(self.prober.comparable_blocks()?, Operation::Call, 0, setting)
    }

    pub fn ask(
        &mut self,
        blocks: &[WideBlock],
        operation: Operation,
        count: u32,
        setting: Setting,
    ) -> Result<Result<Inspection, Fault>, Halt> {
        let subject = &self.prober.subject;
        let blocks: Vec<_> = blocks.iter().map(|block| subject.adapt_input(block)).collect();
        match self.caller.inspect(operation, count, &setting, &blocks) {
            Ok(inspection) => Ok(Ok(inspection)),
            Err(Stop::Fault(fault)) => Ok(Err(fault)),
            Err(Stop::Error(error)) => Err(error.into()),
        }
    }
}

impl Drop for Inspector<'_> {
    fn drop(&mut self) {
        self.prober.subject.journal().note_output(&self.caller.abandon(), false);
    }
}

/// What a setting did to it, as a verb phrase, if anything.
pub fn effect(result: Result<Inspection, Fault>, usual: &[WideBlock]) -> Option<String> {
    match result {
        Err(fault) => Some(fault.ending),
        Ok(inspection) => (inspection.samples != usual).then(|| "gives other samples".into()),
    }
}
