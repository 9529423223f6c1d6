//! The blocks for the searches that change how a function is called, and its usual samples.

use anyhow::Result;
use idct_core::WideBlock;
use idct_core::conformance::mixed_block;

use super::prober::DID_NOT_SURVIVE;
use super::{NotRun, Prober, blocks};
use crate::check::diagnosis::{errors, peak};
use crate::check::survivors::Fatal;
use crate::subject::host::machine::Machine;
use crate::subject::host::protocol::Operation;
use crate::subject::native::{Conditions, Inspection};
use crate::subject::{CallFailure, KernelFault, Session, Subject};

pub const UNREPEATABLE: NotRun = NotRun::Hindered("its output is not repeatable");

#[derive(Clone)]
pub struct Inspected {
    /// Simple blocks, ordinary ones and large ones, as an IDCT may have a path for each. Then come
    /// those that the families pointed out. None of them crashes it.
    pub blocks: Vec<WideBlock>,
    /// The same for a search that compares samples, with those samples, unless they vary.
    steady: Option<[Vec<WideBlock>; 2]>,
}

impl Prober<'_> {
    /// Makes the first guarded calls, and settles the blocks that the searches share.
    pub fn inspect(&mut self) -> Result<()> {
        let (subject, mut blocks) = (&self.subject, self.first_blocks());
        let guarded = subject.called_with(Conditions { is_guarded: true, ..Conditions::steady() });
        let samples = survived(&guarded, &mut blocks)?;
        self.guards = subject.journal().guards.map(|(guards, _)| guards);
        let Some(samples) = samples else {
            return Ok(());
        };
        // A kernel that is wrong on large blocks may be reading past a table.
        let mut steady = blocks.clone();
        if blocks.iter().zip(&samples).any(|(block, it)| peak(&errors(subject, block, it)) > 2) {
            steady.iter_mut().for_each(|it| *it = blocks::within_range(*it, &subject.reference, 1));
        }
        let samples = steady_samples(&subject.called_with(Conditions::steady()), &mut steady)?;
        self.inspected = Some(Inspected { blocks, steady: samples.map(|it| [steady, it]) });
        Ok(())
    }

    fn first_blocks(&self) -> Vec<WideBlock> {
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
        (0..2 * half).map(block).chain(self.findings.suspects.iter().copied()).collect()
    }

    /// The guards know only some CPUs' registers.
    pub fn require_known_machine(&self) -> Result<(), NotRun> {
        let machine = Machine::numbered(self.guards.ok_or(DID_NOT_SURVIVE)?.machine);
        machine.map(drop).ok_or(NotRun::Limit("only for x86-64 or AArch64"))
    }

    pub fn inspected(&self) -> Result<&Inspected, NotRun> {
        self.inspected.as_ref().ok_or(DID_NOT_SURVIVE)
    }

    /// Blocks, and the samples that they give in every fresh instance.
    pub fn steady(&self) -> Result<&[Vec<WideBlock>; 2], NotRun> {
        self.inspected()?.steady.as_ref().ok_or(UNREPEATABLE)
    }

    /// What a fresh instance makes of `blocks`. A fault, or a sanitizer's report, comes of the
    /// conditions, so it stays out of the journal.
    pub fn called_with(
        &self,
        conditions: Conditions,
        blocks: &[WideBlock],
    ) -> Result<Result<Vec<WideBlock>, KernelFault>> {
        kernels_doing(self.subject.called_with(conditions).with_own_journal().transform(blocks))
    }

    /// What these conditions do to it, as a verb phrase, if anything.
    pub fn effect(&self, conditions: Conditions) -> Result<Option<String>, NotRun> {
        let [blocks, usual] = self.steady()?;
        Ok(effect(self.called_with(conditions, blocks)?, usual))
    }

    /// An operation of a fresh host. What it prints goes into the journal.
    pub fn ask(
        &self,
        operation: Operation,
        count: u32,
        conditions: Conditions,
        blocks: &[WideBlock],
    ) -> Result<Result<Inspection, KernelFault>, NotRun> {
        let native = self.subject.native().ok_or(NotRun::Limit("it is not a function"))?;
        let blocks: Vec<_> = blocks.iter().map(|block| self.subject.adapt_input(block)).collect();
        let mut caller = native.host_session()?;
        caller.use_conditions(conditions);
        let inspection = caller.inspect(operation, count, &blocks);
        self.subject.journal().note_output(&caller.abandon(), false);
        Ok(kernels_doing(inspection)?)
    }
}

/// The samples that every fresh instance gives, after the blocks on which they differ are emptied.
pub fn steady_samples(
    subject: &Subject,
    blocks: &mut [WideBlock],
) -> Result<Option<Vec<WideBlock>>> {
    for _ in 0..4 {
        let first = survived(subject, blocks)?;
        let Some((first, second)) = first.zip(survived(subject, blocks)?) else { break };
        if first == second {
            return Ok(Some(first));
        }
        subject.journal().is_unrepeatable = true;
        (0..blocks.len()).filter(|&i| first[i] != second[i]).for_each(|i| blocks[i] = [0; 64]);
    }
    Ok(None)
}

/// Its samples, after the blocks that crash it are emptied.
pub fn survived(subject: &Subject, blocks: &mut [WideBlock]) -> Result<Option<Vec<WideBlock>>> {
    let mut fatal = Fatal::default();
    loop {
        let (mut samples, known) = (Vec::new(), fatal.count());
        let end =
            fatal.stream(subject, &&*blocks, &mut |_, _, it| samples.extend_from_slice(it))?;
        fatal.leave_out(blocks);
        if end.is_none() || fatal.count() == known {
            return Ok(end.map(|_| samples));
        }
    }
}

/// Tells the kernel's fault from the runner's error.
pub fn kernels_doing<T>(result: Result<T, CallFailure>) -> Result<Result<T, KernelFault>> {
    match result {
        Ok(value) => Ok(Ok(value)),
        Err(CallFailure::Kernel(fault)) => Ok(Err(fault)),
        Err(CallFailure::Runner(error)) => Err(error),
    }
}

pub fn effect(result: Result<Vec<WideBlock>, KernelFault>, usual: &[WideBlock]) -> Option<String> {
    match result {
        Err(fault) => Some(fault.ending),
        Ok(samples) => (samples != usual).then(|| "gives other samples".into()),
    }
}

/// What it does to a second pass if the first had other conditions or another quantiser.
pub fn effect_of_change(
    prober: &Prober,
    before: (Conditions, u16),
    after: (Conditions, u16),
) -> Result<Option<String>, NotRun> {
    let [blocks, _] = prober.steady()?;
    let second_pass = |passes: [(Conditions, u16); 2]| -> Result<_, NotRun> {
        let mut instance =
            prober.subject.session()?.ok_or(NotRun::Limit("it is not a function"))?;
        let mut samples = vec![[0; 64]; blocks.len()];
        let result = passes.into_iter().try_for_each(|(conditions, quantiser)| {
            instance.use_conditions(conditions);
            instance.use_quantisers([quantiser; 64]);
            instance.transform(blocks, &mut samples)
        });
        Ok(kernels_doing(result.map(|()| samples))?)
    };
    // Only the change may show, so the second pass is held against another second pass.
    let unchanged = second_pass([after, after])?.map_err(|_| DID_NOT_SURVIVE)?;
    Ok(effect(second_pass([before, after])?, &unchanged))
}
