//! `idct-runner compare`.

use anyhow::Result;
use idct_core::conformance::BitDepth;

use super::Status;
use crate::formats::profiles;
use crate::output::destination::{Destination, TextOrJson};
use crate::subject::Subject;
use crate::subject::target::{self, CallOptions, Target};
use crate::tools::compare::{Comparison, Settings};
use crate::{formats, output};

#[derive(clap::Args)]
#[command(after_help = target::HELP)]
pub struct Args {
    /// One IDCT
    #[arg(value_name = "TARGET")]
    first: String,
    /// The other
    #[arg(value_name = "TARGET")]
    second: String,
    /// How many blocks; the default holds every value of every single coefficient
    #[arg(long, value_name = "N", default_value_t = 1 << 20, value_parser = clap::value_parser!(u64).range(1..=1_000_000_000))]
    blocks: u64,
    /// The standard's B, which sets the range of the coefficients
    #[arg(long, value_name = "B", value_parser = profiles::bit_depth, default_value = "8")]
    bit_depth: BitDepth,
    /// Clip both outputs to the bit depth's range first
    #[arg(long)]
    clip: bool,
    #[command(flatten)]
    destination: Destination<TextOrJson>,
    #[command(flatten)]
    call: CallOptions,
}

pub fn run(args: &Args) -> Result<Status> {
    let targets = Target::parse_all([&args.first, &args.second], &args.call)?;
    args.destination.check(targets.iter().flat_map(Target::inputs))?;
    let subjects =
        [Subject::open(&targets[0], args.bit_depth)?, Subject::open(&targets[1], args.bit_depth)?];
    let comparison = Comparison::of(
        &subjects,
        &Settings { blocks: args.blocks, clip: args.clip, quiet: args.destination.quiet },
    )?;
    args.destination.deliver(true, |format| match format {
        TextOrJson::Text => Ok(output::compare::text(&comparison)),
        TextOrJson::Json => formats::json(&comparison),
    })?;
    Ok(if comparison.identical { Status::Success } else { Status::Failure })
}
