//! Families of blocks that reach what the standard's dense blocks never do: the shortcuts that an
//! optimisation adds or changes. Baselines and `same_as` rest on them.

mod definitions;

use std::ops::ControlFlow;

use anyhow::Result;
use idct_core::WideBlock;
use idct_core::conformance::{Reference, vectorised};

use super::certify::Settings;
use super::fingerprint::{Likeness, OutputDigest};
use super::report::{FamilyFault, FamilyMetrics, FamilyReport};
use crate::subject::{Generated, Source, Stop, Subject, clip};
use definitions::Family;

/// Of a very slow IDCT, `same_as` asks only one block in so many.
const THINNING: u64 = 61;

/// Runs every family, and keeps in `same_as` only the built-ins that agree on those in range. The
/// crashes on legal blocks go into the subject's journal.
pub fn run_all(
    subject: &Subject,
    same_as: &mut Vec<&'static str>,
    settings: &Settings,
) -> Result<Vec<FamilyReport>> {
    let families = definitions::of(&subject.reference);
    let outcomes = settings.jobs.map(families, |_, family| {
        let subject = subject.apart();
        let mut same_as = if family.is_in_range { same_as.clone() } else { Vec::new() };
        (run(&subject, family, &mut same_as), same_as, subject)
    });
    let mut reports = Vec::new();
    for (family, (report, still_same, apart)) in families.iter().zip(outcomes) {
        if family.is_in_range {
            same_as.retain(|name| still_same.contains(name));
        }
        if family.is_in_range || !subject.reference.role.takes_only_pictures() {
            subject.journal().accidents.append(&mut apart.journal().accidents);
            subject.journal().append_output(&apart.journal());
        }
        reports.push(report?);
    }
    Ok(reports)
}

/// Narrows `same_as` as [`run_all`] does, but with a few hundred blocks.
pub fn sample(subject: &Subject, same_as: &mut Vec<&'static str>) {
    let families = definitions::of(&subject.reference).iter().filter(|family| family.is_in_range);
    for (quantisers, step) in definitions::tables(&subject.reference) {
        let subject = subject.quantised_by(quantisers).apart();
        let sources = families.clone().map(|it| source(it, &subject.reference, step * THINNING));
        let blocks: Vec<_> =
            sources.flat_map(|it| (0..it.blocks()).map(move |index| it.block(index))).collect();
        let mut likeness = Likeness::among(&subject, same_as);
        if same_as.is_empty() {
            return;
        }
        let streamed = subject.stream(&blocks.as_slice(), &mut |_, inputs, outputs| {
            likeness.add(inputs, outputs);
            ControlFlow::Continue(())
        });
        *same_as = streamed.ok().flatten().map_or(Vec::new(), |end| likeness.names(&end));
    }
}

fn source<'a>(family: &'a Family, reference: &'a Reference, step: u64) -> impl Source + 'a {
    let count = (family.blocks)(reference).div_ceil(step);
    Generated(count, move |index| (family.block)(index * step, reference))
}

fn run(
    subject: &Subject,
    family: &Family,
    same_as: &mut Vec<&'static str>,
) -> Result<FamilyReport> {
    let mut report = FamilyReport {
        name: family.name,
        title: family.title,
        is_in_range: family.is_in_range,
        blocks: 0,
        sha256: None,
        fault: None,
        metrics: None,
        worst: None,
    };
    let (mut errors, mut digests) = (Errors::default(), Vec::new());
    for (quantisers, step) in definitions::tables(&subject.reference) {
        let subject = subject.quantised_by(quantisers);
        let source = source(family, &subject.reference, step);
        report.blocks += source.blocks();
        if report.fault.is_some() {
            continue;
        }
        match digest(&subject, &source, &mut errors, same_as) {
            Ok(Some(digest)) => digests.push(digest),
            Ok(None) => report.fault = Some(FamilyFault::Unrepeatable),
            Err(Stop::Fault(fault)) => {
                report.fault = Some(FamilyFault::Ended(fault.kind));
                let accident = subject.journal().accidents.last().and_then(|last| last.block);
                report.worst = accident.map(|block| Box::new((subject.reference, block)));
            }
            Err(Stop::Error(error)) => return Err(error),
        }
    }
    if report.fault.is_some() {
        same_as.clear();
        return Ok(report);
    }
    let omse = errors.squares as f64 / (64 * report.blocks) as f64;
    report.metrics = Some(FamilyMetrics { pae: errors.peak, omse });
    report.sha256 = Some(OutputDigest::of_runs(digests.into_iter()));
    report.worst = errors.worst;
    Ok(report)
}

/// The digest of the output, unless a second instance gives other samples in the reverse order.
fn digest(
    subject: &Subject,
    source: &dyn Source,
    errors: &mut Errors,
    same_as: &mut Vec<&'static str>,
) -> Result<Option<[u8; 32]>, Stop> {
    let (mut digest, mut likeness) = (OutputDigest::default(), Likeness::among(subject, same_as));
    let (mut expected, mut forward, mut backward) = (Vec::new(), 0, 0);
    let end = subject.stream(source, &mut |first, inputs, outputs| {
        likeness.add(inputs, outputs);
        inputs.clone_into(&mut expected);
        subject.reference.expect(&mut expected, subject.range());
        digest.add(&expected, outputs);
        errors.add(subject, inputs, &expected, outputs);
        forward ^= checksum(first.., outputs);
        ControlFlow::Continue(())
    })?;
    let end = end.expect("the stream was not broken off");
    *same_as = likeness.names(&end);

    let last = source.blocks() - 1;
    subject.stream(
        &Generated(last + 1, |index| source.block(last - index)),
        &mut |first, _, outputs| {
            backward ^= checksum((0..=last - first).rev(), outputs);
            ControlFlow::Continue(())
        },
    )?;
    Ok((forward == backward).then(|| end.unrounded.unwrap_or(digest.finish())))
}

/// A sum that depends on which output belongs to which index, but not on their order.
fn checksum(indices: impl Iterator<Item = u64>, outputs: &[WideBlock]) -> u64 {
    let of_block = |(index, block): (u64, &WideBlock)| {
        block.as_chunks().0.iter().fold(index, |sum, &[low, high]| {
            let pair = u64::from(low as u32) | u64::from(high as u32) << 32;
            (sum ^ pair).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29)
        })
    };
    indices.zip(outputs).map(of_block).fold(0, |sum, block| sum ^ block)
}

#[derive(Default)]
struct Errors {
    peak: u32,
    squares: u64,
    /// The first block with the peak error.
    worst: Option<Box<(Reference, WideBlock)>>,
}

impl Errors {
    fn add(
        &mut self,
        subject: &Subject,
        inputs: &[WideBlock],
        expected: &[WideBlock],
        outputs: &[WideBlock],
    ) {
        let range = subject.range();
        vectorised(
            #[inline(always)]
            || {
                for ((input, expected), output) in inputs.iter().zip(expected).zip(outputs) {
                    let (output, mut peak) = (clip(output, &range), 0);
                    if output == *expected {
                        continue;
                    }
                    for error in output.iter().zip(expected).map(|(a, b)| a.abs_diff(*b)) {
                        peak = peak.max(error);
                        self.squares += u64::from(error).pow(2);
                    }
                    if peak > self.peak {
                        (self.peak, self.worst) =
                            (peak, Some(Box::new((subject.reference, *input))));
                    }
                }
            },
        );
    }
}
