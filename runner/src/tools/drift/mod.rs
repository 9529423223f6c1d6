//! How an encoder's and a decoder's pictures drift apart when their IDCTs differ.

mod coder;
mod footage;
mod loop_idct;
mod pattern;
mod picture;

use anyhow::Result;
use serde::Serialize;

use crate::subject::{Identity, Subject};
use crate::sys::progress;
use coder::Encoder;
pub use footage::{Footage, MAX_FRAMES};
use loop_idct::LoopIdct;
pub use loop_idct::for_video;
use picture::{Difference, Picture};

const SIMULATION: &str = "This is a simulation of an H.263-style prediction loop: luma alone, with \
    no motion vectors. It runs no real codec, and a real one usually drifts less.";

#[derive(Serialize)]
pub struct Drift {
    schema: u32,
    runner_version: &'static str,
    pub simulation: &'static str,
    /// Whether the two pictures were equal in every frame of both loops.
    pub identical: bool,
    pub encoder: Party,
    pub decoder: Party,
    /// None for the built-in pattern.
    pub clip: Option<String>,
    pub width: usize,
    pub height: usize,
    pub frames: usize,
    pub quantiser: u8,
    pub without_forced_update: Outcome,
    pub with_forced_update: Outcome,
}

#[derive(Serialize)]
pub struct Party {
    pub name: String,
    pub sha256: Option<String>,
    #[serde(flatten)]
    pub identity: Identity,
}

/// A PSNR is in decibels, and absent where the pictures are equal.
#[derive(Serialize)]
pub struct Outcome {
    /// The worst of all frames.
    #[serde(flatten)]
    pub worst: Mismatch,
    pub first_difference: Option<usize>,
    /// How many times a macroblock was made INTRA by the rule.
    pub forced_updates: u64,
    /// Each end's pictures against the source, over all frames.
    pub encoder_psnr: Option<f64>,
    pub decoder_psnr: Option<f64>,
    pub frames: Vec<Mismatch>,
}

/// The decoder's picture against the encoder's.
#[derive(Clone, Copy, Serialize)]
pub struct Mismatch {
    pub peak_error: u8,
    pub psnr: Option<f64>,
}

impl Drift {
    /// Runs both loops side by side, so that a clip is read only once.
    pub fn measure(
        [encoder, decoder]: [&Subject; 2],
        mut footage: Footage,
        quantiser: u8,
        quiet: bool,
    ) -> Result<Self> {
        let mut ends = [LoopIdct::start(encoder, "encoder")?, LoopIdct::start(decoder, "decoder")?];
        let (width, height) = footage.size();
        let black = Picture::from_fn(width, height, |_, _| 0);
        let mut loops =
            [false, true].map(|forced| Loop::new(Encoder::new(quantiser, forced), &black));

        let expected = footage.expected_frames();
        let bar = progress::bar("coding", expected.unwrap_or(0), quiet || expected.is_none());
        let mut frames = 0;
        while let Some(source) = footage.frame(frames)? {
            for coding in &mut loops {
                coding.advance(&source, &mut ends)?;
            }
            frames += 1;
            bar.inc(1);
        }

        let outcomes = loops.map(Loop::finish);
        let identical = outcomes.iter().all(|outcome| outcome.first_difference.is_none());
        let [without_forced_update, with_forced_update] = outcomes;
        Ok(Self {
            schema: 1,
            runner_version: env!("CARGO_PKG_VERSION"),
            simulation: SIMULATION,
            identical,
            encoder: Party::of(encoder),
            decoder: Party::of(decoder),
            clip: footage.clip_name(),
            width,
            height,
            frames,
            quantiser,
            without_forced_update,
            with_forced_update,
        })
    }
}

impl Party {
    fn of(subject: &Subject) -> Self {
        Self {
            name: subject.target.name.clone(),
            sha256: subject.identity.sha256(),
            identity: subject.identity.clone(),
        }
    }
}

/// One stream on its way from the encoder to the decoder. Pairs are in that order.
struct Loop {
    encoder: Encoder,
    pictures: [Picture; 2],
    from_source: [Difference; 2],
    forced_updates: u64,
    frames: Vec<Mismatch>,
}

impl Loop {
    fn new(encoder: Encoder, initial: &Picture) -> Self {
        Self {
            encoder,
            pictures: [initial.clone(), initial.clone()],
            from_source: Default::default(),
            forced_updates: 0,
            frames: Vec::new(),
        }
    }

    fn advance(&mut self, source: &Picture, ends: &mut [LoopIdct; 2]) -> Result<()> {
        let coded = self.encoder.code(source, &self.pictures[0]);
        for ((end, picture), from_source) in
            ends.iter_mut().zip(&mut self.pictures).zip(&mut self.from_source)
        {
            coded.reconstruct(picture, &end.transform(&coded.coefficients, self.frames.len())?);
            from_source.add(picture.difference(source));
        }
        let difference = self.pictures[0].difference(&self.pictures[1]);
        self.frames.push(Mismatch { peak_error: difference.peak, psnr: difference.psnr() });
        self.forced_updates += coded.forced_updates;
        Ok(())
    }

    fn finish(self) -> Outcome {
        Outcome {
            worst: Mismatch::worst_of(&self.frames),
            first_difference: self.frames.iter().position(|frame| frame.peak_error > 0),
            forced_updates: self.forced_updates,
            encoder_psnr: self.from_source[0].psnr(),
            decoder_psnr: self.from_source[1].psnr(),
            frames: self.frames,
        }
    }
}

impl Mismatch {
    pub fn worst_of(frames: &[Self]) -> Self {
        Self {
            peak_error: frames.iter().map(|frame| frame.peak_error).fold(0, u8::max),
            psnr: frames.iter().filter_map(|frame| frame.psnr).reduce(f64::min),
        }
    }
}
