//! `out-of-bounds`: a write outside its buffers, or a read just beside them.

use super::{Needs, Outcome, Prober, Search, found};
use crate::subject::FaultKind;
use crate::subject::host::protocol::{Operation, Placement};
use crate::subject::native::Setting;
use crate::subject::signature::Delivery;

pub const SEARCH: Search =
    Search { code: "out-of-bounds", applies: |_| true, needs: Needs::Host, run };

fn run(prober: &Prober) -> Outcome {
    let writes = prober.inspection()?.reply.stray_writes;
    let strays =
        writes.into_iter().zip(["block", "output", "table"]).filter(|(offset, _)| *offset != 0);
    let mut complaints: Vec<_> = strays
        .map(|(offset, buffer)| {
            format!("it writes outside its {buffer}, at byte {offset} from the start")
        })
        .collect();
    if complaints.is_empty() {
        let is_in_place = prober.subject.calling.signature.delivery == Delivery::InPlace;
        let buffers = if is_in_place { "block" } else { "block or its output" };
        for (placement, side) in
            [(Placement::AfterFence, "before the start"), (Placement::BeforeFence, "past the end")]
        {
            let setting = Setting { placement, ..Setting::default() };
            let fenced =
                prober.inspector()?.ask(&prober.inspected_blocks(), Operation::Call, 0, setting)?;
            if fenced.is_err_and(|fault| fault.kind != FaultKind::Hang) {
                complaints.push(format!(
                    "it reads {side} of its {buffers}, and crashes if that memory is not mapped"
                ));
            }
        }
    }
    found(complaints)
}
