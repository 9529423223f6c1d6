//! `registers`: a callee-saved register that it does not restore.

use super::{Needs, Outcome, Prober, Search, found, unchecked};
use crate::subject::host::machine::Machine;
use crate::subject::host::protocol::Operation;

pub const SEARCH: Search = Search { code: "registers", applies: |_| true, needs: Needs::Host, run };

fn run(prober: &Prober) -> Outcome {
    let reply = prober.usually(Operation::Inspect)?.reply;
    let Some(machine) = Machine::numbered(reply.machine) else {
        return unchecked("only on Linux for x86-64 or AArch64");
    };
    let registers = machine.saved_registers.iter().enumerate();
    let names: Vec<_> = registers
        .filter(|(bit, _)| reply.clobbered >> bit & 1 == 1)
        .map(|(_, name)| *name)
        .collect();
    found((!names.is_empty()).then(|| {
        format!("it does not restore {}, which the calling convention requires", names.join(", "))
    }))
}
