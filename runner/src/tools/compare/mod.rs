//! Whether two subjects give the same bits, and the smallest block on which they do not.

mod example;
pub mod pair;
mod tally;

use anyhow::Result;
use idct_core::conformance::{Run, View, mixed_block};
use serde::Serialize;

use crate::check::cpus::{Cpu, Cpus};
use crate::check::families::{self, Part};
use crate::check::input::Input;
use crate::check::plan;
use crate::check::report::Example;
use crate::formats::blocks::{BlockFile, Summary};
use crate::formats::profiles;
use crate::subject::native::Native;
use crate::subject::visibility::overlap;
use crate::subject::{CallFailure, Generated, Identity, KernelFault, Source, Subject};
use example::example;
use tally::{Tally, tally};

/// Holds every value of every single coefficient.
const MIXED_BLOCKS: u64 = 1 << 20;

pub enum Blocks {
    /// The mixed ones, and then all that a gate sees.
    All,
    Mixed(u64),
    File(BlockFile),
}

pub struct CompareOptions {
    pub blocks: Blocks,
    /// Empty unless the user has chosen them.
    pub cpus: Vec<Cpu>,
    pub clip: bool,
    pub quiet: bool,
}

#[derive(Serialize)]
pub struct Comparison {
    schema: u32,
    pub identical: bool,
    pub targets: Vec<Side>,
    /// None for generated blocks.
    pub input: Option<Summary>,
    pub bit_depth: u8,
    /// The CPU level of the difference, unless that is the host.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cpu: Option<&'static str>,
    /// The CPU levels that they choose among, if those could not be run.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unchecked: Option<String>,
    /// The range to which both outputs were clipped, if any.
    pub clipped_to: Option<[i32; 2]>,
    /// Whether an output was divided by its scale.
    #[serde(skip)]
    pub is_rounded: bool,
    #[serde(flatten)]
    pub tally: Tally,
    /// The first difference, reduced: `expected` is the first target's and `actual` the second's.
    pub example: Option<Example>,
}

#[derive(Serialize)]
pub struct Side {
    pub name: String,
    pub sha256: Option<String>,
    #[serde(flatten)]
    pub identity: Identity,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fault: Option<KernelFault>,
}

impl Comparison {
    /// The first CPU level on which they differ, or else the newest.
    pub fn of(subjects: &[Subject; 2], options: &CompareOptions) -> Result<Self> {
        // A kernel that chooses its code by the CPU sets the levels for both.
        let choosing = subjects.iter().max_by_key(|it| it.native().map(Native::asks_about_cpu));
        let Cpus { list, gap } = Cpus::of(choosing.expect("there are two"), &options.cpus, false)?;
        let mut newest = None;
        for cpu in list.into_iter().rev() {
            let subjects = subjects.each_ref().map(|subject| cpu.runs(subject));
            let comparison = Self::on_one_cpu(&subjects, options, newest.is_none())?;
            if !comparison.identical {
                return Ok(Self { cpu: (cpu != Cpu::Host).then(|| cpu.name()), ..comparison });
            }
            newest.get_or_insert(comparison);
        }
        Ok(Self { unchecked: gap, ..newest.expect("there is a CPU") })
    }

    /// Stops after the first set of blocks that shows a difference.
    fn on_one_cpu(
        subjects: &[Subject; 2],
        options: &CompareOptions,
        is_newest: bool,
    ) -> Result<Self> {
        let parts = match &options.blocks {
            Blocks::All => of_a_gate(subjects, is_newest)?,
            Blocks::Mixed(count) => vec![mixed(&subjects[0], *count)],
            Blocks::File(file) => {
                let source = Input::new(file);
                let comparison = Self::on(subjects, &&source, options)?;
                source.finish()?;
                return Ok(Self { input: Some(file.summary.clone()), ..comparison });
            }
        };
        let mut last = None::<Self>;
        for (reference, source) in parts {
            if last.as_ref().is_none_or(|last| last.identical) {
                let subjects = subjects.each_ref().map(|subject| subject.held_to(reference));
                let mut comparison = Self::on(&subjects, &*source, options)?;
                comparison.tally.follow(last.map_or(0, |last| last.tally.blocks));
                last = Some(comparison);
            }
        }
        Ok(last.expect("there are blocks"))
    }

