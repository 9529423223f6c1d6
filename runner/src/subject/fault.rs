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
pub struct KernelFault {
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
    #[serde(skip)]
    pub(super) cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Cause {
    /// A host ended in the call on the fault's block.
    Call(Ending),
    /// A filter ended. It may buffer, so it failed on the fault's block or on a later one.
    Filter(Ending),
    /// A filter wrote more than it was given.
    Surplus,
}

impl KernelFault {
    pub fn at(block: u64, ending: Ending, output: String) -> Self {
        Self::new(Cause::Call(ending), block, format!("{ending} at block {block}"), output)
    }

    pub fn is_illegal_instruction(&self) -> bool {
        self.cause == Cause::Call(Ending::Killed(4))
    }

    /// Whether it exited or aborted.
    pub fn is_deliberate(&self) -> bool {
        self.kind == FaultKind::Exit || self.cause == Cause::Call(Ending::Killed(6))
    }

    pub(super) fn new(cause: Cause, block: u64, message: String, output: String) -> Self {
        let (kind, ending) = match cause {
            Cause::Call(ending) | Cause::Filter(ending) => match ending {
                Ending::Exited(_) => (FaultKind::Exit, ending.to_string()),
                Ending::Killed(_) => (FaultKind::Crash, ending.to_string()),
                Ending::Hung(_) => (FaultKind::Hang, ending.to_string()),
            },
            Cause::Surplus => (FaultKind::Protocol, message.clone()),
        };
        Self { kind, block, message, ending, output, cause }
    }
}

/// Why a call gave no samples: the kernel's doing, or ours.
#[derive(Debug)]
pub enum CallFailure {
    Kernel(KernelFault),
    /// Nothing can be said about the IDCT.
    Runner(anyhow::Error),
}

impl CallFailure {
    /// The kernel's fault. The runner's error stays an error.
    pub fn into_fault(self) -> anyhow::Result<KernelFault> {
        match self {
            Self::Kernel(fault) => Ok(fault),
            Self::Runner(error) => Err(error),
        }
    }

    /// The same, with a fault's block counted in another way.
    pub fn renumbered(self, number: impl FnOnce(u64) -> u64) -> Self {
        match self {
            Self::Kernel(KernelFault { cause: Cause::Call(ending), block, output, .. }) => {
                Self::Kernel(KernelFault::at(number(block), ending, output))
            }
            other => other,
        }
    }
}

pub type CallResult<T> = Result<T, CallFailure>;

/// Tells the kernel's fault from the runner's error.
pub fn kernels_doing<T>(result: CallResult<T>) -> anyhow::Result<Result<T, KernelFault>> {
    result.map(Ok).or_else(|failure| failure.into_fault().map(Err))
}

/// Pixels that no samples explain. In a required test it is a failure.
#[derive(Clone, Debug, Serialize)]
pub struct WrongPixels {
    /// The first block that has them, counted from 0.
    pub block: u64,
    pub message: String,
}

impl From<anyhow::Error> for CallFailure {
    fn from(error: anyhow::Error) -> Self {
        Self::Runner(error)
    }
}

impl fmt::Display for CallFailure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Kernel(it) => f.write_str(&with_output(format!("it {}", it.message), &it.output)),
            Self::Runner(error) => write!(f, "{error:#}"),
        }
    }
}

impl std::error::Error for CallFailure {}
