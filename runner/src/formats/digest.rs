//! The SHA-256 of files and of blocks.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result};
use idct_core::WideBlock;
use serde::Serialize;
use sha2::{Digest, Sha256};

use super::arrays::Each;

/// Every file that was digested or compiled in this run, so that no output replaces one.
pub fn files_read() -> MutexGuard<'static, Vec<PathBuf>> {
    static FILES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    FILES.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Clone, Debug, Serialize)]
pub struct Digested {
    pub path: String,
    pub sha256: String,
}

impl Digested {
    pub fn of(path: &Path) -> Result<Self> {
        files_read().push(path.into());
        let mut digest = Sha256::new();
        let copied = File::open(path).and_then(|mut file| std::io::copy(&mut file, &mut digest));
        copied.with_context(|| format!("cannot read {}", path.display()))?;
        Ok(Self { path: path.display().to_string(), sha256: format!("{:x}", digest.finalize()) })
    }
}

/// Gives a digest these blocks as little-endian 32-bit words.
pub fn add_blocks(digest: &mut Sha256, blocks: &[WideBlock]) {
    blocks.iter().for_each(|block| digest.update(block.each(i32::to_le_bytes).as_flattened()));
}
