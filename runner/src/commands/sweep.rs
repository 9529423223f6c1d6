//! `idct-runner sweep`.

use std::path::Path;

use anyhow::{Result, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use idct_core::matrix::{Multiplier, Rounding};

use super::Status;
use crate::formats::profiles;
use crate::output::destination::{ChartFormat, Destination};
use crate::sys::parallel::Jobs;
use crate::tools::sweep::{Sweep, paper};

const STATUS_HELP: &str = "\
Exit status:
  0  at least one setting passes, or --paper was given
  1  none does
  2  bad usage";

/// In rising order. With a name of its own, clap takes the list for one value.
type WordLengths = Vec<u32>;

#[derive(clap::Args)]
#[command(after_help = STATUS_HELP)]
pub struct Args {
    /// Bits of a matrix element, such as 12, 8-16 or 8,12,16
    #[arg(long, short, value_name = "BITS", default_value = "10-16", value_parser = word_lengths)]
    c: WordLengths,
    /// Bits between the two passes, 11 of them sign and integer part
    #[arg(long, short, value_name = "BITS", default_value = "13-20", value_parser = word_lengths)]
    b: WordLengths,
    /// How bits are dropped between the passes [default: each; toward-zero with --paper]
    #[arg(long, value_delimiter = ',', value_parser = rounding())]
    rounding: Vec<Rounding>,
    /// The tests to run; 23002-1 adds the annexes, which take seconds for each setting
    #[arg(long, value_name = "NAME|FILE", default_value = "23002-1-main")]
    profile: String,
    /// Repeat the CCITT paper's experiment instead, and print its two tables beside ours
    #[arg(long, conflicts_with_all = ["c", "b", "profile"])]
    paper: bool,
    #[command(flatten)]
    destination: Destination<ChartFormat>,
    #[command(flatten)]
    jobs: Jobs,
}

pub fn run(args: &Args) -> Result<Status> {
    args.destination.check(&[Path::new(&args.profile)])?;
    if args.paper {
        ensure!(args.rounding.len() <= 1, "--paper takes one --rounding");
        let rounding = args.rounding.first().copied().unwrap_or(Rounding::TowardZero);
        args.destination.deliver_charted(&paper::compare(rounding))?;
        return Ok(Status::Success);
    }
    let mut points = Vec::new();
    let is_wanted = |it: &&Rounding| args.rounding.is_empty() || args.rounding.contains(it);
    for rounding in Rounding::ALL.iter().filter(is_wanted) {
        points.extend(args.c.iter().flat_map(|&c| args.b.iter().map(move |&b| (c, b, *rounding))));
    }
    let profile = profiles::load(&args.profile)?;
    let sweep = Sweep::run(&points, &profile, args.jobs, args.destination.quiet)?;
    args.destination.deliver_charted(&sweep)?;
    Ok(if sweep.cheapest.is_empty() { Status::Failure } else { Status::Success })
}

fn word_lengths(text: &str) -> Result<WordLengths, String> {
    let (least, most) = Multiplier::WORD_LENGTHS.into_inner();
    let bits = |number: &str| {
        let bits = number.trim().parse().ok().filter(|bits| (least..=most).contains(bits));
        bits.ok_or(format!("`{number}` is not {least} to {most} bits; write 12, 8-16 or 8,12,16"))
    };
    let mut ranges = Vec::new();
    for item in text.split(',') {
        let (first, last) = item.split_once('-').or(item.split_once("..")).unwrap_or((item, item));
        let (first, last) = (bits(first)?, bits(last)?);
        ranges.push(first.min(last)..=first.max(last));
    }
    Ok((least..=most).filter(|bits| ranges.iter().any(|range| range.contains(bits))).collect())
}

fn rounding() -> impl TypedValueParser<Value = Rounding> {
    let all = || Rounding::ALL.iter().copied();
    PossibleValuesParser::new(all().map(Rounding::name))
        .try_map(move |name| all().find(|it| it.name() == name).ok_or("unknown rounding"))
}
