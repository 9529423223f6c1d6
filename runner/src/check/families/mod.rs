//! Families of blocks that reach what the standard's dense blocks never do: the shortcuts that an
//! optimisation adds or changes. Baselines, `same_as`, `compare` and the guards all see them.

mod definitions;
mod streams;
mod variations;

use anyhow::Result;
use idct_core::WideBlock;
use idct_core::conformance::{Reference, vectorised};

use super::fingerprint::{Likeness, OutputDigest};
use super::options::CheckOptions;
use super::report::{FamilyFault, FamilyReport};
use super::required::SameAs;
use super::scan::note_error;
use super::survivors::Fatal;
use crate::formats::baseline::Errors;
use crate::formats::blocks::BlockFile;
use crate::subject::{Conditions, Generated, Source, Subject, clip};
use definitions::{Family, Reach};
use variations::Variations;

/// What the required tests are called beside the families.
pub const DENSE_BLOCKS: &str = "dense blocks";

/// Of a very slow IDCT, `same_as` asks only so many blocks of a family with each table.
const SAMPLED_BLOCKS: u64 = 64;

/// A family's blocks for one table.
pub type Part<'a> = (Reference, Box<dyn Source + Sync + 'a>);

/// What the families showed, besides what is in the subject's journal.
#[derive(Default)]
pub struct Findings {
    pub families: Vec<FamilyReport>,
    /// The candidates that agree on the blocks in range.
    pub same_as: SameAs,
    /// Blocks whose samples may depend on how the subject is called.
    pub suspects: Vec<WideBlock>,
}

/// The blocks of every family.
pub fn parts(subject: &Subject) -> Vec<Part<'static>> {
    definitions::of(subject).flat_map(|family| family.parts(subject)).collect()
}

/// Runs every family. `first_cpu` has their results there, if this is a further CPU level.
pub fn run_all(
    subject: &Subject,
    same_as: &[&'static str],
    options: &CheckOptions,
    first_cpu: &[FamilyReport],
) -> Result<Findings> {
    let of_input = options.input.iter().map(|_| &definitions::INPUT);
    let mut families = Vec::from_iter(definitions::of(subject).chain(of_input).enumerate());
    // The longest come last, and are started first.
    families.reverse();
    let outcomes = options.jobs.map(&families, |_, &(index, family)| {
        let is_legal =
            family.reach != Reach::Beyond || !subject.reference.role.takes_only_pictures();
        let mut pass = Pass {
            subject: subject.with_own_journal(),
            family,
            options,
            is_legal,
            is_varied: options.searches && is_legal && first_cpu.is_empty(),
            same_as: same_as.into(),
            suspects: Vec::new(),
            errors: ErrorSums::default(),
        };
        (pass.run(first_cpu.get(index).and_then(|family| family.sha256.as_deref())), pass)
    });
    let mut findings = Findings { same_as: same_as.into(), ..Findings::default() };
    for (report, pass) in outcomes.into_iter().rev() {
        let report = report?;
        findings.same_as.retain(|name| pass.same_as.contains(name));
        subject.journal().is_unrepeatable |= report.fault == Some(FamilyFault::Unrepeatable);
        if report.is_legal {
            subject.journal().absorb(&mut pass.subject.journal());
            findings.suspects.extend(pass.suspects);
        }
        findings.families.push(report);
    }
    options.input.iter().try_for_each(BlockFile::check_intact).map(|()| findings)
}

/// Narrows `same_as` as [`run_all`] does, but with a few hundred blocks.
pub fn sample(subject: &Subject, same_as: &mut SameAs) {
    let families = definitions::of(subject).filter(|family| family.reach == Reach::InRange);
    let parts: Vec<_> = families.flat_map(|family| family.parts(subject)).collect();
    for (quantisers, _) in definitions::tables(&subject.reference) {
        if same_as.is_empty() {
            return;
        }
        let subject = subject.quantised_by(quantisers).with_own_journal();
        let mut likeness = Likeness::new(&subject, Some(same_as));
        let mut blocks = Vec::new();
        for (_, source) in parts.iter().filter(|part| part.0.quantisers == quantisers) {
            let step = (source.blocks() / SAMPLED_BLOCKS) as usize | 1;
            blocks.extend((0..source.blocks()).step_by(step).map(|index| source.block(index)));
        }
        let streamed = subject.stream(&blocks.as_slice(), &mut |_, inputs, outputs| {
            likeness.add(inputs, outputs);
            true
        });
        *same_as = streamed.ok().flatten().map_or(Vec::new(), |end| likeness.names(&end));
    }
}

/// The digest of an output and its checksum, unless the subject crashes too often.
type Sums = Result<Option<([u8; 32], u64)>>;

/// One family on its way through a subject. The digest, the errors, `same_as` and the guards are
/// all read from the same calls.
struct Pass<'a> {
    subject: Subject,
    family: &'a Family,
    options: &'a CheckOptions<'a>,
    is_legal: bool,
    is_varied: bool,
    same_as: SameAs,
    suspects: Vec<WideBlock>,
    errors: ErrorSums,
}

