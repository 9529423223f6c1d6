//! `fp-state`: a state of the floating-point and vector units that it leaves changed.

use super::{Found, Prober, joined};
use crate::subject::Machine;

pub fn review(prober: &Prober) -> Option<Found> {
    let (guards, _) = prober.subject.journal().guards?;
    let machine = Machine::numbered(guards.machine)?;
    let values = guards.controls_before.into_iter().zip(guards.controls_after);
    let changed = machine.float_controls.iter().zip(values).filter_map(|(it, (loaded, called))| {
        let (culprit, from, to) = match called == loaded {
            true => ("loading or initialising it", it.initial, loaded),
            false => ("a call", loaded, called),
        };
        let change = format!("{culprit} changes {} from {from:#06x} to {to:#06x}", it.name);
        (from != to).then(|| format!("{change}: {}", it.consequence))
    });
    let upper_halves = (guards.lacks_vzeroupper != 0).then(|| {
        "a `vzeroupper` is missing after AVX code, so the caller's SSE code runs slowly. GCC leaves it out at -O1 and -Os".into()
    });
    joined(changed.chain(upper_halves))
}
