//! A forward transform that leans to one side, or fails with some quantiser.

use idct_core::WideBlock;
use idct_core::conformance::{Reference, Role};

use crate::check::diagnosis::{errors, peak, reduce};
use crate::check::report::Example;
use crate::check::scan::note_error;
use crate::check::survivors::Fatal;
use crate::check::warnings::inspection::kernels_doing;
use crate::check::warnings::prober::DID_NOT_SURVIVE;
use crate::check::warnings::{Found, NotRun, Outcome, Prober};
use crate::formats::arrays::Each;
use crate::subject::{FaultKind, Generated, Source, Subject};

/// Truncation gives about 0.5.
const BIAS_LIMIT: f64 = 0.1;
/// Fewer coefficients than this say too little about a mean.
const LEAST_COEFFICIENTS: u64 = 1000;
const BLOCKS: u64 = 4096;
const BLOCKS_A_QUANTISER: u64 = 64;

pub fn search(prober: &Prober) -> Outcome {
    let subject = prober.subject.held_to(prober.runs[0].held_to()).unquantised();
    if subject.reference.role == Role::JpegEncoder {
        let is_tried = |quantiser: &u16| !prober.is_brief || quantiser.is_power_of_two();
        let (mut overall, mut biased) = (Bias::default(), None);
        let wrong = sweep(&subject, (1..=255).filter(is_tried), |subject, inputs, outputs| {
            let mut bias = Bias::default();
            bias.add(subject, inputs, outputs);
            overall.add(subject, inputs, outputs);
            biased = biased.take().or_else(|| bias.found(subject, &condition(subject)));
        })?;
        return Ok(wrong.or_else(|| overall.found(&subject, "")).or(biased));
    }
    let count = if prober.is_brief { BLOCKS / 16 } else { BLOCKS };
    let pictures = Generated(count, |index| subject.reference.picture(index));
    let source: &dyn Source = if subject.is_callable() { &pictures } else { &prober.runs[0] };
    let mut bias = Bias::default();
    let end =
        Fatal::default().stream(&subject.unrounded(), source, &mut |first, inputs, outputs| {
            if first <= BLOCKS {
                bias.add(&subject, inputs, outputs);
            }
        })?;
    end.ok_or(DID_NOT_SURVIVE)?;
    Ok(bias.found(&subject, ""))
}

/// Takes an encoder through the quantisers that need more than 8 bits: those around each power of 2
/// and between two, up to the largest that can leave a coefficient.
pub fn large_quantisers(subject: &Subject) -> Outcome {
    let most = (-16 * subject.reference.samples().start() - 1) as u16;
    let large = (8..15).flat_map(|bits| {
        [1 << bits, (1 << bits) + 1, 3 << (bits - 1), ((2_u32 << bits) - 1) as u16]
    });
    sweep(subject, large.filter(|quantiser| *quantiser <= most), |_, _, _| {})
}

fn condition(subject: &Subject) -> String {
    format!("with a quantiser of {}, ", subject.reference.quantisers[0])
}

