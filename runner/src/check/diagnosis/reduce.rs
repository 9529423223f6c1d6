//! Makes a failing block as small as possible: first fewer coefficients, then smaller ones.

use idct_core::WideBlock;
use idct_core::conformance::Reference;

use super::{find_in, peak};
use crate::subject::Subject;

const MOST_ROUNDS: usize = 300;
const MOST_CANDIDATES: usize = 100_000;
const MOST_SINGLE_VALUES: i32 = 4096;

/// The smallest block near `start` that still `fails`, and its samples. `None` unless `start` fails
/// on its own.
pub fn wrong_samples(
    subject: &Subject,
    start: &WideBlock,
    fails: &impl Fn(&WideBlock, &WideBlock) -> bool,
) -> Option<(WideBlock, WideBlock)> {
    let first_failing = |blocks: &[WideBlock]| {
        find_in(subject, &blocks, |_, coefficients, samples| fails(coefficients, samples))
            .map(|(index, ..)| index as usize)
    };
    let block = smallest(subject, start, first_failing)?;
    Some((block, subject.transform(&[block]).ok()?[0]))
}

/// The same for any test: `first_failing` gives the index of the first of some blocks that fails.
pub fn smallest(
    subject: &Subject,
    start: &WideBlock,
    first_failing: impl Fn(&[WideBlock]) -> Option<usize>,
) -> Option<WideBlock> {
    if !subject.is_callable() {
        return None;
    }
    first_failing(&[*start])?;
    let (mut best, mut allowance) = (*start, MOST_CANDIDATES);
    for _ in 0..MOST_ROUNDS {
        let candidates = smaller_than(&best, &subject.reference);
        let Some(rest) = allowance.checked_sub(candidates.len()) else {
            break;
        };
        allowance = rest;
        let Some(next) = first_failing(&candidates).and_then(|index| candidates.get(index)) else {
            break;
        };
        best = *next;
    }
    // Among other blocks, an IDCT that keeps state can fail on one that is harmless alone.
    Some(if first_failing(&[best]).is_some() { best } else { *start })
}

pub fn size(block: &WideBlock) -> (usize, i64) {
    (
        block.iter().filter(|value| **value != 0).count(),
        block.iter().map(|value| i64::from(value.abs())).sum(),
    )
}

/// Smaller blocks that resemble `block`, the smallest first.
fn smaller_than(block: &WideBlock, reference: &Reference) -> Vec<WideBlock> {
    let largest = *reference.inputs().end();
    let set: Vec<_> = (0..64).filter(|&i| block[i] != 0).collect();
    let changed = |mut block: WideBlock, places: &[usize], value: i32| {
        places.iter().for_each(|&i| block[i] = value);
        block
    };
    let mut candidates =
        vec![[0; 64], block.map(|value| value / 2), block.map(|value| value - value / 8)];
    for length in [32, 16, 8, 4, 2, 1] {
        candidates.extend(set.chunks(length).map(|places| changed(*block, places, 0)));
    }
    for &i in &set {
        let (sign, magnitude) = (block[i].signum(), block[i].abs());
        // What many coefficients do together, one large one often does alone.
        candidates.extend([block[i], sign * largest].map(|value| changed([0; 64], &[i], value)));
        let steps: Vec<_> = match set.len() {
            1 => (1..magnitude).step_by((magnitude / MOST_SINGLE_VALUES + 1) as usize).collect(),
            _ => (1..20).map(|shift| magnitude >> shift).chain([magnitude - 1]).collect(),
        };
        candidates
            .extend(steps.into_iter().map(|step| changed(*block, &[i], sign * (magnitude - step))));
    }
    if reference.role.takes_multiples() {
        // No encoder sends other than multiples of the table, or ever larger samples.
        let reach = |block: &WideBlock| peak(&reference.full_size().ideal(block));
        let (table, most) = (reference.quantisers.map(i32::from), reach(block));
        for candidate in &mut candidates {
            *candidate = std::array::from_fn(|i| candidate[i] / table[i] * table[i]);
        }
        candidates.retain(|candidate| reach(candidate) <= most);
    }
    candidates.retain(|candidate| size(candidate) < size(block));
    candidates.sort_by_cached_key(|candidate| (size(candidate), *candidate));
    candidates.dedup();
    candidates
}
