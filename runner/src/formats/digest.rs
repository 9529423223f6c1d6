//! A file's name with the SHA-256 of its bytes.

use std::fs::File;
use std::path::Path;

use anyhow::{Context, Result};
use serde::Serialize;
use sha2::{Digest, Sha256};

#[derive(Clone, Debug, Serialize)]
pub struct Digested {
    pub path: String,
    pub sha256: String,
}

impl Digested {
    pub fn of(path: &Path) -> Result<Self> {
        let mut digest = Sha256::new();
        let copied = File::open(path).and_then(|mut file| std::io::copy(&mut file, &mut digest));
        copied.with_context(|| format!("cannot read {}", path.display()))?;
        Ok(Self { path: path.display().to_string(), sha256: format!("{:x}", digest.finalize()) })
    }
}
