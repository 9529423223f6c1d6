//! `input`: a block that a caller cannot rely on afterwards.

use super::prober::DID_NOT_SURVIVE;
use super::{Found, Needs, Outcome, Prober, Search, joined};
use crate::check::diagnosis::reduce;
use crate::check::report::Example;
use crate::subject::host::protocol::Operation;
use crate::subject::native::Conditions;
use crate::subject::signature::{Delivery, Parameter};

pub const SEARCH: Search = Search {
    applies: |subject| subject.calling.signature.delivery != Delivery::InPlace,
    run,
    ..Search::warning("input", Needs::Host)
};

fn run(prober: &Prober) -> Outcome {
    let (subject, blocks) = (&prober.subject, &prober.inspected()?.blocks);
    if subject.calling.signature.has(Parameter::ConstBlock)
        || subject.calling.signature.has(Parameter::Source)
    {
        let conditions =
            Conditions { is_guarded: true, is_input_protected: true, ..Conditions::steady() };
        let protected = prober.called_with(conditions, blocks)?;
        return Ok(joined(protected.err().map(|_| "it writes to an input that is const".into())));
    }
    let inspection = prober.ask(Operation::Call, 0, Conditions::steady(), blocks)?;
    let is_cleared = inspection.map_err(|_| DID_NOT_SURVIVE)?.is_cleared;
    // A function that works in its block leaves zeros there if those are its samples.
    let has_samples = |block: &_| subject.reference.ideal(block).iter().any(|sample| *sample >= 2);
    let blocks = blocks.iter().copied().zip(is_cleared).filter(|(block, _)| has_samples(block));
    let (cleared, kept): (Vec<_>, Vec<_>) = blocks.partition(|(_, is_cleared)| *is_cleared);
    let simplest = |blocks: &[(_, bool)]| {
        let (block, _) = blocks.iter().min_by_key(|(block, _)| reduce::size(block))?;
        Some(Example::against_ideal(subject, block, None).input())
    };
    Ok(simplest(&cleared).zip(simplest(&kept)).map(|(cleared, kept)| {
        let message = format!(
            "some calls leave the block cleared ({cleared}) and others do not ({kept}), so a decoder that counts on it gets stale coefficients"
        );
        Found(message, None)
    }))
}
