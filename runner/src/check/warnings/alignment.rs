//! `alignment`: a need for more than its type's.

use super::{Outcome, Prober};
use crate::subject::Conditions;

pub fn run(prober: &Prober) -> Outcome {
    let natural = prober.subject.calling.signature.word_bytes as u32;
    for shift in [32, 16, 8, 4, 2].into_iter().filter(|bytes| *bytes >= natural) {
        if let Some(effect) = prober.effect(Conditions { shift, ..Conditions::steady() })? {
            let message = format!("it needs blocks aligned to {} bytes", 2 * shift);
            return Ok(Some(format!("{message}: at {shift} it {effect}").into()));
        }
    }
    Ok(None)
}
