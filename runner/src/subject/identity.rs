//! What exactly was tested, and how it was called.

use serde::Serialize;

use super::signature::Calling;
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
    pub call: Call,
}

impl Identity {
    pub fn sha256(&self) -> Option<String> {
        self.files.first().filter(|_| !self.is_ambiguous).map(|file| file.sha256.clone())
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct Call {
    /// As it stands in the file.
    pub symbol: Option<String>,
    pub init: Option<String>,
    pub signature: &'static str,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub level_shift: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub input_scale: Option<i32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub output_scale: Option<i32>,
    /// The statement of `--call`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub statement: Option<String>,
    /// What the compiler finds amiss in it.
    #[serde(skip)]
    pub doubt: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub run_with: Option<String>,
    /// `none`, `transpose` or `custom`.
    pub permutation: &'static str,
    /// For `custom`: where each coefficient is stored.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub permutation_table: Option<Vec<u8>>,
    /// The instruction set of a built-in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub isa: Option<&'static str>,
}

impl Call {
    pub(super) fn describe(&mut self, calling: &Calling, options: &CallOptions) {
        self.signature = calling.signature.name;
        (self.level_shift, self.input_scale) = (options.level_shift, options.input_scale);
        (self.output_scale, self.statement) = (options.output_scale, options.call.clone());
        self.run_with.clone_from(&options.run_with);
    }
}

impl Default for Call {
    fn default() -> Self {
        Self {
            symbol: None,
            init: None,
            signature: "in-place",
            level_shift: false,
            input_scale: None,
            output_scale: None,
            statement: None,
            doubt: None,
            run_with: None,
            permutation: "none",
            permutation_table: None,
            isa: None,
        }
    }
}
