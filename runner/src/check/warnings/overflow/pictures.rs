//! The extremes where legal input is any samples, or whatever an encoder makes of them with any table.

use idct_core::WideBlock;
use idct_core::conformance::{Quantisers, Reference, SplitMix, picture_block};

use super::Signs;
use super::headroom::Wraps;
use crate::check::diagnosis::reduce;
use crate::check::scan::{GROSS_ERROR, Response, peak_error};
use crate::check::warnings::prober::{WRONG_EVERYWHERE, on_ordinary_blocks};
use crate::check::warnings::{Found, Outcome, Prober, blocks};
use crate::formats::arrays::{Each, tabulate};
use crate::subject::{Answer, Generated, Parameter, Subject};

const BLOCKS_A_TABLE: u64 = 2048;
const MOST_SUSPECTS: usize = 64;

/// Either side of what 7, 8 and 15 bits hold. Rounding to a large one can double a coefficient.
const QUANTISERS: [u16; 15] =
    [1, 2, 16, 100, 127, 128, 200, 255, 256, 600, 1200, 2040, 5000, 20_000, 32_768];

pub fn search(prober: &Prober, wraps: &mut Wraps) -> Outcome {
    let gross = GROSS_ERROR * blocks::gain(prober.subject.depth());
    // One that misreads its table is wrong at any size too.
    let mut ordinary = 0;
    for subject in [prober.subject.coarsely_quantised(), prober.subject.unevenly_quantised()] {
        on_ordinary_blocks(&subject, |response| ordinary = ordinary.max(response.peak))?;
    }
    if ordinary >= gross {
        return Err(WRONG_EVERYWHERE);
    }
    let mut first = None;
    for table in tables(&prober.subject.reference) {
        let subject = prober.subject.quantised_by(table);
        let source = Generated(BLOCKS_A_TABLE, |index| extreme(index, &subject));
        let (suspects, worst) =
            wraps.scan(&subject, &source, MOST_SUSPECTS, &|it| it.peak >= gross)?;
        first = first.or_else(|| explain(&subject, &suspects, gross, worst));
    }
    Ok(first)
}

fn tables(reference: &Reference) -> Vec<Quantisers> {
    // An encoder has a sweep of its own through the quantisers.
    if !reference.role.takes_multiples() {
        return vec![[1; 64]];
    }
    // A larger quantiser leaves nothing but zeros.
    let most = -reference.inputs().start();
    let flat = QUANTISERS.into_iter().filter(|quantiser| i32::from(*quantiser) <= most);
    let mut random = SplitMix(0);
    let uneven = tabulate(|_| 1 + random.below(255) as u16);
    flat.map(|quantiser| [quantiser; 64]).chain([uneven]).collect()
}

/// Black and white in the patterns that drive some sum furthest, or an ordinary picture.
fn extreme(index: u64, subject: &Subject) -> WideBlock {
    let (reference, mut random) = (&subject.reference, SplitMix(index));
    let signs = Signs::new(index, &mut random);
    let white = -reference.samples().start() * if random.below(2) == 0 { 1 } else { -1 };
    let samples = match index / 64 % 4 {
        0 => signs.of_basis.each(|sign| sign * white),
        1 => signs.crossed.each(|sign| sign * white),
        2 => tabulate(|_| (random.within(1) | 1) * white),
        _ => picture_block(index, reference.depth),
    };
    let block = reference.encode(&samples);
    // Raising DC or scaling can take a legal block beyond what the signature holds.
    let holds =
        |value: &i32| subject.calling.signature.word_bytes > 2 || i16::try_from(*value).is_ok();
    if subject.adapt_input(&block).iter().all(holds) { block } else { [0; 64] }
}

/// Whether a smaller block with the same coefficients set is nearly right. A quarter may lose some to
/// its table, and so take another path than the one that skips them.
fn is_right_on_its_path(subject: &Subject, block: &WideBlock, gross: i32) -> bool {
    if subject.reference.role.is_forward() {
        return true;
    }
    let subject = subject.coarsely_quantised();
    let mut small = block.each(|value| value.signum() * (value.abs() / 64).max(2) * 16);
    small[0] = small[0].clamp(-16 * gross, 16 * gross);
    peak_error(&subject, &[small].as_slice()).is_ok_and(|peak| peak < gross / 4)
}

/// The first block that is wrong because of its size or its table's, and not in proportion.
fn explain(subject: &Subject, suspects: &[(Answer, i32)], gross: i32, worst: i32) -> Option<Found> {
    let is_right = |subject: &Subject, block: &WideBlock| {
        peak_error(subject, &[*block].as_slice()).is_ok_and(|peak| peak <= gross / 8)
    };
    let table = &subject.reference.quantisers;
    let ((block, samples), _) = suspects.iter().find(|((block, _), _)| {
        let quarter = tabulate(|i| block[i] / 4 / i32::from(table[i]) * i32::from(table[i]));
        is_right(subject, &quarter) && is_right_on_its_path(subject, block, gross)
    })?;
    let cause = if subject.reference.role.is_forward() {
        "it overflows on hard edges"
    } else if Response::new(subject, block, samples).lacks_clamp() {
        "it does not clamp its pixels"
    } else if !subject.calling.signature.has(Parameter::Quantisers) {
        "large coefficients overflow"
    } else if *table != [1; 64] && is_right(&subject.unquantised(), block) {
        "it mishandles large quantisers, as the same products are right with a table of ones"
    } else {
        "large products of coefficient and quantiser overflow"
    };
    let example = reduce::example(subject, block, &|it| it.peak >= gross)?;
    Some(Found::shown(cause, example.beside(worst)))
}
