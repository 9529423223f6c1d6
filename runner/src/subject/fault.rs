//! Why a subject gave no samples.

use std::fmt;

use serde::Serialize;

use crate::sys::process::{Ending, with_output};

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum FaultKind {
    Crash,
    Hang,
    Exit,
    /// A filter wrote too few or too many bytes.
    Protocol,
}

/// The subject's own misbehaviour. In a required test it is a failure.
#[derive(Clone, Debug, Serialize)]
pub struct Fault {
    pub kind: FaultKind,
    /// The first block without samples, counted from 0.
    pub block: u64,
    /// A verb phrase, such as "crashed with SIGSEGV (segmentation fault) at block 7".
    pub message: String,
    /// The message without the block.
    #[serde(skip)]
    pub ending: String,
    /// What it printed.
    pub output: String,
}

impl Fault {
    pub fn at(block: u64, ending: Ending, output: String) -> Self {
        let kind = match ending {
            Ending::Exited(_) => FaultKind::Exit,
            Ending::Killed(_) => FaultKind::Crash,
            Ending::Hung(_) => FaultKind::Hang,
        };
        Self { kind, block, message: at_block(ending, block), ending: ending.to_string(), output }
    }
}

#[derive(Debug)]
pub enum Stop {
    Fault(Fault),
    /// Nothing can be said about the IDCT.
    Error(anyhow::Error),
}

impl Stop {
    /// The same, with a fault's block counted in another way.
    pub fn renumbered(self, number: impl FnOnce(u64) -> u64) -> Self {
        match self {
            Self::Fault(fault) if fault.message == at_block(&fault.ending, fault.block) => {
                let block = number(fault.block);
                Self::Fault(Fault { block, message: at_block(&fault.ending, block), ..fault })
            }
            other => other,
        }
    }
}

fn at_block(ending: impl fmt::Display, block: u64) -> String {
    format!("{ending} at block {block}")
}

/// Pixels that no samples explain. In a required test it is a failure.
#[derive(Clone, Debug, Serialize)]
pub struct Flaw {
    /// The first block that has them, counted from 0.
    pub block: u64,
    pub message: String,
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

impl From<anyhow::Error> for Stop {
    fn from(error: anyhow::Error) -> Self {
        Self::Error(error)
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fault(fault) => {
                f.write_str(&with_output(format!("it {}", fault.message), &fault.output))
            }
            Self::Error(error) => write!(f, "{error:#}"),
        }
    }
}

impl std::error::Error for Stop {}
