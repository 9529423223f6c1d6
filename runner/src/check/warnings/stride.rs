//! `stride`: a function that works with only some distances between its rows.

use super::inspection::effect_of_change;
use super::{Needs, Outcome, Prober, Search, joined};
use crate::subject::native::Conditions;

pub const SEARCH: Search = Search {
    applies: |subject| subject.calling.signature.has_picture(),
    run,
    ..Search::warning("stride", Needs::Host)
};

/// In pixels. All but the odd ones keep the rows aligned, so that each kind stands alone.
const STRIDES: [(&str, &[i32]); 4] = [
    ("a negative stride", &[-192]),
    ("an odd stride", &[193]),
    ("a stride above 32,767", &[32_832, 65_728]),
    ("another stride", &[8, 64, 1920, 8192]),
];

fn run(prober: &Prober) -> Outcome {
    let conditions = |stride| Conditions { stride, ..Conditions::steady() };
    let mut complaints = Vec::new();
    for (kind, strides) in STRIDES {
        for &stride in strides {
            if let Some(effect) = prober.effect(conditions(stride))? {
                complaints.push(format!("with {kind} ({stride} pixels) it {effect}"));
                break;
            }
        }
    }
    if prober.subject.calling.signature.libjpeg_method != 0
        && prober.subject.calling.output_size == 8
    {
        let effect = prober.effect(Conditions { swaps_last_rows: true, ..Conditions::steady() })?;
        complaints.extend(effect.map(|it| format!("with rows that are not evenly spaced it {it}")));
    }
    if complaints.is_empty() {
        let effect = effect_of_change(prober, (Conditions::steady(), 1), (conditions(64), 1))?;
        complaints
            .extend(effect.map(|it| format!("with another stride than the last call's it {it}")));
    }
    Ok(joined(complaints))
}