    fn on(
        subjects: &[Subject; 2],
        source: &(dyn Source + Sync),
        options: &CompareOptions,
    ) -> Result<Self> {
        let visible = overlap(&subjects[0].visibility.visible, &subjects[1].visibility.visible);
        let is_clipped = options.clip || visible != View::Full.range();
        let range = if is_clipped { overlap(&visible, &subjects[0].range()) } else { visible };
        let scales = subjects.each_ref().map(|subject| subject.calling.output_scale);
        // An encoder quantises the scaled values, so their low bits matter.
        let kept_scale = if scales[0] == scales[1] && !is_clipped { scales[0] } else { 1 };
        let subjects = &subjects
            .each_ref()
            .map(|it| if kept_scale == 1 { it.clone() } else { it.unrounded() });
        let outputs = subjects[0].reference.outputs();
        let outputs = outputs.start() * kept_scale..=(outputs.end() + 1) * kept_scale - 1;
        let (tally, stops) = tally(subjects, source, [&range, &outputs], options.quiet);

        let mut targets = Vec::new();
        for (subject, stop) in subjects.iter().zip(stops) {
            let fault = match stop {
                Some(CallFailure::Runner(error)) => {
                    return Err(error.context(subject.target.name.clone()));
                }
                Some(CallFailure::Kernel(fault)) => Some(fault),
                None => None,
            };
            targets.push(Side {
                name: subject.target.name.clone(),
                sha256: subject.identity.sha256(),
                identity: subject.identity.clone(),
                fault,
            });
        }
        let example = tally
            .first_difference
            .zip(tally.first_samples)
            .map(|(index, samples)| example(subjects, &source.block(index), samples, &range));
        Ok(Self {
            schema: 1,
            identical: tally.blocks == source.blocks()
                && tally.differing_blocks == 0
                && targets.iter().all(|side| side.fault.is_none()),
            targets,
            input: None,
            bit_depth: subjects[0].depth().bits(),
            cpu: None,
            unchecked: None,
            clipped_to: is_clipped.then(|| [*range.start(), *range.end()]),
            is_rounded: scales != [kept_scale; 2],
            tally,
            example,
        })
    }
}

/// Single-coefficient, sparse, dense and extreme blocks, or pictures where only those are legal.
fn mixed(subject: &Subject, count: u64) -> Part<'static> {
    if !subject.reference.role.takes_only_pictures() {
        let depth = subject.depth();
        return (subject.reference, Box::new(Generated(count, move |it| mixed_block(it, depth))));
    }
    // Small, so that the blocks stay dense, and uneven, so that its order matters.
    let reference =
        subject.reference.quantised_by(std::array::from_fn(|i| 1 + (i * 3 % 11) as u16));
    (reference, Box::new(Generated(count, move |index| reference.picture(index))))
}

/// All that a gate sees on its first CPU, after the mixed blocks, or all that it sees on a further one.
fn of_a_gate(subjects: &[Subject; 2], is_first_cpu: bool) -> Result<Vec<Part<'static>>> {
    let (subject, role) = (&subjects[0], subjects[0].reference.role);
    let named = subjects.iter().find_map(|subject| subject.target.options.profile.as_deref());
    let profile = profiles::load(named.unwrap_or(profiles::usual(role)))?;
    let runs = profiles::runs(&profile, subject.depth(), Some(role))?;
    let runs = if is_first_cpu { &runs } else { plan::main_body(&runs) };
    let mut parts = Vec::from_iter(is_first_cpu.then(|| mixed(subject, MIXED_BLOCKS)));
    parts.extend(families::parts(subject));
    // Only a kernel with the same scale can take the same fractions.
    parts.retain(|(it, _)| [1, subjects[1].calling.input_scale].contains(&it.input_unit));
    parts.extend(runs.iter().map(|run: &Run| (run.held_to(), Box::new(run.clone()) as _)));
    Ok(parts)
}
