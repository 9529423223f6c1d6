//! `recorded:DIR`: what a simulator or a device wrote for the files of `vectors`.

use std::path::Path;

use anyhow::{Result, bail};
use idct_core::conformance::{BitDepth, Profile};

use super::{Backend, Identity};

/// The profile and the bit depth that the vectors in `folder` were written for.
pub fn made_for(_folder: &Path) -> Result<(Profile, BitDepth)> {
    bail!("recordings cannot be read yet")
}

pub fn open(_folder: &Path, _depth: BitDepth) -> Result<(Box<dyn Backend>, Identity)> {
    bail!("recordings cannot be read yet")
}
