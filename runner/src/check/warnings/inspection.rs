//! A few calls under the host's eye, for the searches that are about what a function does to its
//! caller.

use idct_core::WideBlock;
use idct_core::conformance::{Quantisers, mixed_block};

use super::prober::DID_NOT_SURVIVE;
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
            _ if index < 4 && !reference.is_forward => blocks::shortcut(index, reference.depth),
            _ if index < half || reference.is_jpeg => blocks::ordinary(index, reference),
            0 => blocks::single(blocks::SINGLES - 1 - index * 33, reference.depth),
            _ => mixed_block(index | 2, reference.depth),
        };
        (0..2 * half).map(block).collect()
    }

    pub fn inspector(&'a self) -> Result<Inspector<'a>, Halt> {
        let Some(native) = self.subject.native() else {
            return unchecked("it is not a function");
        };
        Ok(Inspector { prober: self, caller: native.caller()? })
    }

    /// A fault here is the setting's doing, so it is left to the search.
    pub fn called_with(&self, setting: Setting) -> Result<Result<Inspection, Fault>, Halt> {
        self.inspector()?.ask(Operation::Call, 0, setting)
    }

    /// With its buffers where they always are.
    pub fn usually(&self, operation: Operation) -> Result<Inspection, Halt> {
        self.inspector()?.ask(operation, 0, Setting::default())?.or_else(|fault| {
            self.subject
                .note_fault(&fault, self.inspected_blocks().get(fault.block as usize).copied());
            unchecked(DID_NOT_SURVIVE)
        })
    }

    /// Its usual samples. If two equal runs differ, there are none to compare others with.
    pub fn usual_samples(&self) -> Result<Option<Vec<WideBlock>>, Halt> {
        let samples = self.usually(Operation::Call)?.samples;
        Ok((self.usually(Operation::Call)?.samples == samples).then_some(samples))
    }
}

impl Inspector<'_> {
    pub fn use_quantisers(&mut self, table: Quantisers) {
        self.caller.use_quantisers(table);
    }

    pub fn ask(
        &mut self,
        operation: Operation,
        count: u32,
        setting: Setting,
    ) -> Result<Result<Inspection, Fault>, Halt> {
        self.ask_about(&self.prober.inspected_blocks(), operation, count, setting)
    }

    pub fn ask_about(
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
pub fn effect(result: Result<Inspection, Fault>, usual: Option<&Vec<WideBlock>>) -> Option<String> {
    match result {
        Err(fault) => Some(fault.ending),
        Ok(inspection) => usual
            .filter(|usual| **usual != inspection.samples)
            .map(|_| "gives other samples".into()),
    }
}
