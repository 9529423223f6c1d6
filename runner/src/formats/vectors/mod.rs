//! A vector set: a profile's blocks as files, for an IDCT that the runner cannot call.
//!
//! Its folder holds the manifest, and one file for each run in each of `input`, `expected` and,
//! once they are recorded, `output`.

mod encoding;
mod manifest;
pub mod mismatch;
mod reader;

use std::path::Path;

pub use encoding::{Encoding, decode, word_bytes};
pub use manifest::{Entry, Manifest};
pub use reader::Reader;

pub const MANIFEST: &str = "manifest.json";
pub const INPUT: &str = "input";
pub const EXPECTED: &str = "expected";
pub const OUTPUT: &str = "output";

/// Whether `file` is a manifest, or a file of a run that one lists.
pub fn owns(file: &Path) -> bool {
    let is_listed_in = |folder: &Path| {
        let Ok(manifest) = Manifest::read(folder) else {
            return false;
        };
        let mut names = manifest.runs.iter().map(|(_, entry)| entry.name.as_ref());
        file == folder.join(MANIFEST)
            || Encoding::of(file).is_some() && names.any(|name| file.file_stem() == Some(name))
    };
    file.ancestors().skip(1).take(2).any(is_listed_in)
}
