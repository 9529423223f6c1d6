//! `fp-state`: a state of the floating-point and vector units that it leaves changed.

use super::{Needs, Outcome, Prober, Search, found, unchecked};
use crate::subject::host::machine::Machine;

pub const SEARCH: Search = Search { code: "fp-state", applies: |_| true, needs: Needs::Host, run };

fn run(prober: &Prober) -> Outcome {
    let reply = prober.inspection()?.reply;
    let Some(machine) = Machine::numbered(reply.machine) else {
        return unchecked("only for x86-64 or AArch64");
    };
    let values = reply.controls_before.into_iter().zip(reply.controls_after);
    let changed =
        machine.float_controls.iter().zip(values).filter_map(|(control, (loaded, called))| {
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
        });
    let upper_halves = (reply.lacks_vzeroupper != 0).then(|| {
        "a `vzeroupper` is missing after AVX code, so the caller's SSE code runs slowly".into()
    });
    found(changed.chain(upper_halves))
}
