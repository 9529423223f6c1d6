//! `input`: a block that a caller cannot rely on afterwards.

use super::{Found, Needs, Outcome, Prober, Search, found};
use crate::check::report::Example;
use crate::subject::host::protocol::Operation;
use crate::subject::native::Setting;
use crate::subject::signature::{Delivery, Parameter};

pub const SEARCH: Search = Search {
    code: "input",
    applies: |subject| subject.calling.signature.delivery != Delivery::InPlace,
    needs: Needs::Host,
    run,
};

fn run(prober: &Prober) -> Outcome {
    let (subject, is_cleared) = (&prober.subject, prober.inspection()?.is_cleared);
    if subject.calling.signature.has(Parameter::ConstBlock)
        || subject.calling.signature.has(Parameter::Source)
    {
        let setting = Setting { is_input_protected: true, ..Setting::default() };
        let protected =
            prober.inspector()?.ask(&prober.inspected_blocks(), Operation::Inspect, 0, setting)?;
        return found(protected.err().map(|_| "it writes to an input that is const".into()));
    }
    // A function that works in its block leaves zeros there if those are its samples.
    let has_samples = |block: &_| subject.reference.ideal(block).iter().any(|sample| *sample >= 2);
    let blocks = prober
        .inspected_blocks()
        .into_iter()
        .zip(is_cleared)
        .filter(|(block, _)| has_samples(block));
    let (cleared, kept): (Vec<_>, Vec<_>) = blocks.partition(|(_, is_cleared)| *is_cleared);
    let simplest = |blocks: &[(_, bool)]| {
        let block = blocks
            .iter()
            .map(|(block, _)| block)
            .min_by_key(|block| crate::check::diagnosis::reduce::size(block))?;
        Some(Example::against_ideal(subject, block, None).input())
    };
    Ok(simplest(&cleared).zip(simplest(&kept)).map(|(cleared, kept)| {
        let message = format!(
            "some calls leave the block cleared ({cleared}) and others do not ({kept}), so a decoder that counts on it gets stale coefficients"
        );
        Found(message, None)
    }))
}
