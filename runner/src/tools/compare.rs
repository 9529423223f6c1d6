//! Whether two subjects give the same bits, and the smallest block on which they do not.

use std::ops::{ControlFlow, RangeInclusive};
use std::sync::mpsc::sync_channel;

use anyhow::Result;
use idct_core::WideBlock;
use idct_core::conformance::{View, mixed_block};
use serde::Serialize;

use crate::check::diagnosis::reduce;
use crate::check::report::Example;
use crate::output::report::text;
use crate::subject::{Fault, Generated, Identity, Source, Stop, Subject, clip};
use crate::sys::progress;
use crate::sys::terminal::{BAD, GOOD, plain};

pub struct Settings {
    pub blocks: u64,
    pub clip: bool,
    pub quiet: bool,
}

#[derive(Serialize)]
pub struct Comparison {
    schema: u32,
    pub identical: bool,
    targets: Vec<Side>,
    bit_depth: u8,
    /// The range to which both outputs were clipped, if any.
    clipped_to: Option<[i32; 2]>,
    #[serde(flatten)]
    tally: Tally,
    /// The first difference, reduced: `expected` is the first target's and `actual` the second's.
    example: Option<Example>,
}

#[derive(Serialize)]
struct Side {
    name: String,
    sha256: Option<String>,
    #[serde(flatten)]
    identity: Identity,
    #[serde(skip_serializing_if = "Option::is_none")]
    fault: Option<Fault>,
}

#[derive(Default, Serialize)]
struct Tally {
    blocks: u64,
    differing_blocks: u64,
    /// Of those, how many differ within the bit depth's range.
    differing_when_clipped: u64,
    peak_difference: u32,
    first_difference: Option<u64>,
    #[serde(skip)]
    first_samples: Option<[WideBlock; 2]>,
}

impl Comparison {
    pub fn of(subjects: &[Subject; 2], settings: &Settings) -> Result<Self> {
        let depth = subjects[0].depth;
        let narrower = &subjects[usize::from(subjects[1].view() < subjects[0].view())];
        let is_clipped = settings.clip || narrower.view() != View::Full;
        let range = if is_clipped { narrower.range() } else { View::Full.range() };
        let source = Generated(settings.blocks, |index| mixed_block(index, depth));
        let (tally, stops) = tally(subjects, &source, &range, settings.quiet);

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
            identical: tally.blocks == settings.blocks
                && tally.differing_blocks == 0
                && targets.iter().all(|side| side.fault.is_none()),
            targets,
            bit_depth: depth.bits(),
            clipped_to: is_clipped.then(|| [*range.start(), *range.end()]),
            tally,
            example,
        })
    }

    pub fn text(&self) -> String {
        let tally = &self.tally;
        let mut lines = Vec::new();
        for (label, side) in ["first ", "second"].iter().zip(&self.targets) {
            lines.push(format!("{label}  {}", plain(&side.name)));
            lines.extend(side.sha256.iter().map(|digest| format!("        SHA-256 {digest}")));
            lines.extend(
                side.fault.iter().map(|fault| format!("        {BAD}{}{BAD:#}", fault.message)),
            );
        }
        lines.extend(
            self.clipped_to
                .map(|[low, high]| format!("Both outputs were clipped to {low}..{high}.")),
        );
        if let (Some(block), Some(example)) = (tally.first_difference, &self.example) {
            let how = if example.replay.is_some() { ", reduced to" } else { ":" };
            lines.push(format!(
                "\nThe first difference is in block {block}{how} {}",
                example.input()
            ));
            lines.extend(text::samples(example, ["first", "second"]));
            if tally.differing_when_clipped == 0 {
                lines.push("They differ only in how they clip; --clip ignores that.".into());
            }
        }
        lines.push(match (self.identical, tally.differing_blocks) {
            (true, _) => format!("\n{GOOD}IDENTICAL{GOOD:#} on {} single-coefficient, sparse, dense and extreme blocks", tally.blocks),
            (false, 0) => format!("\n{BAD}DIFFERENT{BAD:#}: one of them did not finish"),
            (false, count) => format!("\n{BAD}DIFFERENT{BAD:#} on {count} of {} blocks, by up to {}", tally.blocks, tally.peak_difference),
        });
        lines.join("\n") + "\n"
    }
}

/// Runs both subjects at once. Their batches have the same sizes.
fn tally(
    subjects: &[Subject; 2],
    source: &(impl Source + Sync),
    range: &RangeInclusive<i32>,
    quiet: bool,
) -> (Tally, [Option<Stop>; 2]) {
    let bar = progress::bar("comparing", source.blocks(), quiet);
    let (sender, receiver) = sync_channel(2);
    let mut tally = Tally::default();
    let stops = std::thread::scope(|scope| {
        let first = scope.spawn(move || {
            subjects[0].stream(source, |_, _, samples| {
                sender.send(samples.to_vec()).map_or(ControlFlow::Break(()), ControlFlow::Continue)
            })
        });
        let second = subjects[1].stream(source, |_, _, samples| {
            let Ok(others) = receiver.recv() else {
                return ControlFlow::Break(());
            };
            for (first, second) in others.iter().zip(samples) {
                tally.add(first, second, range, &subjects[0].depth.samples());
            }
            bar.inc(samples.len() as u64);
            ControlFlow::Continue(())
        });
        drop(receiver);
        [first.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).err(), second.err()]
    });
    (tally, stops)
}

impl Tally {
    fn add(
        &mut self,
        first: &WideBlock,
        second: &WideBlock,
        range: &RangeInclusive<i32>,
        samples: &RangeInclusive<i32>,
    ) {
        if first != second
            && let [first, second] = [first, second].map(|block| clip(block, range))
            && first != second
        {
            self.differing_blocks += 1;
            self.differing_when_clipped +=
                u64::from(clip(&first, samples) != clip(&second, samples));
            self.peak_difference = first
                .iter()
                .zip(second)
                .map(|(a, b)| a.abs_diff(b))
                .fold(self.peak_difference, u32::max);
            self.first_difference.get_or_insert(self.blocks);
            self.first_samples.get_or_insert([first, second]);
        }
        self.blocks += 1;
    }
}

fn example(
    subjects: &[Subject; 2],
    block: &WideBlock,
    samples: [WideBlock; 2],
    range: &RangeInclusive<i32>,
) -> Example {
    let outputs = |blocks: &[WideBlock]| -> Option<Vec<[WideBlock; 2]>> {
        let pairs = subjects[0]
            .transform(blocks)
            .ok()?
            .into_iter()
            .zip(subjects[1].transform(blocks).ok()?);
        Some(pairs.map(|(first, second)| [clip(&first, range), clip(&second, range)]).collect())
    };
    let smallest = reduce::smallest(&subjects[0], block, |blocks| {
        outputs(blocks)?.iter().position(|[first, second]| first != second)
    });
    let reduced = smallest.and_then(|block| Some((block, outputs(&[block])?[0])));
    let (block, [first, second]) = reduced.unwrap_or((*block, samples));
    let mut example =
        Example::new(&subjects[1], &block, &first, Some(&second), *range != View::Full.range());
    example.replay = example.replay.filter(|_| reduced.is_some());
    example
}
