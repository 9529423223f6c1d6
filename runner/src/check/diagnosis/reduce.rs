//! Makes a failing block as small as possible: first fewer coefficients, then smaller ones.

use idct_core::WideBlock;
use idct_core::conformance::Reference;

use crate::check::report::Example;
use crate::check::scan::{Response, largest};
use crate::subject::{Answer, Source, Subject};

const MOST_ROUNDS: usize = 300;
const MOST_CANDIDATES: usize = 100_000;
const MOST_SINGLE_VALUES: i32 = 4096;

pub type Fails<'a> = &'a dyn Fn(&Response) -> bool;

/// The first block of `source` that `fails`, with its index.
pub fn find_in(subject: &Subject, source: &dyn Source, fails: Fails) -> Option<(u64, Answer)> {
    let mut found = None;
    let _ = subject.stream(source, &mut |first, inputs, outputs| {
        found = (first..).zip(inputs.iter().zip(outputs)).find_map(|(index, (input, output))| {
            let mut response = Response::new(subject, input, output);
            response.index = index;
            fails(&response).then(|| (index, response.answer()))
        });
        found.is_none()
    });
    found
}

/// The smallest block near `start` that still `fails`. `None` unless `start` fails on its own.
pub fn example(subject: &Subject, start: &WideBlock, fails: Fails) -> Option<Example> {
    wrong_answer(subject, start, fails).map(|(input, it)| Example::of(subject, &input, Some(&it)))
}

pub fn wrong_answer(subject: &Subject, start: &WideBlock, fails: Fails) -> Option<Answer> {
    let first_failing = |blocks: &[_]| find_in(subject, &blocks, fails).map(|it| it.0 as usize);
    let block = smallest(subject, start, first_failing)?;
    Some((block, subject.transform(&[block]).ok()?[0]))
}

/// The same for any test: `first_failing` gives the index of the first of some blocks that fails.
pub fn smallest(
    subject: &Subject,
    start: &WideBlock,
    first_failing: impl Fn(&[WideBlock]) -> Option<usize>,
) -> Option<WideBlock> {
    subject.is_callable().then(|| first_failing(&[*start]))??;
    let (mut best, mut allowance) = (*start, MOST_CANDIDATES);
    for _ in 0..MOST_ROUNDS {
        let candidates = smaller_than(&best, &subject.reference);
        let Some(rest) = allowance.checked_sub(candidates.len()) else { break };
        let Some(next) = first_failing(&candidates).and_then(|it| candidates.get(it)) else {
            break;
        };
        best = *next;
        allowance = rest;
    }
    // Among other blocks, an IDCT that keeps state can fail on one that is harmless alone.
    Some(if first_failing(&[best]).is_some() { best } else { *start })
}

pub fn size(block: &WideBlock) -> (usize, i64) {
    let set = block.iter().filter(|value| **value != 0);
    (set.clone().count(), set.map(|value| i64::from(value.abs())).sum())
}

/// Smaller blocks that resemble `block`, the smallest first.
fn smaller_than(block: &WideBlock, reference: &Reference) -> Vec<WideBlock> {
    let limit = *reference.inputs().end();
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
        candidates.extend([block[i], sign * limit].map(|value| changed([0; 64], &[i], value)));
        let steps: Vec<_> = match set.len() {
            1 => (1..magnitude).step_by((magnitude / MOST_SINGLE_VALUES + 1) as usize).collect(),
            _ => (1..20).map(|shift| magnitude >> shift).chain([magnitude - 1]).collect(),
        };
        candidates.extend(steps.iter().map(|it| changed(*block, &[i], sign * (magnitude - it))));
    }
    if reference.role.takes_multiples() {
        // No encoder sends other than multiples of the table, or ever larger samples.
        let reach = |block: &WideBlock| largest(&reference.full_size().ideal(block));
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
