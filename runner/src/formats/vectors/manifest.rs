//! `manifest.json`. It holds the profile itself, so that a set outlives changes to built-in ones.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use idct_core::conformance::{BitDepth, Profile, Run};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Encoding, MANIFEST, encoding};
use crate::formats;
use crate::formats::json::from_json;

pub struct Manifest {
    pub profile: Profile,
    pub depth: BitDepth,
    pub encoding: Encoding,
    /// Each run of the profile, in order.
    pub runs: Vec<(Run, Entry)>,
}

#[derive(Clone, Deserialize, Serialize)]
pub struct Entry {
    /// The name of its files, without the extension.
    pub name: String,
    pub blocks: u64,
    /// Of the blocks as 32-bit words, so that it does not depend on the encoding.
    pub coefficients_sha256: String,
    pub input_sha256: String,
    pub expected_sha256: String,
}

#[derive(Deserialize, Serialize)]
struct Stored {
    bit_depth: u8,
    format: Encoding,
    word_bits: usize,
    profile: Value,
    runs: Vec<Entry>,
}

impl Manifest {
    pub fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(MANIFEST);
        ensure!(
            path.is_file(),
            "there is no {}; name the folder that `idct-runner vectors` wrote",
            path.display()
        );
        let manifest = formats::read_small(&path, 16).and_then(|bytes| Self::parse(&bytes));
        manifest.with_context(|| format!("cannot read {}", path.display()))
    }

    fn parse(bytes: &[u8]) -> Result<Self> {
        let stored: Stored = from_json(bytes, "it is not what `idct-runner vectors` writes")?;
        let depth = BitDepth::new(stored.bit_depth).context("`bit_depth` must be from 8 to 16")?;
        let is_same =
            |builtin: &Profile| as_value(builtin).is_ok_and(|value| value == stored.profile);
        let profile = match Profile::builtins().find(is_same) {
            Some(builtin) => builtin,
            None => Profile::from_json(&stored.profile.to_string())
                .context("its profile is malformed")?,
        };
        let runs = profile.runs(depth)?;
        ensure!(
            runs.iter().map(Run::blocks).eq(stored.runs.iter().map(|entry| entry.blocks))
                && stored.word_bits == 8 * encoding::word_bytes(depth),
            "its runs and its word size are not those of its profile and bit depth"
        );
        for Entry { name, .. } in &stored.runs {
            ensure!(!name.contains('/'), "the run {name:?} is not a plain file name");
        }
        let runs = runs.into_iter().zip(stored.runs).collect();
        Ok(Self { profile, depth, encoding: stored.format, runs })
    }

    pub fn json(&self) -> Result<String> {
        formats::json(&Stored {
            bit_depth: self.depth.bits(),
            format: self.encoding,
            word_bits: 8 * encoding::word_bytes(self.depth),
            profile: as_value(&self.profile)?,
            runs: self.runs.iter().map(|(_, entry)| entry.clone()).collect(),
        })
    }
}

fn as_value(profile: &Profile) -> Result<Value> {
    Ok(serde_json::from_str(profile.json())?)
}
