//! `out-of-bounds`: a write outside its buffers, or a read just beside them.

use super::{Found, Outcome, Prober, joined};
use crate::subject::{Conditions, Delivery, FaultKind, Placement};

pub fn review(prober: &Prober) -> Option<Found> {
    let writes = prober.subject.journal().guards?.0.stray_writes;
    let strays = writes.into_iter().zip(["block", "output", "table"]).filter(|it| it.0 != 0);
    joined(strays.map(|(offset, buffer)| {
        format!("it writes outside its {buffer}, at byte {offset} from the start")
    }))
}

pub fn run(prober: &Prober) -> Outcome {
    // A write would crash at a fence too.
    if prober.guards.is_some_and(|guards| guards.stray_writes != [0; 3]) {
        return Ok(None);
    }
    let is_in_place = prober.subject.calling.signature.delivery == Delivery::InPlace;
    let buffers = if is_in_place { "block" } else { "block or its output" };
    let sides =
        [(Placement::AfterFence, "before the start"), (Placement::BeforeFence, "past the end")];
    let mut complaints = Vec::new();
    for (placement, side) in sides {
        let conditions = Conditions { placement, ..Conditions::steady() };
        let fault = prober.called_with(conditions, &prober.inspected()?.blocks)?.err();
        complaints.extend(fault.filter(|fault| fault.kind != FaultKind::Hang).map(|_| {
            format!("it reads {side} of its {buffers}, and crashes if that memory is not mapped")
        }));
    }
    Ok(joined(complaints))
}
