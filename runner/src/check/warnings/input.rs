//! `input`: a block that a caller cannot rely on afterwards.

use super::prober::DID_NOT_SURVIVE;
use super::{Found, Outcome, Prober, joined};
use crate::check::diagnosis::reduce;
use crate::check::report::Example;
use crate::subject::{Conditions, Delivery, Operation, Parameter, Subject, kernels_doing};

pub fn applies(subject: &Subject) -> bool {
    subject.calling.signature.delivery != Delivery::InPlace
}

pub fn run(prober: &Prober) -> Outcome {
    let subject = &prober.subject;
    let blocks = &prober.inspected()?.blocks;
    let signature = subject.calling.signature;
    if signature.has(Parameter::ConstBlock) || signature.has(Parameter::Source) {
        let conditions =
            Conditions { is_guarded: true, is_input_protected: true, ..Conditions::steady() };
        let fault = prober.called_with(conditions, blocks)?.err();
        return Ok(fault.map(|_| Found("it writes to an input that is const".into(), None)));
    }
    let inspection = subject.called_with(Conditions::steady()).inspect(Operation::Call, 0, blocks);
    let is_cleared = kernels_doing(inspection)?.map_err(|_| DID_NOT_SURVIVE)?.is_cleared;
    // A function that works in its block leaves zeros there if those are its samples.
    let has_samples = |block: &_| subject.reference.ideal(block).iter().any(|sample| *sample >= 2);
    let blocks = blocks.iter().copied().zip(is_cleared).filter(|(block, _)| has_samples(block));
    let (cleared, kept): (Vec<_>, Vec<_>) = blocks.partition(|(_, is_cleared)| *is_cleared);
    let simplest = |blocks: &[(_, bool)]| {
        let (block, _) = blocks.iter().min_by_key(|(block, _)| reduce::size(block))?;
        Some(Example::of(subject, block, None).input())
    };
    Ok(joined(simplest(&cleared).zip(simplest(&kept)).map(|(cleared, kept)| {
        format!("some calls leave the block cleared ({cleared}) and others do not ({kept}), so a decoder that counts on it gets stale coefficients")
    })))
}
