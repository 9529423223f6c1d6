//! A difference, reduced to the smallest block that shows it.

use std::ops::RangeInclusive;

use idct_core::WideBlock;
use idct_core::conformance::View;

use crate::check::diagnosis::reduce;
use crate::check::report::Example;
use crate::subject::{Subject, clip};

pub fn example(
    subjects: &[Subject; 2],
    block: &WideBlock,
    samples: [WideBlock; 2],
    range: &RangeInclusive<i32>,
) -> Example {
    let outputs = |blocks: &[WideBlock]| -> Option<Vec<[WideBlock; 2]>> {
        let [first, second] = subjects.each_ref().map(|subject| subject.transform(blocks).ok());
        let pairs = first?.into_iter().zip(second?);
        Some(pairs.map(|(first, second)| [clip(&first, range), clip(&second, range)]).collect())
    };
    let smallest = reduce::smallest(&subjects[0], block, |blocks| {
        outputs(blocks)?.iter().position(|[first, second]| first != second)
    });
    let reduced = smallest.and_then(|block| Some((block, outputs(&[block])?[0])));
    let (block, [first, second]) = reduced.unwrap_or((*block, samples));
    let is_clipped = *range != View::Full.range();
    Example::new(&subjects[1], &block, &first, Some(&second), is_clipped)
        .replayed_if(reduced.is_some())
}
