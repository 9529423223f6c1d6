//! `idct-runner drift`.

use std::path::PathBuf;

use anyhow::Result;
use clap::value_parser;

use super::Status;
use crate::formats::y4m::Clip;
use crate::output::destination::{ChartFormat, Destination};
use crate::subject::Subject;
use crate::subject::target::{self, SharedOptions, Target};
use crate::tools::drift::{Drift, MAX_FRAMES, for_video};

const STATUS_HELP: &str = "\
Exit status:
  0  the drift was measured, however large it is
  2  it was not: bad usage, a bad clip, or a target that does not load, crashes or hangs";

#[derive(clap::Args)]
#[command(after_help = format!("{}\n\n{STATUS_HELP}", target::HELP))]
pub struct Args {
    /// The IDCT in the encoder's prediction loop
    encoder: String,
    /// The decoder's IDCT
    decoder: String,
    /// An 8-bit Y4M clip, or - for standard input [default: a built-in moving pattern]
    #[arg(long, value_name = "FILE")]
    clip: Option<PathBuf>,
    /// Stop after this many frames [default: the whole clip, or 300 of the pattern]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=i64::from(MAX_FRAMES)))]
    frames: Option<u32>,
    /// H.263's QUANT, 1 to 31; a fine one codes more blocks, and so drifts faster
    #[arg(long, alias = "quantizer", value_name = "QUANT", default_value_t = 4, value_parser = value_parser!(u8).range(1..=31))]
    quantiser: u8,
    #[command(flatten)]
    destination: Destination<ChartFormat>,
    #[command(flatten)]
    call: SharedOptions,
}

pub fn run(args: &Args) -> Result<Status> {
    let targets = Target::parse_all([&args.encoder, &args.decoder], &args.call)?;
    let encoder = for_video(&Subject::open(&targets[0], None)?)?;
    let decoder = for_video(&Subject::open(&targets[1], None)?)?;
    args.destination.check(&Target::inputs(&targets, args.clip.as_deref()))?;
    let clip = args.clip.as_deref().map(Clip::open).transpose()?;
    let Args { frames, quantiser, ref destination, .. } = *args;
    let drift = Drift::measure([&encoder, &decoder], clip, frames, quantiser, destination.quiet)?;
    destination.deliver_charted(&drift)?;
    Ok(Status::Success)
}
