//! What exactly was tested, and how it was called.

use serde::Serialize;

use crate::formats::Digested;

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
