//! `threads`: memory that its calls share.

use super::race::{self, Effect};
use super::{Needs, Outcome, Prober, Search, found};
use crate::subject::host::protocol::Operation;

pub const SEARCH: Search = Search { code: "threads", applies: |_| true, needs: Needs::Host, run };

const INTERRUPTIONS: u32 = 768;

fn run(prober: &Prober) -> Outcome {
    let effect = match race::effect(prober, Operation::Race, INTERRUPTIONS)? {
        None => return Ok(None),
        Some(Effect::Ended(ending)) => ending,
        Some(Effect::OtherSamples) => {
            "gives other samples; its calls share memory, such as a static buffer".into()
        }
    };
    race::require_steadiness(prober, INTERRUPTIONS)?;
    found([format!("when two threads call it at once, it {effect}")])
}
