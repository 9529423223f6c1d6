//! How an encoder's and a decoder's pictures drift apart when their IDCTs differ.

mod coder;
mod loop_idct;
mod pattern;
mod picture;

use anyhow::{Result, ensure};
use serde::Serialize;

use super::Party;
use crate::formats::y4m::Clip;
use crate::subject::Subject;
use crate::sys::terminal::progress_bar;
use coder::Encoder;
use loop_idct::LoopIdct;
pub use loop_idct::for_video;
use picture::{Difference, Picture};

/// The result holds figures for every frame, so their number is bounded.
pub const MAX_FRAMES: u32 = 200_000;

const SIMULATION: &str = "This is a simulation of an H.263-style prediction loop: luma alone, with \
    no motion vectors. It runs no real codec, and a real one usually drifts less.";

#[derive(Serialize)]
pub struct Drift {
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

/// A PSNR is in decibels, and absent where the pictures are equal.
#[derive(Default, Serialize)]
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
#[derive(Clone, Copy, Default, Serialize)]
pub struct Mismatch {
    pub peak_error: u8,
    pub psnr: Option<f64>,
}

impl Drift {
    /// Runs both loops side by side, so that a clip is read only once.
    pub fn measure(
        [encoder, decoder]: [&Subject; 2],
        mut clip: Option<Clip>,
        most_frames: Option<u32>,
        quantiser: u8,
        quiet: bool,
    ) -> Result<Self> {
        let mut ends = [LoopIdct::start(encoder, "encoder")?, LoopIdct::start(decoder, "decoder")?];
        let (width, height) = clip.as_ref().map_or(pattern::SIZE, |clip| (clip.width, clip.height));
        let mut loops = [false, true].map(|forces_updates| Loop {
            encoder: Encoder::new(quantiser, forces_updates),
            pictures: [(); 2].map(|()| Picture::from_fn(width, height, |_, _| 0)),
            from_source: Default::default(),
            outcome: Outcome::default(),
        });
        let most = most_frames.unwrap_or(if clip.is_some() { u32::MAX } else { pattern::FRAMES });
        let expected =
            clip.as_ref().map_or(u64::MAX, |clip| clip.estimated_frames).min(most.into());
        let bar = progress_bar("coding", expected, quiet || expected == 0);
        for index in 0..most {
            let source = match clip.as_mut().map(Clip::next_frame).transpose()? {
                None => pattern::frame(index as usize),
                Some(Some(luma)) => Picture::from_fn(width, height, |x, y| luma[y * width + x]),
                Some(None) => break,
            };
            ensure!(
                index < MAX_FRAMES,
                "the clip has more than {MAX_FRAMES} frames; give --frames"
            );
            loops.iter_mut().try_for_each(|coding| coding.advance(&source, &mut ends))?;
            bar.inc(1);
        }

        let outcomes = loops.map(|coding| coding.outcome);
        let identical = outcomes.iter().all(|outcome| outcome.first_difference.is_none());
        let [without_forced_update, with_forced_update] = outcomes;
        Ok(Self {
            runner_version: env!("CARGO_PKG_VERSION"),
            simulation: SIMULATION,
            identical,
            encoder: Party::new(encoder, None),
            decoder: Party::new(decoder, None),
            clip: clip.map(|clip| clip.name),
            width,
            height,
            frames: with_forced_update.frames.len(),
            quantiser,
            without_forced_update,
            with_forced_update,
        })
    }
}

/// One stream on its way from the encoder to the decoder. Pairs are in that order.
struct Loop {
    encoder: Encoder,
    pictures: [Picture; 2],
    from_source: [Difference; 2],
    outcome: Outcome,
}

impl Loop {
    fn advance(&mut self, source: &Picture, ends: &mut [LoopIdct; 2]) -> Result<()> {
        let Self { encoder, pictures, from_source, outcome } = self;
        let coded = encoder.code(source, &pictures[0]);
        let index = outcome.frames.len();
        for end in 0..2 {
            let samples = ends[end].transform(&coded.coefficients, index)?;
            for (&(origin, intra), samples) in coded.places.iter().zip(&samples) {
                pictures[end].reconstruct(origin, samples, intra);
            }
            from_source[end].add(&pictures[end], source);
        }
        let mut difference = Difference::default();
        difference.add(&pictures[0], &pictures[1]);
        let frame = Mismatch { peak_error: difference.peak, psnr: difference.psnr() };
        outcome.frames.push(frame);
        outcome.worst = Mismatch::worst_of(&[outcome.worst, frame]);
        outcome.first_difference = outcome.first_difference.or(frame.psnr.and(Some(index)));
        outcome.forced_updates += coded.forced_updates;
        [outcome.encoder_psnr, outcome.decoder_psnr] = from_source.map(Difference::psnr);
        Ok(())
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
