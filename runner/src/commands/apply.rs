//! `idct-runner apply`.

use std::io::BufReader;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use idct_core::WideBlock;
use idct_core::conformance::BitDepth;

use super::Status;
use crate::formats::numbers::Numbers;
use crate::formats::{self, profiles};
use crate::output;
use crate::subject::target::{self, SharedOptions, Target};
use crate::subject::{CallFailure, Completion, FORWARD, Parameter, Subject, WrongPixels};
use crate::sys::terminal;

/// All input is read before any is transformed, so that a mistake in it gives no partial output.
const MAX_BLOCKS: usize = 1_000_000;

const STATUS_HELP: &str = "\
Exit status:
  0  every block was transformed
  1  the IDCT crashed or hung
  2  bad usage, bad input, or a target that does not build or load";

#[derive(clap::Args)]
#[command(after_help = format!("{}\n\n{STATUS_HELP}", target::HELP))]
pub struct Args {
    /// The IDCT
    target: String,
    /// Blocks of 64 coefficients, row-major, or - for standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    /// The bits of a pixel [default: 8]
    #[arg(long, value_name = "B", value_parser = profiles::bit_depth)]
    bit_depth: Option<BitDepth>,
    /// The profile whose range of samples applies [default: as for `check`]
    #[arg(long, value_name = "NAME|FILE")]
    profile: Option<String>,
    /// A JPEG quantisation table: 64 values, row-major, or one for all
    #[arg(long, value_name = "Q,...", value_delimiter = ',', value_parser = clap::value_parser!(u16).range(1..))]
    quantisers: Vec<u16>,
    /// Clip the samples to the bit depth's range, as `check` does
    #[arg(long)]
    clip: bool,
    /// Take samples and give coefficients, as with --signature forward
    #[arg(long, conflicts_with_all = ["clip", "signature"])]
    forward: bool,
    #[command(flatten)]
    call: SharedOptions,
}

pub fn run(args: &Args) -> Result<Status> {
    let subject = args.subject()?;
    let blocks = read_blocks(args, &subject)?;
    let mut printed = Ok(());
    let streamed = subject.stream(&blocks.as_slice(), &mut |first, _, samples| {
        let mut text = String::new();
        for (block, index) in samples.iter().zip(first..) {
            text += if index == 0 { "" } else { "\n" };
            let block = if args.clip { subject.clip(block) } else { *block };
            let cell = |i: usize| format!("{:4}{}", block[i], if i % 8 == 7 { '\n' } else { ' ' });
            text.extend((0..64).map(cell));
        }
        printed = output::print(&text);
        printed.is_ok()
    });
    match streamed {
        Ok(None) => {}
        Ok(Some(Completion { output, flaw, .. })) => {
            if !output.is_empty() {
                terminal::note(&format!("it printed:\n{output}"));
            }
            if let Some(WrongPixels { block, message }) = flaw {
                terminal::note(&format!("{}: in block {block}, {message}", args.target));
            }
        }
        Err(CallFailure::Runner(error)) => return Err(error.context(args.target.clone())),
        Err(fault) => {
            terminal::error(&format!("{}: {fault}", args.target));
            return Ok(Status::Failure);
        }
    }
    printed.map(|()| Status::Success)
}

impl Args {
    fn subject(&self) -> Result<Subject> {
        let mut call = self.call.clone();
        if self.forward {
            call.pairs.push(("signature".into(), FORWARD.name.into()));
        }
        let mut target = Target::parse_all([&self.target], &call)?.remove(0);
        target.options.profile = target.options.profile.or(self.profile.clone());
        let subject = Subject::open(&target, self.bit_depth)?;
        let table = match self.quantisers[..] {
            [] => return Ok(subject),
            [quantiser] => [quantiser; 64],
            _ => self.quantisers[..].try_into().ok().with_context(|| {
                format!("--quantisers needs 64 values or one, not {}", self.quantisers.len())
            })?,
        };
        let role = subject.reference.role;
        ensure!(
            role.depends_on_table() || !role.is_forward(),
            "--quantisers is for an inverse DCT, or for --signature jpeg-encode"
        );
        Ok(subject.quantised_by(table))
    }
}

fn read_blocks(args: &Args, subject: &Subject) -> Result<Vec<WideBlock>> {
    let (file, name) = formats::open(&args.file)?;
    let has_table = subject.calling.signature.has(Parameter::Quantisers);
    let range = match subject.calling.signature.word_bytes {
        2 if subject.depth().bits() > 12 => subject.depth().coefficients(),
        _ => subject.calling.passable(),
    };
    let is_forward = subject.reference.role.is_forward();
    let table = if is_forward { [1; 64] } else { subject.reference.quantisers };
    let mut numbers = Numbers::new(BufReader::new(file), &name, range.clone());
    let mut blocks = Vec::new();
    while let Some(block) = numbers.next_block()? {
        let too_many = || numbers.error(format!("more than {MAX_BLOCKS} blocks; split the file"));
        ensure!(blocks.len() < MAX_BLOCKS, too_many());
        let products: WideBlock = std::array::from_fn(|i| block[i].saturating_mul(table[i].into()));
        ensure!(
            has_table || products.iter().all(|product| range.contains(product)),
            numbers.error("a coefficient times its quantiser does not fit the function's block")
        );
        blocks.push(products);
    }
    ensure!(!blocks.is_empty(), "{name} holds no block; a block is 64 integers");
    Ok(blocks)
}
