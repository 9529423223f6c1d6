//! `fp-state`: a state of the floating-point and vector units that it leaves changed.

use super::{Found, Needs, Prober, Search, joined};
use crate::subject::host::machine::Machine;

pub const SEARCH: Search = Search {
    run: |prober| prober.require_known_machine().map(|()| None),
    review,
    ..Search::warning("fp-state", Needs::Host)
};

fn review(prober: &Prober) -> Option<Found> {
    let (guards, _) = prober.subject.journal().guards?;
    let machine = Machine::numbered(guards.machine)?;
    let values = guards.controls_before.into_iter().zip(guards.controls_after);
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
    let upper_halves = (guards.lacks_vzeroupper != 0).then(|| {
        "a `vzeroupper` is missing after AVX code, so the caller's SSE code runs slowly. GCC leaves it out at -O1 and -Os".into()
    });
    joined(changed.chain(upper_halves))
}
