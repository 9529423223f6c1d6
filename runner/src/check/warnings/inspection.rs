//! The blocks for the searches that change how a function is called, and its usual samples.

use anyhow::{Context, Result};
use idct_core::WideBlock;
use idct_core::conformance::mixed_block;

use super::prober::DID_NOT_SURVIVE;
use super::{NotRun, Outcome, Prober, blocks};
use crate::check::scan::Response;
use crate::check::survivors::Fatal;
use crate::subject::{Conditions, KernelFault, Machine, Subject, kernels_doing};

pub const UNREPEATABLE: NotRun = NotRun::Hindered("its output is not repeatable");
pub const OTHER_SAMPLES: &str = "gives other samples";

/// What a fresh instance made of some blocks.
type Attempt = Result<Vec<WideBlock>, KernelFault>;
/// What something does to the subject, as a verb phrase, if anything.
pub type Effect = Result<Option<String>, NotRun>;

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
        let subject = &self.subject;
        let mut blocks = self.first_blocks();
        let guarded = subject.called_with(Conditions { is_guarded: true, ..Conditions::steady() });
        let samples = survived(&guarded, &mut blocks)?;
        self.guards = subject.journal().guards.map(|(guards, _)| guards);
        let Some(samples) = samples else { return Ok(()) };
        // A kernel that is wrong on large blocks may be reading past a table.
        let mut steady = blocks.clone();
        if blocks.iter().zip(&samples).any(|it| Response::new(subject, it.0, it.1).peak > 2) {
            steady.iter_mut().for_each(|it| *it = blocks::within_range(*it, &subject.reference, 1));
        }
        let samples = steady_samples(&subject.called_with(Conditions::steady()), &mut steady)?;
        self.inspected = Some(Inspected { blocks, steady: samples.map(|it| [steady, it]) });
        Ok(())
    }

    fn first_blocks(&self) -> Vec<WideBlock> {
        let (reference, half) = (&self.subject.reference, if self.is_brief { 8 } else { 64 });
        let (role, depth) = (reference.role, reference.depth);
        let block = |index: u64| match index % 2 {
            _ if index < 4 && !role.is_forward() => blocks::shortcut(index, depth),
            _ if index < half || role.takes_only_pictures() => blocks::ordinary(index, reference),
            0 => blocks::single(blocks::SINGLES - 1 - index * 33, depth),
            _ => mixed_block(index | 2, depth),
        };
        (0..2 * half).map(block).chain(self.suspects.iter().copied()).collect()
    }

    /// Nothing can be found unless the guards know this CPU's registers.
    pub fn knows_machine(&self) -> Outcome {
        let machine = Machine::numbered(self.guards.ok_or(DID_NOT_SURVIVE)?.machine);
        machine.map(|_| None).ok_or(NotRun::Limit("only for x86-64 or AArch64"))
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
    pub fn called_with(&self, conditions: Conditions, blocks: &[WideBlock]) -> Result<Attempt> {
        kernels_doing(self.subject.called_with(conditions).with_own_journal().transform(blocks))
    }

    pub fn effect(&self, conditions: Conditions) -> Effect {
        let [blocks, usual] = self.steady()?;
        Ok(effect(self.called_with(conditions, blocks)?, usual))
    }
}

/// The samples that every fresh instance gives, after the blocks on which they differ are emptied.
pub fn steady_samples(of: &Subject, blocks: &mut [WideBlock]) -> Result<Option<Vec<WideBlock>>> {
    for _ in 0..4 {
        let Some((first, second)) = survived(of, blocks)?.zip(survived(of, blocks)?) else { break };
        if first == second {
            return Ok(Some(first));
        }
        of.journal().is_unrepeatable = true;
        (0..blocks.len()).filter(|&i| first[i] != second[i]).for_each(|i| blocks[i] = [0; 64]);
    }
    Ok(None)
}

/// Its samples, after the blocks that crash it are emptied.
pub fn survived(subject: &Subject, blocks: &mut [WideBlock]) -> Result<Option<Vec<WideBlock>>> {
    Fatal::default().settle(|fatal| {
        let mut samples = Vec::new();
        let end =
            fatal.stream(subject, &&*blocks, &mut |_, _, it| samples.extend_from_slice(it))?;
        fatal.leave_out(blocks);
        Ok(end.map(|_| samples))
    })
}

pub fn effect(attempt: Attempt, usual: &[WideBlock]) -> Option<String> {
    attempt.map_or_else(|it| Some(it.ending), |it| (it != usual).then(|| OTHER_SAMPLES.into()))
}

/// What it does to a second pass if the first had other conditions or another quantiser.
pub fn effect_of_change(prober: &Prober, [before, after]: [(Conditions, u16); 2]) -> Effect {
    let [blocks, _] = prober.steady()?;
    let subject = &prober.subject;
    let second_pass = |passes: [(Conditions, u16); 2]| {
        let mut instance = subject.instance()?.context("it is not a function")?;
        kernels_doing(passes.into_iter().try_fold(Vec::new(), |_, (conditions, quantiser)| {
            instance.subject = subject.called_with(conditions).quantised_by([quantiser; 64]);
            instance.transform(blocks).map(Vec::from)
        }))
    };
    // Only the change may show, so the second pass is held against another second pass.
    let unchanged = second_pass([after, after])?.map_err(|_| DID_NOT_SURVIVE)?;
    Ok(effect(second_pass([before, after])?, &unchanged))
}
