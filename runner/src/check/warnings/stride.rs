//! `stride`: a function that works with only some distances between its rows.

use super::inspection::effect_of_change;
use super::{Outcome, Prober, joined};
use crate::subject::{Conditions, Subject};

/// In pixels. All but the odd ones keep the rows aligned, so that each kind stands alone.
const STRIDES: [(&str, &[i32]); 4] = [
    ("a negative stride", &[-192]),
    ("an odd stride", &[193]),
    ("a stride above 32,767", &[32_832, 65_728]),
    ("another stride", &[8, 64, 1920, 8192]),
];

pub fn applies(subject: &Subject) -> bool {
    subject.calling.signature.has_picture()
}

pub fn run(prober: &Prober) -> Outcome {
    let conditions = |stride| Conditions { stride: Some(stride), ..Conditions::steady() };
    let mut complaints = Vec::new();
    for (kind, strides) in STRIDES {
        for &stride in strides {
            if let Some(effect) = prober.effect(conditions(stride))? {
                complaints.push(format!("with {kind} ({stride} pixels) it {effect}"));
                break;
            }
        }
    }
    let calling = prober.subject.calling;
    if calling.signature.libjpeg_method != 0 && calling.output_size == 8 {
        let effect = prober.effect(Conditions { swaps_last_rows: true, ..Conditions::steady() })?;
        complaints.extend(effect.map(|it| format!("with rows that are not evenly spaced it {it}")));
    }
    if complaints.is_empty() {
        let effect = effect_of_change(prober, [(Conditions::steady(), 1), (conditions(64), 1)])?;
        let context = "with another stride than the last call's";
        complaints.extend(effect.map(|effect| format!("{context} it {effect}")));
    }
    Ok(joined(complaints))
}
