//! `fp-state`: a floating-point control that it leaves changed.

use super::{Needs, Outcome, Prober, Search, found, unchecked};
use crate::subject::host::machine::Machine;
use crate::subject::host::protocol::Operation;

pub const SEARCH: Search = Search { code: "fp-state", applies: |_| true, needs: Needs::Host, run };

fn run(prober: &Prober) -> Outcome {
    let reply = prober.usually(Operation::Inspect)?.reply;
    let Some(machine) = Machine::numbered(reply.machine) else {
        return unchecked("only on Linux for x86-64 or AArch64");
    };
    let values = reply.controls_before.into_iter().zip(reply.controls_after);
    found(machine.float_controls.iter().zip(values).filter_map(|(control, (loaded, called))| {
        let (culprit, from, to) = if called != loaded {
            ("a call", loaded, called)
        } else {
            ("loading or initialising it", control.initial, loaded)
        };
        (from != to).then(|| {
            format!(
                "{culprit} changes {} from {from:#06x} to {to:#06x}: {}",
                control.name, control.consequence
            )
        })
    }))
}
