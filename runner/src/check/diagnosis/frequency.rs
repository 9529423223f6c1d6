//! A mistyped constant or a loop that stops short, which gives some frequencies another gain.

use idct_core::{WideBlock, ideal};

use super::experiment::Sample;
use crate::check::report::Cause;
use crate::subject::Subject;

/// Constants that are merely coarse err by less.
const LEAST_DEVIATION: f64 = 0.004;
/// Keeps the fractions of real values through the integer DCT.
const FRACTION_SCALE: f64 = 16.0;

/// `samples` are whole blocks.
pub fn wrong_gain(samples: &[Sample], subject: &Subject) -> Option<Cause> {
    // A scaled IDCT has no gain of 1 to hold its frequencies against.
    subject.reference.scaled.is_none().then_some(())?;
    let deviations = deviations(samples, subject);
    let largest = deviations.iter().fold(0.0, |largest, it| it.abs().max(largest));
    let wrong: Vec<_> = (0..64).filter(|&i| deviations[i].abs() > largest / 3.0).collect();
    let first = *wrong.first().filter(|_| largest > LEAST_DEVIATION)?;
    let is =
        |is_member: &dyn Fn(usize) -> bool| (0..64).filter(|&i| is_member(i)).eq(wrong.clone());
    if wrong.len() < 48 && wrong.iter().all(|&i| (deviations[i] + 1.0).abs() < 0.1) {
        let row = (0..8).find(|k| is(&|i| i / 8 == *k)).map(|k| format!("the row F[{k}][u]"));
        let column = (0..8).find(|k| is(&|i| i % 8 == *k)).map(|k| format!("the column F[v][{k}]"));
        let each = Vec::from_iter(wrong.iter().map(|i| format!("F[{}][{}]", i / 8, i % 8)));
        let name = row.or(column).unwrap_or(each.join(", "));
        let message = format!("it ignores {name}. Check the bounds of its loops.");
        return Some(Cause::new("ignored", message));
    }
    let name = (0..8).find_map(|k| match () {
        _ if wrong.len() == 1 => Some(format!("the coefficient F[{}][{}]", first / 8, first % 8)),
        _ if is(&|i| i % 8 == k) => Some(format!("horizontal frequency {k}, F[v][{k}],")),
        _ if is(&|i| i / 8 == k) => Some(format!("vertical frequency {k}, F[{k}][u],")),
        _ if is(&|i| i % 8 == k || i / 8 == k) => Some(format!("frequency {k}, in both passes,")),
        _ => None,
    })?;
    // Where both passes meet, the fault counts twice.
    let gain =
        1.0 + wrong.iter().map(|&i| deviations[i]).min_by(|a, b| a.abs().total_cmp(&b.abs()))?;
    let message =
        format!("{name} has a gain of {gain:.3}, not 1. Check the constants that it uses.");
    Some(Cause::new("gain", message))
}

/// For each frequency, by what share its output differs from the ideal.
fn deviations(samples: &[Sample], subject: &Subject) -> [f64; 64] {
    let spectrum = |block: &[Sample; 64], value: fn(Sample) -> f64| {
        let scaled: WideBlock = block.map(|sample| (value(sample) * FRACTION_SCALE).round() as i32);
        if subject.reference.role.is_forward() { scaled } else { ideal::fdct_wide(&scaled) }
            .map(f64::from)
    };
    let (low, high) = subject.range().into_inner();
    let is_inside = |value: f64| f64::from(low) < value && value < f64::from(high);
    let is_unclipped = |sample: &Sample| is_inside(sample.real) && is_inside(sample.actual);
    let (mut shared, mut energy) = ([0.0; 64], [f64::MIN_POSITIVE; 64]);
    for block in samples.as_chunks().0.iter().filter(|block| block.iter().all(is_unclipped)) {
        let (real, error) = (spectrum(block, |sample| sample.real), spectrum(block, Sample::error));
        for i in 0..64 {
            shared[i] += real[i] * error[i];
            energy[i] += real[i] * real[i];
        }
    }
    std::array::from_fn(|i| shared[i] / energy[i])
}
