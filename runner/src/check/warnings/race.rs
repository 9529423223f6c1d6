//! Calls that a timer interrupts. `host/race.h` says how a fault is found every time.

use idct_core::WideBlock;

use super::{Halt, Prober, unchecked};
use crate::subject::host::protocol::{Operation, status};
use crate::subject::native::Setting;

pub enum Effect {
    OtherSamples,
    /// It crashed, hung or exited, as this verb phrase says.
    Ended(String),
}

/// What `count` interruptions did to it, if anything.
pub fn effect(prober: &Prober, operation: Operation, count: u32) -> Result<Option<Effect>, Halt> {
    let count = if prober.is_brief { count / 16 } else { count };
    match prober.inspector()?.ask(&blocks(prober)?, operation, count, Setting::default())? {
        Err(fault) => Ok(Some(Effect::Ended(fault.ending))),
        Ok(inspection) => match inspection.reply.status {
            status::DONE => Ok(None),
            status::DISTURBED => Ok(Some(Effect::OtherSamples)),
            status::UNREPEATABLE => Err(Halt::Unrepeatable),
            _ => unchecked("a call cannot be interrupted here"),
        },
    }
}

/// Rules out the causes of an effect that are not what a search is about.
pub fn require_steadiness(prober: &Prober, count: u32) -> Result<(), Halt> {
    // Interruptions leave the order of calls to chance, so each block must bear following any other.
    let all = blocks(prober)?;
    let pairs = all.iter().flat_map(|first| all.iter().flat_map(move |second| [*first, *second]));
    prober.survived(Operation::Call, &pairs.collect::<Vec<_>>())?;
    match effect(prober, Operation::Interrupt, 4 * count)? {
        None => Ok(()),
        Some(Effect::OtherSamples) => Err(Halt::Unrepeatable),
        // A function that waits for a device may not bear the timer's signal.
        Some(Effect::Ended(_)) => {
            unchecked("the signal that interrupts its calls disturbs them by itself")
        }
    }
}

/// Every other block is one of the four that take the usual shortcuts. The second half of the list
/// repeats the first with negated values, so that it takes the same paths.
fn blocks(prober: &Prober) -> Result<Vec<WideBlock>, Halt> {
    let (all, highest) = (prober.comparable_blocks()?, *prober.subject.reference.inputs().end());
    let pick = |index: usize| {
        all[if index.is_multiple_of(2) {
            index / 2 % 4
        } else {
            4 + index * 7 / 2 % (all.len() - 4)
        }]
    };
    let picked = (0..(all.len() / 4).max(8)).map(pick);
    let negated = picked.clone().map(|block| block.map(|value| (-value).min(highest)));
    Ok(picked.chain(negated).collect())
}
