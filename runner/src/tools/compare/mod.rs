//! Whether two subjects give the same bits, and the smallest block on which they do not.

mod example;
mod input;
mod tally;

use anyhow::Result;
use idct_core::conformance::{View, mixed_block};
use serde::Serialize;

use crate::check::report::Example;
use crate::formats::blocks::{BlockFile, Summary};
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
    /// The range to which both outputs were clipped, if any.
    pub clipped_to: Option<[i32; 2]>,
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
            Blocks::Generated(count) => {
                let source = Generated(*count, |index| mixed_block(index, subjects[0].depth));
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
        let narrower = &subjects[usize::from(subjects[1].view() < subjects[0].view())];
        let is_clipped = settings.clip || narrower.view() != View::Full;
        let range = if is_clipped { narrower.range() } else { View::Full.range() };
        let (tally, stops) = tally(subjects, source, &range, settings.quiet);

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
            bit_depth: subjects[0].depth.bits(),
            clipped_to: is_clipped.then(|| [*range.start(), *range.end()]),
            tally,
            example,
        })
    }
}
