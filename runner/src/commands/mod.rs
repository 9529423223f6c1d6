//! The command line: one module for each subcommand.

mod apply;
mod bench;
mod check;
mod compare;
mod drift;
mod list;
mod manual;
mod sweep;
mod vectors;

use anyhow::{Context, Result};

pub use crate::check::report::Status;
use crate::sys::cleanup;

const STATUS_HELP: &str = "\
Exit status:
  0  it conforms (compare: identical)
  1  it does not, it has a warning under --strict, or its output differs from the --baseline
  2  no verdict: bad usage, a target that does not build or load, an incomplete result, or a
     baseline that cannot be compared";

/// Tests 8x8 inverse DCTs against ISO/IEC 23002-1
#[derive(clap::Parser)]
#[command(name = "idct-runner", version, after_help = STATUS_HELP, max_term_width = 100)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Give the verdict on one or more IDCTs
    Check(check::Args),
    /// Transform blocks that are given as text
    Apply(apply::Args),
    /// Tell whether two IDCTs are bit-identical, and where they are not
    Compare(compare::Args),
    /// Simulate how an encoder's and a decoder's pictures drift apart
    Drift(drift::Args),
    /// Find the word lengths with which a matrix multiplier conforms
    Sweep(sweep::Args),
    /// Write test vectors for a simulator or a device
    Vectors(vectors::Args),
    /// Time IDCTs side by side
    Bench(bench::Args),
    /// List the built-in IDCTs and profiles
    List(list::Args),
    /// Print a completion script for a shell
    Completions(manual::CompletionArgs),
    /// Write the manual pages
    Man(manual::ManArgs),
}

impl Cli {
    pub fn run(self) -> Result<Status> {
        cleanup::on_interrupt().context("cannot handle signals")?;
        match self.command {
            Command::Check(args) => check::run(&args),
            Command::Apply(args) => apply::run(&args),
            Command::Compare(args) => compare::run(&args),
            Command::Drift(args) => drift::run(&args),
            Command::Sweep(args) => sweep::run(&args),
            Command::Vectors(args) => vectors::run(&args),
            Command::Bench(args) => bench::run(&args),
            Command::List(args) => list::run(&args),
            Command::Completions(args) => manual::completions(&args),
            Command::Man(args) => manual::pages(&args),
        }
    }
}
