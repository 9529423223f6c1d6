//! `corrupt`: a gross error on a moderate block, whichever family or search met it.

use super::{Found, Prober};
use crate::check::diagnosis::reduce;
use crate::check::scan::{GROSS_ERROR, Response, is_moderate};

pub fn review(prober: &Prober) -> Option<Found> {
    let (worst, (reference, block)) = prober.subject.journal().gross_error?;
    let subject = prober.subject.held_to(reference).with_own_journal();
    let least = GROSS_ERROR.max(2 + prober.allowance(&subject).ok()?.error);
    let fails = |it: &Response| it.peak >= least && is_moderate(&subject, it.coefficients);
    // An error that the block alone does not show comes of `state` or of the `stack`.
    let example = reduce::example(&subject, &block, &fails)?;
    Some(Found::shown("it corrupts a block of moderate size", example.beside(worst)))
}
