//! `crash`: a crash, an exit or a hang on a legal block, whichever family or search met it.

use super::{Found, Needs, Prober, Search};
use crate::check::diagnosis::reduce;
use crate::check::report::Example;
use crate::subject::FaultKind;
use crate::subject::journal::FaultOnBlock;
use crate::sys::printed::sanitizer_report;

pub const SEARCH: Search = Search {
    review: |prober| found(prober, |met| !has_oversized_table(met)),
    ..Search::defect("crash", Needs::Blocks)
};

/// T.81 keeps the quantisers of 8-bit pictures to 8 bits, though decoders meet larger ones.
pub fn has_oversized_table(FaultOnBlock { reference, .. }: &FaultOnBlock) -> bool {
    reference.depth.bits() == 8 && reference.quantisers.iter().any(|quantiser| *quantiser > 255)
}

/// Names each way in which it ended, with the simplest block that led to that.
pub fn found(prober: &Prober, counts: fn(&FaultOnBlock) -> bool) -> Option<Found> {
    let mut faults = prober.subject.journal().faults.clone();
    faults.retain(|it| counts(it) && sanitizer_report(&it.fault.output).is_none());
    faults.sort_by_key(|it| (it.fault.ending.clone(), it.block.as_ref().map(reduce::size)));
    faults.dedup_by_key(|it| it.fault.ending.clone());
    let (messages, examples): (Vec<_>, Vec<_>) =
        faults.iter().map(|met| described(prober, met)).unzip();
    (!messages.is_empty())
        .then(|| Found(messages.join("; "), examples.into_iter().flatten().next()))
}

pub fn described(prober: &Prober, met: &FaultOnBlock) -> (String, Option<Example>) {
    let message = format!("on legal input, it {}", met.fault.ending);
    let Some(block) = met.block else {
        return (message, None);
    };
    let subject = prober.subject.held_to(met.reference).with_own_journal();
    let mut example = Example::against_ideal(&subject, &block, None);
    let is_harmless_alone =
        met.fault.kind != FaultKind::Hang && subject.transform(&[block]).is_ok();
    example.replay = example.replay.filter(|_| !is_harmless_alone);
    let remark = if is_harmless_alone { ", but only after earlier calls" } else { "" };
    (format!("{message}: {}{remark}", example.input()), Some(example))
}