/// Finds the first quantiser that gives an error above 1. `visit` sees the blocks of those before it.
fn sweep(
    subject: &Subject,
    quantisers: impl Iterator<Item = u16>,
    mut visit: impl FnMut(&Subject, &[WideBlock], &[WideBlock]),
) -> Outcome {
    let start = || -> Result<_, NotRun> {
        subject.session()?.ok_or(NotRun::Limit("it cannot be given other tables"))
    };
    let mut instance = start()?;
    for quantiser in quantisers {
        let subject = subject.quantised_by([quantiser; 64]);
        let indices = u64::from(quantiser) * BLOCKS_A_QUANTISER..;
        let inputs: Vec<_> = (indices.take(BLOCKS_A_QUANTISER as usize))
            .map(|index| subject.reference.picture(index))
            .collect();
        let mut outputs = vec![[0; 64]; inputs.len()];
        instance.use_quantisers([quantiser; 64]);
        let condition = condition(&subject);
        if let Err(fault) = kernels_doing(instance.transform(&inputs, &mut outputs))? {
            subject.note_fault(&fault, Some(inputs[(fault.block % BLOCKS_A_QUANTISER) as usize]));
            instance = if fault.kind == FaultKind::Hang { Err(DID_NOT_SURVIVE) } else { start() }?;
            continue;
        }
        let error = |input: &WideBlock, output: &WideBlock| peak(&errors(&subject, input, output));
        inputs
            .iter()
            .zip(&outputs)
            .for_each(|(it, output)| note_error(&subject, it, error(it, output)));
        let fails = |input: &WideBlock, output: &WideBlock| error(input, output) > 1;
        let wrong = inputs.iter().zip(&outputs).find(|(input, output)| fails(input, output));
        if let Some((input, _)) = wrong {
            // What is right in a fresh instance comes of earlier tables, which `state` looks for.
            let Some((input, output)) = reduce::wrong_samples(&subject, input, &fails) else {
                return Err(NotRun::Hindered("its output depends on the tables of earlier calls"));
            };
            let example = Example::against_ideal(&subject, &input, Some(&output));
            let message =
                format!("{condition}a coefficient is off by more than 1: {}", example.summary());
            return Ok(Some(Found(message, Some(example))));
        }
        visit(&subject, &inputs, &outputs);
    }
    Ok(None)
}

/// What each mean of a [`Bias`] is taken over, and what its two signs say.
const MEANS: [(&str, [&str; 2]); 3] = [
    ("its coefficients", ["toward zero", "away from zero"]),
    ("coefficients of 1 or -1", ["toward zero", "away from zero"]),
    ("its coefficients", ["downward", "upward"]),
];

/// The mean errors of the coefficients whose ideal value is not 0.
#[derive(Default)]
struct Bias([Mean; 3]);

#[derive(Default)]
struct Mean {
    count: u64,
    sum: i64,
    /// The first block that is too small, and the first that is too large, with what it gave.
    examples: [Option<(Reference, WideBlock, WideBlock)>; 2],
}

impl Bias {
    /// `outputs` still have the subject's scale.
    fn add(&mut self, subject: &Subject, inputs: &[WideBlock], outputs: &[WideBlock]) {
        let (reference, scale) = (&subject.reference, f64::from(subject.calling.output_scale));
        for (input, scaled) in inputs.iter().zip(outputs) {
            let given = scaled.each(|value| f64::from(value) / scale);
            let output = given.each(|value| value.round() as i32);
            let (ideal, real) = (reference.ideal(input), reference.real(input));
            for i in (0..64).filter(|&i| ideal[i] != 0) {
                // An exact half may be rounded either way, also one that our division leaves.
                let is_nearest = (f64::from(output[i]) - real[i]).abs() <= 0.5
                    || (given[i] - f64::from(ideal[i])).abs() <= 0.5;
                // A large error is no matter of rounding.
                let error =
                    output[i].saturating_sub(ideal[i]).clamp(-1, 1) * i32::from(!is_nearest);
                let growth = Some(error * ideal[i].signum());
                let errors = [growth, growth.filter(|_| ideal[i].abs() == 1), Some(error)];
                for (mean, error) in self.0.iter_mut().zip(errors) {
                    let Some(error) = error else { continue };
                    mean.count += 1;
                    mean.sum += i64::from(error);
                    if error != 0 {
                        mean.examples[usize::from(error > 0)]
                            .get_or_insert((*reference, *input, output));
                    }
                }
            }
        }
    }

    fn found(&self, subject: &Subject, condition: &str) -> Option<Found> {
        self.0.iter().zip(MEANS).find_map(|(mean, (which, directions))| {
            let bias = mean.sum as f64 / mean.count.max(LEAST_COEFFICIENTS) as f64;
            let (reference, input, output) =
                mean.examples[usize::from(bias > 0.0)].filter(|_| bias.abs() > BIAS_LIMIT)?;
            let direction = directions[usize::from(bias > 0.0)];
            let example =
                Example::against_ideal(&subject.held_to(reference), &input, Some(&output));
            let message =
                format!("{condition}{which} have a bias of {:.2} {direction}", bias.abs());
            Some(Found(message, Some(example)))
        })
    }
}
