//! The frames to code: the built-in pattern, or a clip.

use std::path::Path;

use anyhow::{Result, ensure};

use super::pattern;
use super::picture::Picture;
use crate::formats::y4m::Clip;

/// The result holds figures for every frame, so their number is bounded.
pub const MAX_FRAMES: usize = 200_000;
/// Long enough for two forced updates.
const PATTERN_FRAMES: usize = 300;

pub struct Footage {
    clip: Option<Clip>,
    limit: Option<usize>,
}

impl Footage {
    pub fn open(clip: Option<&Path>, frames: Option<u32>) -> Result<Self> {
        let limit = frames.map(|frames| frames as usize);
        Ok(match clip {
            Some(path) => Self { clip: Some(Clip::open(path)?), limit },
            None => Self { clip: None, limit: limit.or(Some(PATTERN_FRAMES)) },
        })
    }

    pub(super) fn clip_name(&self) -> Option<String> {
        self.clip.as_ref().map(|clip| clip.name.clone())
    }

    pub(super) fn size(&self) -> (usize, usize) {
        self.clip.as_ref().map_or((pattern::WIDTH, pattern::HEIGHT), Clip::size)
    }

    /// For the progress bar alone.
    pub(super) fn expected_frames(&self) -> Option<u64> {
        let in_clip = self.clip.as_ref().and_then(|clip| clip.estimated_frames);
        self.limit.map(|limit| limit as u64).into_iter().chain(in_clip).min()
    }

    /// Frames must be asked for in order.
    pub(super) fn frame(&mut self, index: usize) -> Result<Option<Picture>> {
        if self.limit == Some(index) {
            return Ok(None);
        }
        let Some(clip) = &mut self.clip else {
            return Ok(Some(pattern::frame(index)));
        };
        let frame = clip.next_frame()?;
        ensure!(
            frame.is_none() || index < MAX_FRAMES,
            "{} has more than {MAX_FRAMES} frames; choose fewer with --frames",
            clip.name
        );
        let (width, height) = clip.size();
        Ok(frame.map(|luma| Picture::from_fn(width, height, |x, y| luma[y * width + x])))
    }
}
