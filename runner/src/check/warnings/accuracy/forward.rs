//! A forward transform that leans to one side, or fails with some quantiser.

use idct_core::WideBlock;
use idct_core::conformance::{Reference, Role};

use crate::check::diagnosis::reduce;
use crate::check::report::Example;
use crate::check::scan::{Response, note_error};
use crate::check::survivors::Fatal;
use crate::check::warnings::prober::DID_NOT_SURVIVE;
use crate::check::warnings::{Found, NotRun, Outcome, Prober};
use crate::formats::arrays::Each;
use crate::subject::{FaultKind, Generated, Source, Subject, kernels_doing};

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
    let visit = &mut |first, inputs: &[_], outputs: &[_]| {
        if first <= BLOCKS {
            bias.add(&subject, inputs, outputs);
        }
    };
    Fatal::default().stream(&subject.unrounded(), source, visit)?.ok_or(DID_NOT_SURVIVE)?;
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
    let start = || subject.instance()?.ok_or(NotRun::Limit("it cannot be given other tables"));
    let mut instance = start()?;
    for quantiser in quantisers {
        let (subject, first) = (subject.quantised_by([quantiser; 64]), u64::from(quantiser));
        let picture = |index| subject.reference.picture(first * BLOCKS_A_QUANTISER + index);
        let inputs = Vec::from_iter((0..BLOCKS_A_QUANTISER).map(picture));
        instance.subject = subject.clone();
        let outputs = match kernels_doing(instance.transform(&inputs))? {
            Ok(outputs) => outputs,
            Err(fault) => {
                subject.note_fault(&fault, Some(picture(fault.block % BLOCKS_A_QUANTISER)));
                instance =
                    if fault.kind == FaultKind::Hang { Err(DID_NOT_SURVIVE) } else { start() }?;
                continue;
            }
        };
        let responses = inputs.iter().zip(outputs).map(|it| Response::new(&subject, it.0, it.1));
        let wrong = Vec::from_iter(responses.filter(|it| it.peak > 1));
        wrong.iter().for_each(|it| note_error(&subject, it.coefficients, it.peak));
        if let Some(wrong) = wrong.first() {
            // What is right in a fresh instance comes of earlier tables, which `state` looks for.
            let example = reduce::example(&subject, wrong.coefficients, &|it| it.peak > 1)
                .ok_or(NotRun::Hindered("its output depends on the tables of earlier calls"))?;
            let text = condition(&subject) + "a coefficient is off by more than 1";
            return Ok(Some(Found::shown(&text, example)));
        }
        visit(&subject, &inputs, outputs);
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
                    let example = &mut mean.examples[usize::from(error > 0)];
                    if error != 0 {
                        example.get_or_insert((*reference, *input, output));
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
            let (size, direction) = (bias.abs(), directions[usize::from(bias > 0.0)]);
            let example = Example::of(&subject.held_to(reference), &input, Some(&output));
            let message = format!("{condition}{which} have a bias of {size:.2} {direction}");
            Some(Found(message, Some(example)))
        })
    }
}
