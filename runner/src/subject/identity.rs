//! What exactly was tested, and how it was called.

use std::fs::File;
use std::path::Path;

use anyhow::{Context, Result};
use serde::Serialize;
use sha2::{Digest, Sha256};

#[derive(Clone, Debug, Default, Serialize)]
pub struct Identity {
    /// `library`, `source`, `object`, `archive`, `builtin`, `exec` or `recorded`.
    pub kind: &'static str,
    /// The files that make up the subject; the first one stands for it.
    pub files: Vec<Digested>,
    /// The compiler's version and its flags, if it was built here.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub compiler: Option<String>,
    pub call: Call,
}

impl Identity {
    pub fn sha256(&self) -> Option<String> {
        self.files.first().map(|file| file.sha256.clone())
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct Call {
    /// As it stands in the file.
    pub symbol: Option<String>,
    pub init: Option<String>,
    pub signature: &'static str,
    /// `none`, `transpose` or `custom`.
    pub permutation: &'static str,
    /// For `custom`: where each coefficient is stored.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub permutation_table: Option<Vec<u8>>,
    /// The instruction set of a built-in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub isa: Option<&'static str>,
}

impl Default for Call {
    fn default() -> Self {
        Self {
            symbol: None,
            init: None,
            signature: "in-place",
            permutation: "none",
            permutation_table: None,
            isa: None,
        }
    }
}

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
