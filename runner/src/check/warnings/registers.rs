//! `registers`: a callee-saved register that it does not restore, or bits that it must not use.

use super::{Found, Outcome, Prober, joined};
use crate::check::report::Example;
use crate::subject::{Conditions, Machine};

pub fn review(prober: &Prober) -> Option<Found> {
    let (guards, (reference, block)) = prober.subject.journal().guards?;
    let registers = Machine::numbered(guards.machine)?.saved_registers.iter().enumerate();
    let unrestored = registers.filter(|(bit, _)| guards.clobbered >> bit & 1 == 1);
    let names: Vec<_> = unrestored.map(|(_, name)| *name).collect();
    let example = Example::of(&prober.subject.held_to(reference), &block, None);
    let names = names.join(", ");
    let input = example.input();
    let message = format!(
        "it does not restore {names}, which the calling convention requires; first seen with {input}"
    );
    (!names.is_empty()).then_some(Found(message, Some(example)))
}

/// Only a libjpeg method has an argument that is narrower than its register.
pub fn run(prober: &Prober) -> Outcome {
    prober.knows_machine()?;
    if prober.subject.calling.signature.libjpeg_method == 0 {
        return Ok(None);
    }
    let soiled = Conditions { soils_narrow_arguments: true, ..Conditions::steady() };
    Ok(joined(prober.effect(soiled)?.map(|effect| {
        format!("it uses the upper half of the register that holds its 32-bit column, which a caller need not clear: with other bits there it {effect}")
    })))
}
