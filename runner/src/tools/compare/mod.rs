//! Whether two subjects give the same bits, and the smallest block on which they do not.

mod example;
pub mod pair;
mod tally;

use anyhow::{Context, Result};
use idct_core::conformance::{Run, View, mixed_block};
use serde::Serialize;

use super::Party;
use crate::check::cpus::{Cpu, Cpus};
use crate::check::families::{self, Part};
use crate::check::plan;
use crate::check::report::Example;
use crate::formats::blocks::{BlockFile, Summary};
use crate::formats::profiles;
use crate::subject::{CallFailure, Generated, Plugin, Source, Subject, overlap};
use example::example;
pub use tally::Tally;
use tally::tally;

/// Holds every value of every single coefficient.
const MIXED_BLOCKS: u64 = 1 << 20;

pub struct CompareOptions {
    pub input: Option<BlockFile>,
    /// How many mixed blocks stand in for the input. Without either, all that a gate sees follows them.
    pub blocks: Option<u64>,
    /// Empty unless the user has chosen them.
    pub cpus: Vec<Cpu>,
    pub clip: bool,
    pub quiet: bool,
}

#[derive(Default, Serialize)]
pub struct Comparison {
    pub identical: bool,
    pub targets: Vec<Party>,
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

impl Comparison {
    /// The first CPU level on which they differ, or else the newest.
    pub fn of(subjects: &[Subject; 2], options: &CompareOptions) -> Result<Self> {
        // A kernel that chooses its code by the CPU sets the levels for both.
        let choosing = subjects.iter().max_by_key(|it| it.plugin().map(Plugin::asks_about_cpu));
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
    fn on_one_cpu(pair: &[Subject; 2], options: &CompareOptions, is_newest: bool) -> Result<Self> {
        let parts = match (&options.input, options.blocks) {
            (Some(file), _) => vec![(pair[0].reference, Box::new(file) as _)],
            (_, Some(count)) => vec![mixed(&pair[0], count)],
            _ => of_a_gate(pair, is_newest)?,
        };
        let mut last = Self { identical: true, ..Self::default() };
        for (reference, source) in parts {
            if last.identical {
                let pair = pair.each_ref().map(|it| it.held_to(reference));
                let before = last.tally.blocks;
                last = Self::on(&pair, &*source, options)?;
                last.tally.follow(before);
            }
        }
        options.input.iter().try_for_each(BlockFile::check_intact)?;
        Ok(Self { input: options.input.as_ref().map(|file| file.summary.clone()), ..last })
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
        let seen = |it: &Subject| if kept_scale == 1 { it.clone() } else { it.unrounded() };
        let subjects = &subjects.each_ref().map(seen);
        let outputs = subjects[0].reference.outputs();
        let outputs = outputs.start() * kept_scale..=(outputs.end() + 1) * kept_scale - 1;
        let (tally, stops) = tally(subjects, source, [&range, &outputs], options.quiet);

        let mut targets = Vec::new();
        for (subject, stop) in subjects.iter().zip(stops) {
            let fault = stop.map(CallFailure::into_fault).transpose();
            targets.push(Party::new(subject, fault.context(subject.target.name.clone())?));
        }
        let first = tally.first_difference.zip(tally.first_samples);
        let example =
            first.map(|(at, samples)| example(subjects, &source.block(at), samples, &range));
        Ok(Self {
            identical: tally.blocks == source.blocks()
                && tally.differing_blocks == 0
                && targets.iter().all(|side| side.fault.is_none()),
            targets,
            bit_depth: subjects[0].depth().bits(),
            clipped_to: is_clipped.then(|| [*range.start(), *range.end()]),
            is_rounded: scales != [kept_scale; 2],
            tally,
            example,
            ..Self::default()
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
