//! `crash`: a crash, an exit or a hang on a legal block, whichever family or search met it.

use super::{Found, Prober, joined};
use crate::check::diagnosis::reduce;
use crate::check::report::Example;
use crate::subject::{FaultKind, FaultOnBlock};
use crate::sys::printed::sanitizer_report;

pub fn review(prober: &Prober) -> Option<Found> {
    found(prober, false)
}

/// T.81 keeps the quantisers of 8-bit pictures to 8 bits, though decoders meet larger ones.
pub fn of_oversized_tables(prober: &Prober) -> Option<Found> {
    found(prober, true)
}

/// Names each way in which it ended, with the simplest block that led to that.
fn found(prober: &Prober, is_oversized: bool) -> Option<Found> {
    let mut faults = prober.subject.journal().faults.clone();
    faults.retain(|FaultOnBlock { reference: it, .. }| {
        is_oversized == (it.depth.bits() == 8 && it.quantisers.iter().any(|it| *it > 255))
    });
    faults.retain(|it| sanitizer_report(&it.fault.output).is_none());
    faults.sort_by_key(|it| (it.fault.ending.clone(), it.block.as_ref().map(reduce::size)));
    faults.dedup_by_key(|it| it.fault.ending.clone());
    joined(faults.iter().map(|met| described(prober, met)))
}

pub fn described(prober: &Prober, met: &FaultOnBlock) -> Found {
    let message = format!("on legal input, it {}", met.fault.ending);
    let Some(block) = met.block else { return message.into() };
    let subject = prober.subject.held_to(met.reference).with_own_journal();
    let fails_alone = met.fault.kind == FaultKind::Hang || subject.transform(&[block]).is_err();
    let example = Example::of(&subject, &block, None).replayed_if(fails_alone);
    let remark = if fails_alone { "" } else { ", but only after earlier calls" };
    Found(format!("{message}: {}{remark}", example.input()), Some(example))
}
