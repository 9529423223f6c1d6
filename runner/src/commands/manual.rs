//! `idct-runner completions` and `idct-runner man`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::CommandFactory;

use super::{Cli, Status};
use crate::output;

#[derive(clap::Args)]
pub struct CompletionArgs {
    /// The shell
    shell: clap_complete::Shell,
}

#[derive(clap::Args)]
pub struct ManArgs {
    /// The folder for the pages
    #[arg(long, short, value_name = "DIR")]
    output: PathBuf,
}

pub fn completions(args: &CompletionArgs) -> Result<Status> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "idct-runner", &mut script);
    output::print(&String::from_utf8(script)?).map(|()| Status::Success)
}

pub fn pages(args: &ManArgs) -> Result<Status> {
    let written = std::fs::create_dir_all(&args.output)
        .and_then(|()| clap_mangen::generate_to(Cli::command(), &args.output));
    written
        .with_context(|| format!("cannot write to {}", args.output.display()))
        .map(|()| Status::Success)
}
