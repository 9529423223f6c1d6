//! A running subject. It takes and gives blocks as the standard has them, whatever order, scale
//! and level the code behind it works in.

use anyhow::anyhow;
use idct_core::WideBlock;
use idct_core::conformance::Quantisers;
use sha2::{Digest, Sha256};

use super::native::Conditions;
use super::odd_pixel::OddPixel;
use super::signature::{Delivery, Parameter};
use super::visibility::Readout;
use super::{CallFailure, Session, Source, Subject, WrongPixels, dc_shifts};
use crate::formats::arrays::{Each, tabulate};

pub struct Instance<'a> {
    subject: &'a Subject,
    session: Box<dyn Session + 'a>,
    adapted: Vec<WideBlock>,
    transformed: u64,
    /// Blocks that the session has had; shifts of DC make that more.
    sent: u64,
    flaw: Option<WrongPixels>,
    unrounded: Option<Sha256>,
}

/// What an instance leaves when it has had all of its blocks.
pub struct Completion {
    pub output: String,
    pub flaw: Option<WrongPixels>,
    /// The digest of what it returned, if an output scale rounds some of that away.
    pub unrounded: Option<[u8; 32]>,
}

impl<'a> Instance<'a> {
    /// `source` holds the blocks as [`Subject::adapt_input`] makes them.
    pub(super) fn start(subject: &'a Subject, source: &'a dyn Source) -> anyhow::Result<Self> {
        let mut session = subject.backend.start(source)?;
        session.use_quantisers(subject.stored_quantisers());
        session.use_conditions(subject.conditions);
        let unrounded = (subject.calling.output_scale != 1).then(Sha256::new);
        Ok(Self {
            subject,
            session,
            adapted: Vec::new(),
            transformed: 0,
            sent: 0,
            flaw: None,
            unrounded,
        })
    }

    pub fn transform(
        &mut self,
        blocks: &[WideBlock],
        samples: &mut [WideBlock],
    ) -> Result<(), CallFailure> {
        if self.subject.visibility.readout == Readout::DcShifts {
            let (first, half) = (self.transformed, self.subject.calling.level());
            let unit = self.subject.reference.input_unit;
            let assembled = dc_shifts::assemble(half, unit, blocks, samples, |blocks, samples| {
                let sent = self.sent;
                self.call(blocks, samples).map_err(|stop| stop.renumbered(|block| block - sent))
            });
            let disagreement = assembled.map_err(|stop| stop.renumbered(|block| first + block))?;
            self.flaw = self.flaw.take().or(disagreement.map(|index| WrongPixels {
                block: first + index as u64,
                message: "shifting DC changes its samples by more than the shift".into(),
            }));
        } else {
            self.call(blocks, samples)?;
        }
        self.transformed += blocks.len() as u64;
        Ok(())
    }

    fn call(&mut self, blocks: &[WideBlock], samples: &mut [WideBlock]) -> Result<(), CallFailure> {
        let subject = self.subject;
        if subject.calling.signature.has(Parameter::Source) {
            let range = subject.calling.passable();
            if let Some(sample) = blocks.as_flattened().iter().find(|it| !range.contains(it)) {
                let (low, high) = range.into_inner();
                return Err(
                    anyhow!("an encoder takes samples in {low}..{high}, not {sample}").into()
                );
            }
        }
        if subject.is_adapted() {
            self.adapted.clear();
            self.adapted.extend(blocks.iter().map(|block| subject.adapt_input(block)));
            self.session.transform(&self.adapted, samples)?;
            // Each sample of a scaled IDCT fills its square, so that the layers above see 64.
            let step = 8 / subject.calling.output_size;
            for block in samples.iter_mut().filter(|_| step > 1) {
                *block = tabulate(|i| block[i / 8 / step * 8 + i % 8 / step]);
            }
            if let Some(digest) = &mut self.unrounded {
                samples
                    .iter()
                    .for_each(|block| digest.update(block.each(i32::to_le_bytes).as_flattened()));
            }
            samples.iter_mut().for_each(|block| subject.adapt_output(block));
        } else {
            self.session.transform(blocks, samples)?;
        }
        for (block, guards) in self.session.take_guards() {
            let block = blocks.get((block - self.sent) as usize).copied().unwrap_or([0; 64]);
            subject.journal().note_guards(guards, (subject.reference, block));
        }
        let odd_pixels = self.session.take_odd_pixels();
        let flaw = |pixels: &[(u64, OddPixel)]| {
            let block = pixels[0].0;
            let ideal = subject.reference.ideal(blocks.get((block - self.sent) as usize)?);
            let step = 8 / subject.calling.output_size;
            let ideal = tabulate(|i| ideal[i * step % 64]);
            let message = pixels.iter().find_map(|(_, pixel)| {
                pixel.complaint(&ideal, subject.calling.white(), subject.peak_limit)
            })?;
            Some(WrongPixels { block, message })
        };
        if self.flaw.is_none() {
            self.flaw = odd_pixels.chunk_by(|a, b| a.0 == b.0).find_map(flaw);
        }
        self.sent += blocks.len() as u64;
        Ok(())
    }

    /// Changes the table between two calls, as a codec does between luma and chroma.
    pub fn use_quantisers(&mut self, table: Quantisers) {
        self.session.use_quantisers(self.subject.quantised_by(table).stored_quantisers());
    }

    pub fn use_conditions(&mut self, conditions: Conditions) {
        self.session.use_conditions(conditions);
    }

    pub fn flaw(&self) -> Option<&WrongPixels> {
        self.flaw.as_ref()
    }

    /// Ends it early, and returns what it printed.
    pub(super) fn abandon(mut self) -> String {
        self.session.abandon()
    }

    pub(super) fn finish(self) -> Result<Completion, CallFailure> {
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
        let (mut block, unit) = (*block, self.reference.input_unit);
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
            Some(permutation) if !self.reference.role.is_forward() => permutation.apply(&block),
            _ => block,
        }
    }

    /// The table in the order of its coefficients.
    pub fn stored_quantisers(&self) -> [u16; 64] {
        let quantisers = &self.reference.quantisers;
        self.permutation.map_or(*quantisers, |permutation| permutation.apply(quantisers))
    }

    fn adapt_output(&self, block: &mut WideBlock) {
        if let Some(permutation) = self.permutation.filter(|_| self.reference.role.is_forward()) {
            *block = permutation.undo(block);
        }
        if !self.reference.role.is_forward() {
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
