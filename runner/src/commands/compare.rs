//! `idct-runner compare`.

use std::path::PathBuf;

use anyhow::Result;
use idct_core::conformance::BitDepth;

use super::Status;
use crate::check::cpus::CpuChoice;
use crate::formats::blocks::BlockFile;
use crate::formats::profiles;
use crate::output::destination::{ChartFormat, Destination};
use crate::subject::target::{self, SharedOptions, Target};
use crate::tools::compare::{CompareOptions, Comparison, pair};

const STATUS_HELP: &str = "\
Exit status:
  0  the two are identical
  1  they differ, or one crashed or hung
  2  no verdict: bad usage, or a target that does not build or load";

#[derive(clap::Args)]
#[command(after_help = format!("{}\n\n{STATUS_HELP}", target::HELP))]
pub struct Args {
    /// One IDCT
    #[arg(value_name = "TARGET")]
    first: String,
    /// The other
    #[arg(value_name = "TARGET")]
    second: String,
    /// Your own blocks, as text or as little-endian words; - is standard input
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// How many blocks [default: all of --input, or all that a gate sees and 1048576 more]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=1_000_000_000))]
    blocks: Option<u64>,
    /// The bits of a pixel, which set the range of the coefficients [default: 8]
    #[arg(long, value_name = "B", value_parser = profiles::bit_depth)]
    bit_depth: Option<BitDepth>,
    /// Clip both outputs to the bit depth's range first
    #[arg(long)]
    clip: bool,
    #[command(flatten)]
    cpus: CpuChoice,
    #[command(flatten)]
    destination: Destination<ChartFormat>,
    #[command(flatten)]
    call: SharedOptions,
}

pub fn run(args: &Args) -> Result<Status> {
    let targets = Target::parse_all([&args.first, &args.second], &args.call)?;
    let subjects = pair::open(&targets, args.bit_depth)?;
    args.destination.check(&Target::inputs(&targets, args.input.as_deref()))?;
    let depth = subjects[0].depth();
    let blocks = args.blocks;
    let open = |path| BlockFile::open(path, depth, blocks.unwrap_or(u64::MAX));
    let input = args.input.as_deref().map(open).transpose()?;
    let cpus = args.cpus.cpus.clone();
    let quiet = args.destination.quiet;
    let options = CompareOptions { input, blocks, cpus, clip: args.clip, quiet };
    let comparison = Comparison::of(&subjects, &options)?;
    args.destination.deliver_charted(&comparison)?;
    Ok(if comparison.identical { Status::Success } else { Status::Failure })
}
