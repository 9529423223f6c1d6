//! `threads`: memory that its calls share. `host/race.h` says how that is found every time.

use super::{Needs, Outcome, Prober, Search, found, unchecked};
use crate::subject::host::protocol::{Operation, status};
use crate::subject::native::Setting;

pub const SEARCH: Search = Search { code: "threads", applies: |_| true, needs: Needs::Host, run };

const INTERRUPTIONS: u32 = 400;

fn run(prober: &Prober) -> Outcome {
    const REPEATS_NOT: &str = "its output depends on earlier calls";
    let count = if prober.is_brief { INTERRUPTIONS / 16 } else { INTERRUPTIONS };
    prober.usually(Operation::Call)?;
    let effect = match prober.inspector()?.ask(Operation::Race, count, Setting::default())? {
        Err(fault) => fault.ending,
        Ok(inspection) => match inspection.reply.status {
            status::DONE => return Ok(None),
            status::DISTURBED => {
                "gives other samples; its calls share memory, such as a static buffer".into()
            }
            status::UNREPEATABLE => return unchecked(REPEATS_NOT),
            _ => return unchecked("a call cannot be interrupted on this system"),
        },
    };
    found([format!("when two threads call it at once, it {effect}")])
}