impl Pass<'_> {
    /// `known` is a digest that has proved repeatable.
    fn run(&mut self, known: Option<&str>) -> Result<FamilyReport> {
        let input = self.options.input.as_ref().filter(|_| self.family.reach == Reach::Any);
        let parts = match input {
            Some(file) => vec![(self.subject.reference, Box::new(file) as _)],
            None => self.family.parts(&self.subject),
        };
        let mut passes = Vec::new();
        for (reference, source) in &parts {
            let subject = self.subject.held_to(*reference);
            let mut fatal = Fatal::default();
            let sums = fatal.settle(|fatal| self.forward(&subject, &**source, fatal))?;
            passes.push((subject, source, fatal, sums));
        }
        let digests = passes.iter().map(|(.., sums)| sums.map(|(digest, _)| digest));
        let mut sha256 = digests.collect::<Option<Vec<_>>>().map(OutputDigest::of_runs);
        let is_known = known.is_some() && sha256.as_deref() == known;
        let mut fault = None;
        let mut fatal_block = None;
        for (subject, source, mut fatal, sums) in passes {
            let crashes = fatal.blocks.len();
            if let Some((_, checksum)) = sums.filter(|_| !is_known)
                && shuffled(&subject, &**source, &mut fatal)? != Some(checksum)
            {
                sha256 = None;
                fault =
                    (fatal.blocks.len() == crashes).then_some(FamilyFault::Unrepeatable).or(fault);
            }
            if let (Some(&(kind, block)), None) = (fatal.blocks.first(), fault) {
                fault = Some(FamilyFault::Ended(kind));
                fatal_block = subject.plugin().map(|_| (subject.reference, block));
            }
        }
        if fault.is_some() && self.family.reach != Reach::Beyond {
            self.same_as.clear();
        }
        let blocks = parts.iter().map(|(_, source)| source.blocks()).sum();
        let omse = self.errors.squares as f64 / (64 * blocks) as f64;
        Ok(FamilyReport {
            name: self.family.name,
            title: self.family.title,
            is_in_range: self.family.reach != Reach::Beyond,
            is_legal: self.is_legal,
            blocks,
            input_sha256: input.map(|file| file.summary.sha256.clone()),
            sha256,
            metrics: fault.is_none().then_some(Errors { pae: self.errors.peak, omse }),
            worst: if fault.is_none() { self.errors.worst.take() } else { fatal_block },
            fault,
        })
    }

    fn forward(&mut self, subject: &Subject, source: &dyn Source, fatal: &mut Fatal) -> Sums {
        let counts = matches!(self.family.reach, Reach::InRange | Reach::Any);
        let mut likeness = Likeness::new(subject, Some(if counts { &self.same_as } else { &[] }));
        let is_usual = subject.plugin().is_some() && subject.reference == self.subject.reference;
        let mut variations = (self.is_varied && is_usual).then(|| Variations::new(subject));
        let mut digest = OutputDigest::default();
        let mut expected = Vec::new();
        let mut sum = 0;
        let mut varied = Ok(());
        let guarded = Conditions { is_guarded: self.options.searches, ..Conditions::steady() };
        let end = fatal.stream(
            &subject.called_with(guarded),
            source,
            &mut |first, inputs, outputs| {
                match self.family.reach {
                    Reach::Any => likeness.add_those_in_range(inputs, outputs),
                    _ => likeness.add(inputs, outputs),
                }
                inputs.clone_into(&mut expected);
                subject.reference.expect(&mut expected, subject.range());
                digest.add(&expected, outputs);
                self.errors.add(subject, [inputs, &expected, outputs]);
                sum ^= checksum(first.., outputs);
                if let (Some(variations), Ok(())) = (&mut variations, &varied) {
                    // The first two of a kind are one without DC and one with it.
                    let pairs = (first..).zip(inputs.iter().zip(outputs));
                    let chosen = pairs.filter(|(index, _)| index % self.family.blocks_a_kind < 2);
                    let (inputs, outputs): (Vec<_>, Vec<_>) = chosen.map(|(_, pair)| pair).unzip();
                    varied = variations.add(&inputs, &outputs);
                }
            },
        )?;
        varied?;
        self.suspects.extend(variations.map_or(Vec::new(), |it| it.suspects));
        if let Some(end) = end.as_ref().filter(|_| counts) {
            self.same_as = likeness.names(end);
        }
        Ok(end.map(|end| (end.unrounded.unwrap_or(digest.finish()), sum)))
    }
}

/// The checksum of what another instance gives in a shuffled order. The reverse one would hide a
/// state that flips with each call.
fn shuffled(subject: &Subject, source: &dyn Source, fatal: &mut Fatal) -> Result<Option<u64>> {
    /// More than any count of blocks, so that its multiples visit each block once.
    const PRIME: u64 = 4_294_967_311;
    let count = source.blocks();
    let mut sum = 0;
    let step = PRIME % count;
    let place = |index: u64| count - 1 - index * step % count;
    let blocks = Generated(count, |index| source.block(place(index)));
    let visit = &mut |first, _: &[_], outputs: &[_]| sum ^= checksum((first..).map(place), outputs);
    Ok(fatal.stream(&subject.called_with(Conditions::steady()), &blocks, visit)?.map(|_| sum))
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
struct ErrorSums {
    peak: u32,
    squares: u64,
    /// The first block with the peak error.
    worst: Option<(Reference, WideBlock)>,
}

impl ErrorSums {
    fn add(&mut self, subject: &Subject, [inputs, expected, outputs]: [&[WideBlock]; 3]) {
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
                    note_error(subject, input, peak as i32);
                    if peak > self.peak {
                        (self.peak, self.worst) = (peak, Some((subject.reference, *input)));
                    }
                }
            },
        );
    }
}
