//! `stride`: a function that works with only some distances between its rows.

use super::inspection::effect;
use super::{Needs, Outcome, Prober, Search, found};
use crate::subject::native::Setting;

pub const SEARCH: Search = Search {
    code: "stride",
    applies: |subject| subject.calling.signature.has_picture(),
    needs: Needs::Host,
    run,
};

/// In pixels. All but the odd ones keep the rows aligned, so that each kind stands alone.
const STRIDES: [(&str, &[i32]); 4] = [
    ("a negative stride", &[-192]),
    ("an odd stride", &[193]),
    ("a stride above 32,767", &[32_832, 65_728]),
    ("another stride", &[8, 64, 1920, 8192]),
];

fn run(prober: &Prober) -> Outcome {
    let usual = prober.usual_samples()?;
    let setting = |stride| Setting { stride, ..Setting::default() };
    let mut complaints = Vec::new();
    for (kind, strides) in STRIDES {
        for &stride in strides {
            if let Some(effect) = effect(prober.called_with(setting(stride))?, &usual) {
                complaints.push(format!("with {kind} ({stride} pixels) it {effect}"));
                break;
            }
        }
    }
    if prober.subject.calling.signature.libjpeg_method != 0 {
        let mut uneven =
            prober.called_with(Setting { swaps_last_rows: true, ..Setting::default() })?;
        for samples in uneven.iter_mut().flat_map(|inspection| &mut inspection.samples) {
            samples[32..].rotate_left(16);
        }
        let effect = effect(uneven, &usual);
        complaints.extend(
            effect.map(|effect| format!("with rows that are not evenly spaced it {effect}")),
        );
    }
    if complaints.is_empty() {
        // Only a change of stride may show, so the second pass is held against another second pass.
        let second_pass = |stride| {
            let mut inspector = prober.inspector()?;
            let _ = inspector.call(Setting::default())?;
            inspector.call(setting(stride))
        };
        if let Ok(unchanged) = second_pass(Setting::default().stride)? {
            let effect = effect(second_pass(64)?, &unchanged.samples);
            complaints.extend(
                effect
                    .map(|effect| format!("with another stride than the last call's it {effect}")),
            );
        }
    }
    found(complaints)
}
