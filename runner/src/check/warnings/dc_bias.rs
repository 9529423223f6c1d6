//! `dc-bias`: a shortcut for flat blocks that rounds wrongly.

use super::prober::{Allowance, scan_all};
use super::{Found, Outcome, Prober, blocks};
use crate::check::report::Example;
use crate::subject::{Generated, Subject};

/// Rounding one value in eight wrongly gives 0.125. Rounding to nearest gives 0, or 0.0625 for a
/// shortcut that leaves out the mismatch bit.
const LIMIT: f64 = 0.07;

/// Sums over the samples of the negative, or of the other DC values.
#[derive(Clone, Copy, Default)]
struct Side {
    samples: f64,
    faults: f64,
    /// Against the real value, with exact halves included.
    error: f64,
}

pub fn run(prober: &Prober) -> Outcome {
    let allowance = prober.allowance(&prober.subject)?;
    // In MPEG-2, half of all flat blocks have mismatch control's last coefficient.
    let has_control = prober.subject.reference.role.meets_mismatch_control();
    match examine(&prober.subject, allowance, false)? {
        None if has_control => examine(&prober.subject, allowance, true),
        found => Ok(found),
    }
}

fn examine(subject: &Subject, allowance: Allowance, has_mismatch_control: bool) -> Outcome {
    let half = -8 * subject.reference.samples().start();
    let flat = |index: u64| {
        let block = blocks::alone(0, index as i32 - half);
        if has_mismatch_control { blocks::with_mismatch_control(block) } else { block }
    };
    // Apart, since truncating toward zero cancels over both.
    let mut sides = [Side::default(); 2];
    let mut smallest = None;
    scan_all(subject, &Generated(2 * half as u64, flat), |response| {
        // A larger error is no matter of rounding.
        if !subject.range().contains(&response.ideal[0]) || response.peak > 1 {
            return;
        }
        let (dc, faults) = (response.coefficients[0], response.faults().iter().sum::<i32>());
        let side = &mut sides[usize::from(dc >= 0)];
        side.samples += 64.0;
        side.faults += f64::from(faults);
        side.error += f64::from(subject.clip(response.samples).iter().sum::<i32>() - 8 * dc);
        if faults != 0 && smallest.is_none_or(|(size, _, _)| dc.abs() <= size) {
            smallest = Some((dc.abs(), *response.coefficients, *response.samples));
        }
    })?;

    let limit = (LIMIT + allowance.bias) * 64.0 * f64::from(half);
    let is_biased = sides.iter().any(|side| side.faults.abs() > limit);
    let Some((_, coefficients, samples)) = smallest.filter(|_| is_biased) else {
        return Ok(None);
    };
    let example = Example::of(subject, &coefficients, Some(&samples));
    let [negative, positive] = sides;
    let [below, above] = sides.map(|side| side.error / side.samples);
    let figures = if (below - above).abs() < 0.25 || negative.samples < positive.samples / 2.0 {
        format!("{:+.2}", (negative.error + positive.error) / (negative.samples + positive.samples))
    } else {
        format!("{below:+.2} for negative DC and {above:+.2} for positive")
    };
    let blocks =
        if has_mismatch_control { "flat blocks with mismatch control" } else { "DC-only blocks" };
    let text = format!("{blocks} are rounded wrongly, with a mean error of {figures}");
    Ok(Some(Found::shown(&text, example)))
}
