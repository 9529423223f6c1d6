//! `idct-runner bench`.

use anyhow::{Result, bail};
use idct_core::conformance::BitDepth;

use super::Status;
use crate::formats::{self, profiles};
use crate::output::Contents;
use crate::output::destination::{Destination, TextOrJson};
use crate::subject::Subject;
use crate::subject::target::{self, SharedOptions, Target};
use crate::sys::terminal;
use crate::tools::bench::Timings;

#[derive(clap::Args)]
#[command(after_help = target::HELP)]
pub struct Args {
    /// The IDCTs; the first is the one that the ratios are against
    #[arg(required = true, value_name = "TARGET")]
    targets: Vec<String>,
    /// How often each is timed; the least time counts
    #[arg(long, value_name = "N", default_value_t = 50, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    rounds: u32,
    /// The bits of a pixel [default: 8]
    #[arg(long, value_name = "B", value_parser = profiles::bit_depth)]
    bit_depth: Option<BitDepth>,
    #[command(flatten)]
    destination: Destination<TextOrJson>,
    #[command(flatten)]
    call: SharedOptions,
}

pub fn run(args: &Args) -> Result<Status> {
    let targets = Target::parse_all(&args.targets, &args.call)?;
    if let Some(Target { name, .. }) = targets.iter().find(|target| !target.is_function()) {
        bail!("{name}: only a function can be timed; name a library, a source or a built-in");
    }
    if env!("PROFILE") == "debug" && !args.destination.quiet {
        terminal::note("this is a debug build, so its times are too long; build with --release");
    }
    let subjects = targets.iter().map(|target| Subject::open(target, args.bit_depth));
    let subjects = subjects.collect::<Result<Vec<_>>>()?;
    args.destination.check(&Target::inputs(&targets, None))?;
    let timings = Timings::measure(&subjects, args.rounds, args.destination.quiet)?;
    args.destination.deliver(true, |format| match format {
        TextOrJson::Text => Ok(Contents::Text(timings.text())),
        TextOrJson::Json => formats::json(&timings.json()).map(Contents::Text),
    })?;
    Ok(Status::Success)
}
