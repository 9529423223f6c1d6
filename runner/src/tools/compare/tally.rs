//! Counts the blocks on which two subjects differ.

use std::ops::RangeInclusive;
use std::sync::mpsc::sync_channel;

use idct_core::WideBlock;
use serde::Serialize;

use crate::subject::{CallFailure, Source, Subject, clip};
use crate::sys::{parallel, terminal::progress_bar};

#[derive(Default, Serialize)]
pub struct Tally {
    pub blocks: u64,
    pub differing_blocks: u64,
    /// Of those, how many differ within the bit depth's range.
    pub differing_when_clipped: u64,
    pub differing_samples: u64,
    pub peak_difference: u32,
    /// The first block with that difference.
    pub peak_block: Option<u64>,
    pub first_difference: Option<u64>,
    #[serde(skip)]
    pub first_samples: Option<[WideBlock; 2]>,
}

/// Runs both subjects at once. Their batches have the same sizes. Outputs are clipped to the first
/// of the `ranges`, and the second is the bit depth's.
pub fn tally(
    subjects: &[Subject; 2],
    source: &(dyn Source + Sync),
    ranges: [&RangeInclusive<i32>; 2],
    quiet: bool,
) -> (Tally, [Option<CallFailure>; 2]) {
    let bar = progress_bar("comparing", source.blocks(), quiet);
    let (sender, receiver) = sync_channel(2);
    let mut tally = Tally::default();
    let first =
        move || subjects[0].stream(source, &mut |_, _, it| sender.send(it.to_vec()).is_ok());
    let second = || {
        // Dropping it here tells the first to stop.
        let receiver = receiver;
        subjects[1].stream(source, &mut |_, _, samples| {
            let Ok(others) = receiver.recv() else { return false };
            for (first, second) in others.iter().zip(samples) {
                tally.add([first, second], ranges);
            }
            bar.inc(samples.len() as u64);
            true
        })
    };
    let stops = match parallel::both(first, second) {
        Ok((first, second)) => [first.err(), second.err()],
        Err(error) => [Some(CallFailure::Runner(error.into())), None],
    };
    (tally, stops)
}

impl Tally {
    /// Counts in `blocks` equal ones that came before.
    pub fn follow(&mut self, blocks: u64) {
        self.blocks += blocks;
        self.peak_block = self.peak_block.map(|index| index + blocks);
        self.first_difference = self.first_difference.map(|index| index + blocks);
    }

    fn add(&mut self, pair: [&WideBlock; 2], [range, samples]: [&RangeInclusive<i32>; 2]) {
        if pair[0] != pair[1]
            && let [first, second] = pair.map(|block| clip(block, range))
            && first != second
        {
            self.differing_blocks += 1;
            self.differing_when_clipped +=
                u64::from(clip(&first, samples) != clip(&second, samples));
            let differences = || first.iter().zip(second).map(|(a, b)| a.abs_diff(b));
            self.differing_samples += differences().filter(|&size| size > 0).count() as u64;
            let peak = differences().fold(0, u32::max);
            if peak > self.peak_difference {
                (self.peak_difference, self.peak_block) = (peak, Some(self.blocks));
            }
            self.first_difference.get_or_insert(self.blocks);
            self.first_samples.get_or_insert([first, second]);
        }
        self.blocks += 1;
    }
}
