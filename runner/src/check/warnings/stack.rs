//! `stack`: a write to the caller's frame, or samples that depend on what the stack held before the
//! call or on memory below it.

use idct_core::WideBlock;

use super::inspection::{Effect, UNREPEATABLE, effect, steady_samples};
use super::{Found, NotRun, Outcome, Prober, blocks, interruption, joined};
use crate::subject::{Conditions, Machine, Operation};

/// As a float, the first is no number and the second is large.
const FILLINGS: [u8; 2] = [0xff, 0x5a];
const FILLED_BYTES: u32 = 1 << 15;
const INTERRUPTIONS: u32 = 384;

pub fn review(prober: &Prober) -> Option<Found> {
    let (guards, _) = prober.subject.journal().guards?;
    let frame_bit = Machine::numbered(guards.machine)?.saved_registers.len();
    let message = "it writes to its caller's frame, above its own part of the stack";
    (guards.clobbered >> frame_bit != 0).then(|| Found(message.into(), None))
}

pub fn run(prober: &Prober) -> Outcome {
    let complaint = match of_old_contents(prober)? {
        None => interruption::effect(prober, Operation::InterruptOnStack, INTERRUPTIONS)?.map(|effect| {
            format!("it keeps data below the stack pointer, where a signal handler overwrites it: if a signal arrives during a call, it {effect}")
        }),
        found => found,
    };
    Ok(joined(complaint))
}

fn of_old_contents(prober: &Prober) -> Effect {
    let filled =
        |byte| Conditions { stack_filling: Some((byte, FILLED_BYTES)), ..Conditions::default() };
    // With the stack always the same, only other faults can make two instances differ.
    let mut blocks = with_empty_rows_and_columns(prober)?;
    let usual = steady_samples(&prober.subject.called_with(filled(0)), &mut blocks)?;
    let usual = usual.ok_or(UNREPEATABLE)?;
    for byte in FILLINGS {
        if let Some(effect) = effect(prober.called_with(filled(byte), &blocks)?, &usual) {
            return Ok(Some(format!(
                "it reads a variable that it has not set: if the stack holds bytes of {byte:#04x} before the call, it {effect}"
            )));
        }
    }
    Ok(None)
}

/// A shortcut that skips a row is the usual way to leave something unset.
fn with_empty_rows_and_columns(prober: &Prober) -> Result<Vec<WideBlock>, NotRun> {
    let reference = &prober.subject.reference;
    let in_range = |block| blocks::within_range(block, reference, 0);
    let mut all = [&prober.steady()?[0][..], prober.suspects].concat();
    if !prober.is_brief && !reference.role.is_forward() {
        let masks = (1..=u8::MAX).flat_map(|mask| [(mask, u8::MAX), (u8::MAX, mask)]);
        let patterns =
            masks.map(|(rows, columns)| blocks::patterned(rows, columns, 0, reference.depth));
        let shapes = (0..blocks::SHAPES).map(|shape| blocks::shaped(shape, 0, reference.depth));
        all.extend(patterns.chain(shapes).map(in_range));
    }
    Ok(all)
}
