//! Whether two subjects give the same bits, and the smallest block on which they do not.

mod example;
mod input;
pub mod pair;
mod tally;

use anyhow::Result;
use idct_core::conformance::{View, mixed_block};
use serde::Serialize;

use crate::check::report::Example;
use crate::formats::blocks::{BlockFile, Summary};
use crate::subject::visibility::overlap;
use crate::subject::{Fault, Generated, Identity, Source, Stop, Subject};
use example::example;
use input::Input;
use tally::{Tally, tally};

pub enum Blocks {
    Generated(u64),
    File(BlockFile),
}

pub struct Settings {
    pub blocks: Blocks,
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
    /// Whether generated blocks come from pictures.
    #[serde(skip)]
    pub is_on_pictures: bool,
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
    pub fault: Option<Fault>,
}

impl Comparison {
    pub fn of(subjects: &[Subject; 2], settings: &Settings) -> Result<Self> {
        match &settings.blocks {
            Blocks::Generated(count) if subjects[0].reference.role.takes_only_pictures() => {
                // Small, so that the blocks stay dense, and uneven, so that its order matters.
                let table = std::array::from_fn(|i| 1 + (i * 3 % 11) as u16);
                let subjects = subjects.each_ref().map(|subject| subject.quantised_by(table));
                let reference = subjects[0].reference;
                let block = |index| reference.picture(index);
                Self::on(&subjects, &Generated(*count, block), settings)
            }
            Blocks::Generated(count) => {
                let source = Generated(*count, |index| mixed_block(index, subjects[0].depth()));
                Self::on(subjects, &source, settings)
            }
            Blocks::File(file) => {
                let source = Input::new(file);
                let comparison = Self::on(subjects, &source, settings)?;
                source.finish()?;
                Ok(Self { input: Some(file.summary.clone()), ..comparison })
            }
        }
    }

    fn on(
        subjects: &[Subject; 2],
        source: &(impl Source + Sync),
        settings: &Settings,
    ) -> Result<Self> {
        let visible = overlap(&subjects[0].visibility.visible, &subjects[1].visibility.visible);
        let is_clipped = settings.clip || visible != View::Full.range();
        let range = if is_clipped { overlap(&visible, &subjects[0].range()) } else { visible };
        let scales = subjects.each_ref().map(|subject| subject.calling.output_scale);
        // An encoder quantises the scaled values, so their low bits matter.
        let kept_scale = if scales[0] == scales[1] && !is_clipped { scales[0] } else { 1 };
        let subjects = &subjects
            .each_ref()
            .map(|it| if kept_scale == 1 { it.clone() } else { it.unrounded() });
        let outputs = subjects[0].reference.outputs();
        let outputs = outputs.start() * kept_scale..=(outputs.end() + 1) * kept_scale - 1;
        let (tally, stops) = tally(subjects, source, [&range, &outputs], settings.quiet);

        let mut targets = Vec::new();
        for (subject, stop) in subjects.iter().zip(stops) {
            let fault = match stop {
                Some(Stop::Error(error)) => return Err(error.context(subject.target.name.clone())),
                Some(Stop::Fault(fault)) => Some(fault),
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
            is_on_pictures: subjects[0].reference.role.takes_only_pictures(),
            clipped_to: is_clipped.then(|| [*range.start(), *range.end()]),
            is_rounded: scales != [kept_scale; 2],
            tally,
            example,
        })
    }
}
