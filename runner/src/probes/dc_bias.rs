//! `dc-bias`: a shortcut for DC-only blocks that rounds wrongly.

use super::{Found, Outcome, Prober, not_fatal};
use crate::report::Example;
use crate::subject::Generated;

/// Rounding one value in eight wrongly gives 0.125; an IDCT that rounds to nearest gives 0.
const LIMIT: f64 = 0.07;

pub fn probe(prober: &Prober) -> Outcome {
    prober.require_ordinary_accuracy()?;
    let (subject, range) = (prober.subject, prober.subject.depth.coefficients());
    let half = -range.start();
    let dc_only =
        |index: u64| std::array::from_fn(|i| if i == 0 { index as i32 - half } else { 0 });

    // Negative and positive DC apart, since truncating toward zero cancels over both.
    let (mut faults, mut drift, mut seen) = ([0i64; 2], [0.0; 2], [0.0; 2]);
    let mut smallest = None;
    let scanned = prober.scan(&Generated(2 * half as u64, dc_only), |response| {
        let dc = response.coefficients[0];
        if !subject.range().contains(&response.ideal[0]) {
            return;
        }
        let (side, fault) = (
            usize::from(dc >= 0),
            response
                .faults()
                .iter()
                .map(|&fault| i64::from(fault.clamp(-1, 1)))
                .sum::<i64>(),
        );
        faults[side] += fault;
        drift[side] += subject
            .clip(response.samples)
            .iter()
            .map(|&sample| f64::from(sample) - f64::from(dc) / 8.0)
            .sum::<f64>();
        seen[side] += 64.0;
        if fault != 0 && smallest.is_none_or(|(size, _, _)| dc.abs() <= size) {
            smallest = Some((dc.abs(), *response.coefficients, *response.samples));
        }
    });
    scanned.map_err(not_fatal)?;

    let is_biased = (0..2).any(|side| faults[side].abs() as f64 > LIMIT * 64.0 * f64::from(half));
    Ok(smallest
        .filter(|_| is_biased)
        .map(|(_, coefficients, samples)| {
            let example = Example::against_ideal(subject, &coefficients, Some(&samples));
            let mean = |side: usize| drift[side] / seen[side];
            let figures = if (mean(0) - mean(1)).abs() < 0.25 || seen[0] < seen[1] / 2.0 {
                format!("{:+.2}", (drift[0] + drift[1]) / (seen[0] + seen[1]))
            } else {
                format!(
                    "{:+.2} for negative DC and {:+.2} for positive",
                    mean(0),
                    mean(1)
                )
            };
            Found(
                format!(
                    "DC-only blocks are rounded wrongly, with a mean error of {figures}: {}",
                    example.summary()
                ),
                Some(example),
            )
        }))
}
