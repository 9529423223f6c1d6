//! A running subject. It takes and gives blocks as the standard has them, whatever order, scale
//! and level the code behind it works in.

use anyhow::{Result, anyhow};
use idct_core::WideBlock;
use sha2::{Digest, Sha256};

use super::native::OddPixel;
use super::visibility::Readout;
use super::{Batch, CallResult, Delivery, Parameter, Session, Source, Subject};
use super::{WrongPixels, dc_shifts};
use crate::formats::add_blocks;
use crate::formats::arrays::{Each, tabulate};

/// A hand-over of so many costs little, and twice as many still fit a host's memory.
pub(super) const FULL_BATCH: usize = 2048;

pub struct Instance<'a> {
    /// Its table and its conditions may change between two calls, as they do in a codec.
    pub subject: Subject,
    pub transformed: u64,
    pub flaw: Option<WrongPixels>,
    pub(super) session: Box<dyn Session + 'a>,
    adapted: Vec<WideBlock>,
    outputs: Vec<WideBlock>,
    unrounded: Option<Sha256>,
}

/// What an instance leaves when it has had all of its blocks.
pub struct Completion {
    pub output: String,
    pub flaw: Option<WrongPixels>,
    /// The digest of what it returned, if an output scale rounds some of that away.
    pub unrounded: Option<[u8; 32]>,
}

/// The first pixels that no samples explain, with the index of their block among those of the call.
pub(super) type Called = CallResult<Option<WrongPixels>>;

impl<'a> Instance<'a> {
    /// `source` holds the blocks as [`Subject::adapt_input`] makes them.
    pub(super) fn start(subject: &'a Subject, source: &'a dyn Source) -> Result<Self> {
        Ok(Self {
            subject: subject.clone(),
            transformed: 0,
            flaw: None,
            session: subject.backend.start(subject, source)?,
            adapted: Vec::new(),
            outputs: Vec::new(),
            unrounded: (subject.calling.output_scale != 1).then(Sha256::new),
        })
    }

    pub fn transform(&mut self, blocks: &[WideBlock]) -> CallResult<&[WideBlock]> {
        let mut outputs = std::mem::take(&mut self.outputs);
        outputs.resize(blocks.len(), [0; 64]);
        for (blocks, samples) in blocks.chunks(FULL_BATCH).zip(outputs.chunks_mut(FULL_BATCH)) {
            let (half, unit) = (self.subject.calling.level(), self.subject.reference.input_unit);
            let called = if self.subject.visibility.readout == Readout::DcShifts {
                dc_shifts::assemble(half, unit, blocks, samples, |from, to| self.call(from, to))
            } else {
                self.call(blocks, samples)
            };
            let first = self.transformed;
            let flaw = called.map_err(|failure| failure.renumbered(|block| first + block))?;
            let flaw = flaw.map(|it| WrongPixels { block: first + it.block, ..it });
            self.flaw = self.flaw.take().or(flaw);
            self.transformed += blocks.len() as u64;
        }
        self.outputs = outputs;
        Ok(&self.outputs)
    }

    fn call(&mut self, blocks: &[WideBlock], samples: &mut [WideBlock]) -> Called {
        let (subject, calling) = (&self.subject, self.subject.calling);
        let (low, high) = calling.passable().into_inner();
        if calling.signature.has(Parameter::Source)
            && let Some(sample) = blocks.as_flattened().iter().find(|it| **it < low || **it > high)
        {
            Err(anyhow!("an encoder takes samples in {low}..{high}, not {sample}"))?;
        }
        let mut batch = Batch::new(subject, blocks, samples);
        if subject.is_adapted() {
            self.adapted.clear();
            self.adapted.extend(blocks.iter().map(|block| subject.adapt_input(block)));
            batch.inputs = &self.adapted;
        }
        self.session.transform(&mut batch)?;
        // Each sample of a scaled IDCT fills its square, so that the layers above see 64.
        let step = 8 / calling.output_size;
        for block in if subject.is_adapted() { &mut *batch.outputs } else { &mut [] } {
            if step > 1 {
                *block = tabulate(|i| block[i / 8 / step * 8 + i % 8 / step]);
            }
            self.unrounded.iter_mut().for_each(|digest| add_blocks(digest, &[*block]));
            subject.adapt_output(block);
        }
        if let Some((index, guards)) = batch.guards {
            let block = blocks.get(index).copied().unwrap_or([0; 64]);
            subject.journal().note_guards(guards, (subject.reference, block));
        }
        let flaw = |pixels: &[(usize, OddPixel)]| {
            let ideal = subject.reference.ideal(&blocks[pixels[0].0]);
            let ideal = tabulate(|i| ideal[i * step % 64]);
            let message = pixels.iter().find_map(|(_, pixel)| {
                pixel.complaint(&ideal, calling.white(), subject.peak_limit)
            })?;
            Some(WrongPixels { block: pixels[0].0 as u64, message })
        };
        let by_block = batch.odd_pixels.chunk_by(|a, b| a.0 == b.0);
        Ok(by_block.filter(|_| self.flaw.is_none()).find_map(flaw))
    }

    pub(super) fn finish(mut self) -> CallResult<Completion> {
        let unrounded = self.unrounded.map(|digest| digest.finalize().into());
        Ok(Completion { output: self.session.finish()?, flaw: self.flaw, unrounded })
    }
}

impl Subject {
    pub(super) fn is_adapted(&self) -> bool {
        let is_scaled = self.calling.input_scale != 1 || self.calling.output_scale != 1;
        is_scaled
            || self.calling.output_size != 8
            || self.permutation.is_some()
            || self.added_level() != 0
    }

    /// The level shift in the words that its code takes or gives. That of pixels is undone as they
    /// are read.
    fn added_level(&self) -> i32 {
        match (self.visibility.readout, self.calling.signature.delivery) {
            (Readout::RaisedBy(level), _) => level,
            (_, Delivery::InPlace) => self.calling.level(),
            _ => 0,
        }
    }

    /// The same, with its output as it is returned.
    pub fn unrounded(&self) -> Self {
        let mut subject = self.clone();
        (subject.calling.output_scale, subject.target.options.calling.output_scale) = (1, 1);
        subject
    }

    /// A block as its code wants it.
    pub fn adapt_input(&self, block: &WideBlock) -> WideBlock {
        let mut block = *block;
        let unit = self.reference.input_unit;
        if let Readout::RaisedBy(level) = self.visibility.readout {
            block[0] += 8 * level * unit;
        }
        if self.reference.role.is_forward() {
            block = block.each(|sample| sample + self.added_level() * unit);
        }
        if self.calling.input_scale != unit {
            block = block.each(|value| value.saturating_mul(self.calling.input_scale));
        }
        match &self.permutation {
            Some(permutation) if self.is_inverse() => permutation.apply(&block),
            _ => block,
        }
    }

    fn adapt_output(&self, block: &mut WideBlock) {
        if let Some(permutation) = self.permutation.filter(|_| self.reference.role.is_forward()) {
            *block = permutation.undo(block);
        }
        if self.is_inverse() {
            let level = self.added_level() * self.calling.output_scale;
            *block = block.each(|sample| sample.saturating_sub(level));
        }
        if self.calling.output_scale != 1 {
            let scale = f64::from(self.calling.output_scale);
            // To nearest, with halves away from zero as the ideal has them.
            *block = block
                .each(|value| (f64::from(value) / scale + 0.5_f64.copysign(value.into())) as i32);
        }
    }
}
