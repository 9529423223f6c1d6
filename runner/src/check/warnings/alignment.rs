//! `alignment`: a need for more than its type's.

use super::inspection::effect;
use super::{Needs, Outcome, Prober, Search, found};
use crate::subject::native::Setting;

pub const SEARCH: Search = Search { code: "alignment", applies: |_| true, needs: Needs::Host, run };

fn run(prober: &Prober) -> Outcome {
    let usual = prober.usual_samples()?;
    let natural = prober.subject.calling.signature.word_bytes as u32;
    for shift in [32, 16, 8, 4, 2].into_iter().filter(|bytes| *bytes >= natural) {
        let shifted = prober.called_with(Setting { shift, ..Setting::default() })?;
        if let Some(effect) = effect(shifted, &usual) {
            return found([format!(
                "it needs blocks aligned to {} bytes: at {shift} it {effect}",
                2 * shift
            )]);
        }
    }
    Ok(None)
}
