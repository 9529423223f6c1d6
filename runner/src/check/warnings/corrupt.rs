//! `corrupt`: a gross error on a moderate block, whichever family or search met it.

use idct_core::WideBlock;

use super::{Found, Needs, Prober, Search};
use crate::check::diagnosis::{errors, peak, reduce};
use crate::check::report::Example;
use crate::check::scan::{GROSS_ERROR, is_moderate};

pub const SEARCH: Search = Search { review, ..Search::defect("corrupt", Needs::Blocks) };

fn review(prober: &Prober) -> Option<Found> {
    let (worst, (reference, block)) = prober.subject.journal().gross_error?;
    let subject = prober.subject.held_to(reference).with_own_journal();
    let least = GROSS_ERROR.max(2 + prober.allowance(&subject).ok()?.error);
    let fails = |input: &WideBlock, output: &WideBlock| {
        peak(&errors(&subject, input, output)) >= least && is_moderate(&subject, input)
    };
    // An error that the block alone does not show comes of `state` or of the `stack`.
    let (input, output) = reduce::wrong_samples(&subject, &block, &fails)?;
    let example = Example::against_ideal(&subject, &input, Some(&output)).beside(worst);
    Some(Found(
        format!("it corrupts a block of moderate size: {}", example.summary()),
        Some(example),
    ))
}
