//! `idct-runner vectors`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use idct_core::conformance::BitDepth;

use super::Status;
use crate::formats::profiles;
use crate::formats::vectors::{self, Encoding};
use crate::sys::parallel::Jobs;
use crate::sys::terminal::{plain, shell_command};
use crate::{output, tools};

#[derive(clap::Args)]
#[command(after_help = "\
Next steps:
  Put each file of DIR/input through the IDCT, and write its samples under the
  same name in DIR/output, as .bin, .txt or .hex. Then run
  `idct-runner check recorded:DIR`.")]
pub struct Args {
    /// The folder for the vectors; no file in it is replaced
    #[arg(long, short, value_name = "DIR")]
    output: PathBuf,
    /// The tests to write; see `idct-runner list`
    #[arg(long, value_name = "NAME|FILE", default_value = profiles::DEFAULT)]
    profile: String,
    /// The bits of a pixel, 8 to 16. The files' words have 16 bits up to a depth of 12, and 32 above
    #[arg(long, value_name = "B", value_parser = profiles::bit_depth, default_value = "8")]
    bit_depth: BitDepth,
    /// How the blocks are stored
    #[arg(long, default_value = "binary")]
    format: Encoding,
    /// Print neither the summary nor progress
    #[arg(long, short)]
    quiet: bool,
    #[command(flatten)]
    jobs: Jobs,
}

pub fn run(args: &Args) -> Result<Status> {
    let (folder, profile) = (&args.output, profiles::load(&args.profile)?);
    let manifest =
        tools::vectors::write(folder, profile, args.bit_depth, args.format, args.jobs, args.quiet)
            .with_context(|| format!("cannot write vectors to {}", folder.display()))?;
    if args.quiet {
        return Ok(Status::Success);
    }
    let [input, recordings] =
        [vectors::INPUT, vectors::OUTPUT].map(|it| plain(&folder.join(it).to_string_lossy()));
    let mut text = format!("    blocks  file in {input}\n");
    for (_, entry) in &manifest.runs {
        text += &format!("{:10}  {}\n", entry.blocks, args.format.file_name(&entry.name));
    }
    let target = plain(&shell_command([&format!("recorded:{}", folder.display())]));
    text += &format!("Record the samples under the same names in {recordings}, then run\n");
    output::print(&format!("{text}  idct-runner check {target}\n"))?;
    Ok(Status::Success)
}
