//! `stack`: samples that depend on what the stack held before the call, or on memory below it.

use idct_core::WideBlock;

use super::inspection::effect;
use super::race::{self, Effect};
use super::{Halt, Needs, Outcome, Prober, Search, blocks, found};
use crate::subject::host::protocol::Operation;
use crate::subject::native::Setting;

pub const SEARCH: Search = Search { code: "stack", applies: |_| true, needs: Needs::Host, run };

/// As a float, the last is large and the one before it is no number.
const FILLINGS: [u8; 3] = [0x00, 0xff, 0x5a];
const INTERRUPTIONS: u32 = 384;

fn run(prober: &Prober) -> Outcome {
    match of_old_contents(prober)? {
        None => below_the_stack(prober),
        found => Ok(found),
    }
}

fn of_old_contents(prober: &Prober) -> Outcome {
    let blocks = with_empty_rows_and_columns(prober)?;
    let call = |byte| {
        let setting = Setting { stack_filling: Some(byte), ..Setting::default() };
        prober.inspector()?.ask(&blocks, Operation::Call, 0, setting)
    };
    let usual = prober.survived(Operation::Call, &blocks)?.samples;
    for byte in FILLINGS {
        if let Some(effect) = effect(call(byte)?, &usual) {
            // It may differ from one process to the next for another reason.
            let samples = |byte| call(byte).map(|result| result.ok().map(|it| it.samples));
            if samples(byte)? != samples(byte)? {
                return Err(Halt::Unrepeatable);
            }
            return found([format!(
                "it reads a variable that it has not set: if the stack holds bytes of {byte:#04x} before the call, it {effect}"
            )]);
        }
    }
    Ok(None)
}

/// A shortcut that skips a row is the usual way to leave something unset.
fn with_empty_rows_and_columns(prober: &Prober) -> Result<Vec<WideBlock>, Halt> {
    let (mut all, reference) = (prober.comparable_blocks()?.to_vec(), &prober.subject.reference);
    if !prober.is_brief && !reference.role.is_forward() {
        let masks = (1..=u8::MAX).flat_map(|mask| [(mask, u8::MAX), (u8::MAX, mask)]);
        let patterns =
            masks.map(|(rows, columns)| blocks::patterned(rows, columns, 0, reference.depth));
        let shapes = (0..blocks::SHAPES).map(|shape| blocks::shaped(shape, 0, reference.depth));
        all.extend(patterns.chain(shapes).map(|block| blocks::within_range(block, reference, 0)));
    }
    Ok(all)
}

fn below_the_stack(prober: &Prober) -> Outcome {
    let effect = match race::effect(prober, Operation::InterruptOnStack, INTERRUPTIONS)? {
        None => return Ok(None),
        Some(Effect::Ended(ending)) => ending,
        Some(Effect::OtherSamples) => "gives other samples".into(),
    };
    race::require_steadiness(prober, INTERRUPTIONS)?;
    found([format!(
        "it keeps data below the stack pointer, where a signal handler overwrites it: if a signal arrives during a call, it {effect}"
    )])
}
