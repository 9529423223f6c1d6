//! Finds out how a function is called and what it computes, in hosts that are thrown away.

use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use idct_core::WideBlock;
use idct_core::conformance::{BitDepth, Scaled, SplitMix};

use super::Subject;
use super::permutation::Permutation;
use super::signature::{self, AUTO, CallingConvention};
use crate::formats::arrays::tabulate;
use crate::sys::os;

const BLOCKS: u64 = 48;
/// Errors up to this share of the samples' size make a poor IDCT, not a wrong call.
const TOLERANCE: f64 = 0.05;
/// A wrong call often hangs, so the first trial of each gets only this part of the time limit.
const TRIAL_HASTE: u32 = 20;
/// The depths at which pixels are tried if the user names none.
const PIXEL_DEPTHS: [u8; 3] = [8, 10, 12];

/// The subject as the one reading that fits has it.
pub fn identify(subject: &Subject, depth: Option<BitDepth>) -> Result<Subject> {
    // A file that cannot be read must not pass for a signature that does not fit.
    if let Some(name) = subject.target.options.permutation.as_ref().filter(|name| *name != "auto") {
        Permutation::named(name, subject)?;
    }
    let mut readings = readings(subject, callings(subject.target.options.bit_depth.or(depth)));
    let options: Vec<_> = readings.iter().filter_map(|reading| reading.found.as_deref()).collect();
    ensure!(
        options.len() <= 1,
        "--signature auto found several ways to call it; choose one:\n{}",
        options.join("\n")
    );
    readings.pop().context(
        "--signature auto found no way to call it that gives a DCT. It may need --init, or another --bit-depth, --permutation or --timeout. If it has a calling convention of its own, give --call, or write a short adapter as docs/recipes.md shows"
    )
}

/// Those of these ways to call the subject's function that give a transform, with `found` set.
pub fn readings(subject: &Subject, callings: Vec<CallingConvention>) -> Vec<Subject> {
    // A statement was compiled for the parameters that it has.
    let is_possible = |calling: &CallingConvention| {
        subject.target.options.statement.is_none()
            || calling.declaration() == subject.calling.declaration()
                && calling.signature.libjpeg_method == 0
    };
    callings.into_iter().filter(is_possible).filter_map(|calling| fit(subject, calling)).collect()
}

pub fn callings(depth: Option<BitDepth>) -> Vec<CallingConvention> {
    let mut all = Vec::new();
    for signature in signature::ALL.iter().filter(|it| ***it != AUTO) {
        let depths = match depth {
            None if signature.has_picture() => &PIXEL_DEPTHS[..],
            _ => &[depth.unwrap_or_default().bits()],
        };
        for depth in depths.iter().filter_map(|bits| BitDepth::new(*bits)) {
            let plain = CallingConvention::plain(signature, depth);
            let shifted = CallingConvention { level_shift: true, ..plain };
            all.push(plain);
            all.extend(signature.may_level_shift().then_some(shifted));
        }
    }
    all.into_iter().filter(|calling| calling.check().is_ok()).collect()
}

fn called(subject: &Subject, calling: CallingConvention, timeout: Duration) -> Option<Subject> {
    calling.check().ok()?;
    let mut target = subject.target.clone();
    target.options.calling = calling;
    if calling.depth != BitDepth::default() {
        target.options.bit_depth = Some(calling.depth);
    }
    target.options.timeout = timeout;
    let mut identity = subject.plugin().map(|_| subject.identity.clone())?;
    identity.call.calling = calling;
    Some(Subject::new(target, identity, Arc::clone(&subject.backend)))
}

