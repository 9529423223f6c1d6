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
use crate::tools::compare::{Blocks, CompareOptions, Comparison, pair};

#[derive(clap::Args)]
#[command(after_help = target::HELP)]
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
    args.destination.check(targets.iter().flat_map(Target::inputs).chain(args.input.as_deref()))?;
    let subjects = pair::open(&targets, args.bit_depth)?;
    args.destination.check_subjects(subjects.iter().map(|subject| Some(&subject.identity)))?;
    let blocks = match &args.input {
        Some(path) => Blocks::File(BlockFile::open(
            path,
            subjects[0].depth(),
            args.blocks.unwrap_or(u64::MAX),
        )?),
        None => args.blocks.map_or(Blocks::All, Blocks::Mixed),
    };
    let (cpus, quiet) = (args.cpus.cpus.clone(), args.destination.quiet);
    let options = CompareOptions { blocks, cpus, clip: args.clip, quiet };
    let comparison = Comparison::of(&subjects, &options)?;
    args.destination.deliver_charted(&comparison)?;
    Ok(if comparison.identical { Status::Success } else { Status::Failure })
}
