//! Calls that a signal interrupts. `host/interrupts.h` says how a fault is found every time.

use idct_core::WideBlock;

use super::inspection::{Effect, OTHER_SAMPLES, UNREPEATABLE, survived};
use super::prober::DID_NOT_SURVIVE;
use super::{NotRun, Prober};
use crate::subject::{Conditions, Operation, kernels_doing, status};

/// What `count` interruptions do to it.
pub fn effect(prober: &Prober, operation: Operation, count: u32) -> Effect {
    let count = if prober.is_brief { count / 16 } else { count };
    let mut blocks = blocks(prober)?;
    let attempt = |operation, count, conditions: Conditions, blocks: &[WideBlock]| {
        let inspection = prober.subject.called_with(conditions).inspect(operation, count, blocks);
        let is_steady = conditions.stack_filling.is_some();
        match kernels_doing(inspection)?.map(|it| it.reply.status) {
            Err(fault) => Ok(Some(fault.ending)),
            Ok(status::DONE) => Ok(None),
            Ok(status::DISTURBED) => Ok(Some(OTHER_SAMPLES.into())),
            Ok(status::UNREPEATABLE) if is_steady => Err(unrepeatable(prober)),
            Ok(status::UNREPEATABLE) => Err(UNREPEATABLE),
            Ok(status::UNSUPPORTED) => Err(NotRun::Limit("a call cannot be interrupted here")),
            Ok(_) => Err(NotRun::Hindered("it keeps its calls from being interrupted")),
        }
    };
    if let Ok(None) = attempt(operation, count, Conditions::default(), &blocks) {
        return Ok(None);
    }
    // Before it is blamed, the other causes are ruled out: the stack's contents, earlier calls,
    // and the signal by itself. That takes longer, and leaves less of the time to the call.
    keep_those_that_follow_any(prober, &mut blocks)?;
    match attempt(Operation::Interrupt, 4 * count, Conditions::steady(), &blocks)? {
        None => attempt(operation, 4 * count, Conditions::steady(), &blocks),
        Some(effect) if effect == OTHER_SAMPLES => Err(unrepeatable(prober)),
        // A function that waits for a device may not bear the timer's signal.
        Some(_) => {
            Err(NotRun::Hindered("the signal that interrupts its calls disturbs them by itself"))
        }
    }
}

fn unrepeatable(prober: &Prober) -> NotRun {
    prober.subject.journal().is_unrepeatable = true;
    UNREPEATABLE
}

/// Interruptions leave the order of calls to chance. So a block whose samples depend on the one
/// before it, or that crashes after it, gives its place to one that is steady.
fn keep_those_that_follow_any(prober: &Prober, blocks: &mut [WideBlock]) -> Result<(), NotRun> {
    let count = blocks.len();
    let pairs = (0..count * count).map(|i| [blocks[i / count], blocks[i % count]]);
    let mut pairs = Vec::from_iter(pairs).into_flattened();
    let samples = survived(&prober.subject.called_with(Conditions::steady()), &mut pairs)?;
    let samples = samples.ok_or(DID_NOT_SURVIVE)?;
    let is_steady = |i: &usize| {
        let mut places = (0..count).map(|first| 2 * (first * count + i) + 1);
        places.all(|at| pairs[at] == blocks[*i] && samples[at] == samples[2 * i + 1])
    };
    let steady: Vec<_> = (0..count).filter(is_steady).collect();
    let spare = blocks[*steady.last().ok_or_else(|| unrepeatable(prober))?];
    (0..count).filter(|i| !steady.contains(i)).for_each(|i| blocks[i] = spare);
    Ok(())
}

/// Every other block is one of the four that take the usual shortcuts. The second half of the list
/// repeats the first with negated values, so that it takes the same paths. Its length is a power of 2.
fn blocks(prober: &Prober) -> Result<Vec<WideBlock>, NotRun> {
    let [all, _] = prober.steady()?;
    let highest = *prober.subject.reference.inputs().end();
    let pick = |i: usize| all[if i % 2 == 1 { 4 + i * 7 / 2 % (all.len() - 4) } else { i / 2 % 4 }];
    let picked = (0..if prober.is_brief { 8 } else { 32 }).map(pick);
    let negated = picked.clone().map(|block| block.map(|value| (-value).min(highest)));
    Ok(picked.chain(negated).collect())
}
