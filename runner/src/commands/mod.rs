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

use anyhow::{Context, Result, bail};
use clap::CommandFactory;

pub use crate::check::report::Status;
use crate::sys::cleanup;

const STATUS_HELP: &str = "\
Exit status:
  0  it conforms, and nothing that counts was found (compare: identical)
  1  it does not conform, has a defect, has a warning under --strict, or differs from the --baseline
  2  no verdict: bad usage, a target that does not build or load, an incomplete result, a
     baseline that is incomplete or cannot be compared, or a search that could not be run";

/// Tests 8x8 inverse DCTs against ISO/IEC 23002-1
#[derive(clap::Parser)]
#[command(name = "idct-runner", version, after_help = STATUS_HELP, max_term_width = 100)]
pub enum Cli {
    /// Test one or more kernels against their standard, and look for other faults
    Check(check::Args),
    /// Transform blocks that are given as text
    Apply(apply::Args),
    /// Tell whether two IDCTs are bit-exact, and show where they differ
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
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Write the manual pages
    Man {
        /// The folder for the pages
        #[arg(long, short, value_name = "DIR")]
        output: std::path::PathBuf,
    },
}

impl Cli {
    pub fn run(self) -> Result<Status> {
        refuse_misplaced_options()?;
        cleanup::on_interrupt_or_panic().context("cannot prepare for Ctrl-C")?;
        match self {
            Self::Check(args) => check::run(&args),
            Self::Apply(args) => apply::run(&args),
            Self::Compare(args) => compare::run(&args),
            Self::Drift(args) => drift::run(&args),
            Self::Sweep(args) => sweep::run(&args),
            Self::Vectors(args) => vectors::run(&args),
            Self::Bench(args) => bench::run(&args),
            Self::List(args) => list::run(&args),
            Self::Completions { shell } => manual::completions(shell),
            Self::Man { output } => manual::pages(&output),
        }
    }
}

/// What follows `--` goes to a compiler, or nowhere. A gate would lose its `--strict` there.
fn refuse_misplaced_options() -> Result<()> {
    let words: Vec<_> = std::env::args_os().map(|word| word.display().to_string()).collect();
    let cli = Cli::command();
    let Some(subcommand) = words.get(1).and_then(|name| cli.find_subcommand(name)) else {
        return Ok(());
    };
    let is_ours = |word: &str| {
        subcommand.get_arguments().any(|option| {
            let is_long = |long| word.split('=').next() == Some(&format!("--{long}"));
            let is_short = |short| word.trim_end_matches(char::is_numeric) == format!("-{short}");
            option.get_long().is_some_and(is_long) || option.get_short().is_some_and(is_short)
        })
    };
    // The word after `-Xlinker` and the like belongs to another program.
    let pairs = words.windows(2).skip_while(|pair| pair[0] != "--");
    let misplaced = pairs.filter(|pair| !pair[0].starts_with("-X")).find(|pair| is_ours(&pair[1]));
    let Some([_, word]) = misplaced else { return Ok(()) };
    bail!(
        "{word} is an option of idct-runner, but what follows -- is for the compiler; put it before --"
    )
}
