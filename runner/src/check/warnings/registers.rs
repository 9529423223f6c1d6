//! `registers`: a callee-saved register that it does not restore, or bits that it must not use.

use super::inspection::effect;
use super::{Halt, Needs, Outcome, Prober, Search, found, unchecked};
use crate::subject::host::machine::Machine;
use crate::subject::native::Setting;

pub const SEARCH: Search = Search { code: "registers", applies: |_| true, needs: Needs::Host, run };

fn run(prober: &Prober) -> Outcome {
    let reply = prober.inspection()?.reply;
    let Some(machine) = Machine::numbered(reply.machine) else {
        return unchecked("only for x86-64 or AArch64");
    };
    let registers = machine.saved_registers.iter().enumerate();
    let names: Vec<_> = registers
        .filter(|(bit, _)| reply.clobbered >> bit & 1 == 1)
        .map(|(_, name)| *name)
        .collect();
    let unrestored = (!names.is_empty()).then(|| {
        format!("it does not restore {}, which the calling convention requires", names.join(", "))
    });
    let narrow = match narrow_argument(prober) {
        Err(_) if unrestored.is_some() => None,
        result => result?,
    };
    found(unrestored.into_iter().chain(narrow))
}

/// Only a libjpeg method has an argument that is narrower than its register.
fn narrow_argument(prober: &Prober) -> Result<Option<String>, Halt> {
    if prober.subject.calling.signature.libjpeg_method == 0 {
        return Ok(None);
    }
    let usual = prober.usual_samples()?;
    let soiled =
        prober.called_with(Setting { soils_narrow_arguments: true, ..Setting::default() })?;
    Ok(effect(soiled, &usual).map(|effect| {
        format!(
            "it uses the upper half of the register that holds its 32-bit column, which a caller need not clear: with other bits there it {effect}"
        )
    }))
}
