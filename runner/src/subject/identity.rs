//! What exactly was tested, and how it was called.

use serde::Serialize;

use super::target::CallOptions;
use crate::formats::Digested;

#[derive(Clone, Debug, Default, Serialize)]
pub struct Identity {
    /// `library`, `source`, `header`, `object`, `archive`, `builtin`, `exec` or `recorded`.
    pub kind: &'static str,
    /// The files that make up the subject. The first one stands for it, unless that is ambiguous.
    pub files: Vec<Digested>,
    /// Set for a command where any of its files, or none of them, may hold the IDCT.
    #[serde(skip)]
    pub is_ambiguous: bool,
    /// The compiler's version and its flags, if it was built here.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub compiler: Option<String>,
    pub call: CallOptions,
    /// What the compiler finds amiss in the statement of `--call`.
    #[serde(skip)]
    pub statement_warning: Option<String>,
}

impl Identity {
    pub fn sha256(&self) -> Option<String> {
        self.files.first().filter(|_| !self.is_ambiguous).map(|file| file.sha256.clone())
    }
}
