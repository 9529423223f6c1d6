//! `threads`: memory that its calls share. `host/race.h` says how that is found every time.

use idct_core::WideBlock;

use super::{Halt, Needs, Outcome, Prober, Search, found, unchecked};
use crate::subject::host::protocol::{Operation, status};
use crate::subject::native::Setting;

pub const SEARCH: Search = Search { code: "threads", applies: |_| true, needs: Needs::Host, run };

const INTERRUPTIONS: u32 = 768;

fn run(prober: &Prober) -> Outcome {
    let count = if prober.is_brief { INTERRUPTIONS / 16 } else { INTERRUPTIONS };
    prober.usually(Operation::Call)?;
    let Some(effect) = effect(prober, Operation::Race, count)? else {
        return Ok(None);
    };
    // A function that waits for a device may not bear the timer's signal.
    if self::effect(prober, Operation::Interrupt, 4 * count)?.is_some() {
        return unchecked("the signal that interrupts its calls disturbs them by itself");
    }
    found([format!("when two threads call it at once, it {effect}")])
}

fn effect(prober: &Prober, operation: Operation, count: u32) -> Result<Option<String>, Halt> {
    match prober.inspector()?.ask_about(&blocks(prober), operation, count, Setting::default())? {
        Err(fault) => Ok(Some(fault.ending)),
        Ok(inspection) => match inspection.reply.status {
            status::DONE => Ok(None),
            status::DISTURBED => Ok(Some(
                "gives other samples; its calls share memory, such as a static buffer".into(),
            )),
            status::UNREPEATABLE => unchecked("its output depends on earlier calls"),
            _ => unchecked("a call cannot be interrupted here"),
        },
    }
}

/// Half are the first four, which take the shortcuts. Then all come again, negated.
fn blocks(prober: &Prober) -> Vec<WideBlock> {
    let (all, highest) = (prober.inspected_blocks(), *prober.subject.reference.inputs().end());
    let pick = |index: usize| {
        all[if index.is_multiple_of(2) {
            index / 2 % 4
        } else {
            4 + index * 7 / 2 % (all.len() - 4)
        }]
    };
    let picked = (0..(all.len() / 4).max(8)).map(pick);
    picked.clone().chain(picked.map(|block| block.map(|value| (-value).min(highest)))).collect()
}
