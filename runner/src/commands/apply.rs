//! `idct-runner apply`.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::ops::ControlFlow;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use idct_core::WideBlock;
use idct_core::conformance::BitDepth;

use super::Status;
use crate::formats::numbers::Numbers;
use crate::formats::profiles;
use crate::output;
use crate::subject::host::protocol::Signature;
use crate::subject::target::{self, CallOptions, Target};
use crate::subject::{Stop, Subject};
use crate::sys::terminal;

/// All input is read before any is transformed, so that a mistake in it gives no partial output.
const MAX_BLOCKS: usize = 1_000_000;

#[derive(clap::Args)]
#[command(after_help = target::HELP)]
pub struct Args {
    /// The IDCT
    target: String,
    /// Blocks of 64 coefficients, row-major [default: standard input]
    file: Option<PathBuf>,
    /// The standard's B
    #[arg(long, value_name = "B", value_parser = profiles::bit_depth, default_value = "8")]
    bit_depth: BitDepth,
    /// Clip the samples to the bit depth's range, as `check` does
    #[arg(long)]
    clip: bool,
    /// Take samples and give coefficients; for builtin:ideal, builtin:tdc1010 and builtin:matrix
    #[arg(long, conflicts_with = "clip")]
    forward: bool,
    #[command(flatten)]
    call: CallOptions,
}

pub fn run(args: &Args) -> Result<Status> {
    let subject =
        Subject::open(&Target::parse_all([&args.target], &args.call)?[0], args.bit_depth)?;
    let subject = if args.forward { subject.forward()? } else { subject };
    let blocks = read_blocks(args, &subject)?;
    let mut printed = Ok(());
    let streamed = subject.stream(&blocks.as_slice(), |first, _, samples| {
        let texts: Vec<_> = samples
            .iter()
            .map(|block| rows(&if args.clip { subject.clip(block) } else { *block }))
            .collect();
        printed =
            output::print(&(if first == 0 { "" } else { "\n" }.to_string() + &texts.join("\n")));
        if printed.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    match streamed {
        Ok(output) => output
            .filter(|output| !output.is_empty())
            .iter()
            .for_each(|output| terminal::note(&format!("it printed:\n{output}"))),
        Err(Stop::Error(error)) => return Err(error.context(args.target.clone())),
        Err(fault) => {
            terminal::error(&format!("{}: {fault}", args.target));
            return Ok(Status::Failure);
        }
    }
    printed.map(|()| Status::Success)
}

fn read_blocks(args: &Args, subject: &Subject) -> Result<Vec<WideBlock>> {
    let (reader, name): (Box<dyn BufRead>, _) =
        match args.file.as_ref().filter(|path| path.as_os_str() != "-") {
            Some(path) => (
                Box::new(BufReader::new(
                    File::open(path).with_context(|| format!("cannot read {}", path.display()))?,
                )),
                path.display().to_string(),
            ),
            None => (Box::new(io::stdin().lock()), "standard input".into()),
        };
    let range = match subject.target.options.signature {
        Some(Signature::Int32) => i32::MIN..=i32::MAX,
        _ if args.bit_depth.bits() > 12 => args.bit_depth.coefficients(),
        _ => i16::MIN.into()..=i16::MAX.into(),
    };
    let (mut numbers, mut blocks) = (Numbers::new(reader, &name, range), Vec::new());
    while let Some(block) = numbers.next_block()? {
        ensure!(
            blocks.len() < MAX_BLOCKS,
            numbers.error(format!("more than {MAX_BLOCKS} blocks; split the file"))
        );
        blocks.push(block);
    }
    ensure!(!blocks.is_empty(), "{name} holds no block; a block is 64 integers");
    Ok(blocks)
}

fn rows(block: &WideBlock) -> String {
    let row = |values: &[i32]| {
        values.iter().map(|value| format!("{value:4}")).collect::<Vec<_>>().join(" ") + "\n"
    };
    block.chunks(8).map(row).collect()
}