fn fit(subject: &Subject, plain: CallingConvention) -> Option<Subject> {
    let timeout = subject.target.options.timeout;
    let exponent = gain(&called(subject, plain, timeout / TRIAL_HASTE)?)?.log2().round();
    let scale = Some(exponent.abs()).filter(|bits| *bits <= 10.0).map(|bits| 1 << bits as u32)?;
    let (input_scale, output_scale) = if exponent < 0.0 { (scale, 1) } else { (1, scale) };
    let calling = CallingConvention { input_scale, output_scale, ..plain };

    let trial = called(subject, calling, timeout)?;
    // A diagnosis looks past the permutation that was given, since that may be the mistake.
    let given = subject.target.options.permutation.clone();
    let given = given.filter(|name| subject.target.is_auto() && name != "auto");
    let permutation = Permutation::named(given.as_deref().unwrap_or("auto"), &trial).ok()?;
    let mut trial = trial.permuted(permutation);
    let order =
        given.or(trial.permutation.map(|permutation| permutation.name().replace("custom", "auto")));
    let options = [
        Some(format!("--signature {}", calling.signature.name)),
        calling.level_shift.then(|| "--level-shift".into()),
        (input_scale != 1).then(|| format!("--input-scale {input_scale}")),
        (output_scale != 1).then(|| format!("--output-scale {output_scale}")),
        order.as_ref().map(|order| format!("--permutation {}", os::quote(order))),
        Some(calling.depth.bits()).filter(|bits| *bits != 8).map(|it| format!("--bit-depth {it}")),
    ];
    trial.found = Some(options.into_iter().flatten().collect::<Vec<_>>().join(" "));
    trial.target.options.permutation = order;
    is_near_ideal(&trial).then(|| trial.with_own_journal())
}

/// The definition that a scaled IDCT is nearer to.
pub fn definition(subject: &Subject) -> Option<Scaled> {
    let size = Some(subject.calling.output_size).filter(|size| *size != 8)?;
    let mut subject = subject.coarsely_quantised().with_own_journal();
    let blocks = noise(&subject, 100 << (subject.depth().bits() - 8));
    // If it crashes, the tests will say so.
    let outputs = subject.transform(&blocks).unwrap_or_default();
    let distance = |scaled: &Scaled| {
        subject.reference.scaled = Some(*scaled);
        energies(&subject, &blocks, &outputs).0 as u64
    };
    [false, true].map(|is_low_pass| Scaled { size, is_low_pass }).into_iter().min_by_key(distance)
}

/// Noise of up to `amplitude`, as an encoder would send it.
fn noise(subject: &Subject, amplitude: i32) -> Vec<WideBlock> {
    let block = |index| {
        let mut random = SplitMix(index);
        subject.reference.encode(&std::array::from_fn(|_| random.within(amplitude)))
    };
    (0..BLOCKS).map(block).collect()
}

fn energy(blocks: &[WideBlock]) -> f64 {
    blocks.as_flattened().iter().map(|value| f64::from(*value).powi(2)).sum()
}

/// How much larger its output is than the ideal. A DCT keeps energy, in whatever order.
fn gain(subject: &Subject) -> Option<f64> {
    let subject = subject.coarsely_quantised();
    let blocks = noise(&subject, 100 << (subject.depth().bits() - 8));
    let outputs = subject.transform(&blocks).ok()?;
    Some((energy(&outputs) / energies(&subject, &blocks, &[]).1).sqrt())
}

/// The samples overshoot, so that a pixel's width shows, and the table is uneven, so that it must
/// be used.
fn is_near_ideal(subject: &Subject) -> bool {
    let has_table = subject.reference.role.depends_on_table();
    let subject = if has_table { &subject.unevenly_quantised() } else { subject };
    let blocks = noise(subject, *subject.reference.samples().end() * 9 / 8);
    let mut outputs = Vec::new();
    let streamed = subject.stream(&blocks.as_slice(), &mut |_, _, batch| {
        outputs.extend_from_slice(batch);
        true
    });
    let (errors, signal) = energies(subject, &blocks, &outputs);
    matches!(streamed, Ok(Some(end)) if end.flaw.is_none()) && errors < TOLERANCE.powi(2) * signal
}

/// The energy of the errors, and that of the ideal output.
fn energies(subject: &Subject, inputs: &[WideBlock], outputs: &[WideBlock]) -> (f64, f64) {
    let ideal = Vec::from_iter(inputs.iter().map(|it| subject.clip(&subject.reference.ideal(it))));
    let pairs = outputs.iter().map(|it| subject.clip(it)).zip(&ideal);
    let errors = Vec::from_iter(pairs.map(|(actual, ideal)| tabulate(|i| actual[i] - ideal[i])));
    (energy(&errors), energy(&ideal))
}
