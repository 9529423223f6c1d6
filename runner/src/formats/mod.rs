//! What users write and store: numbers, profiles, vector sets, clips. Also the arrays that hold them.

pub mod arrays;
pub mod baseline;
pub mod blocks;
mod digest;
mod json;
pub mod numbers;
pub mod profiles;
#[cfg(test)]
pub mod seeded;
pub mod vectors;
pub mod y4m;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use same_file::Handle;

pub use digest::{Digested, add_blocks, files_read};
pub use json::json;

/// Opens a file, or standard input for `-`, and gives its name for messages.
pub fn open(path: &Path) -> Result<(File, String)> {
    let (file, name) = match path == Path::new("-") {
        true => (Handle::stdin().and_then(|it| it.as_file().try_clone()), "standard input".into()),
        false => (File::open(path), path.display().to_string()),
    };
    Ok((file.with_context(|| format!("cannot read {name}"))?, name))
}

/// The bytes of a file that may have so many MiB at most.
fn read_small(path: &Path, mebibytes: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take((mebibytes << 20) + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() as u64 <= mebibytes << 20, "it is larger than {mebibytes} MiB");
    Ok(bytes)
}
