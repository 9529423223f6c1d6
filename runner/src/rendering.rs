//! The options that choose a result's format and where it goes.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::ValueEnum;
use serde::Serialize;

use crate::output;

/// A result that can be given in every [`Format`].
pub trait Render: Serialize {
    fn text(&self) -> String;
    fn html(&self) -> Result<String>;
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Text,
    Json,
    Html,
}

#[derive(clap::Args)]
pub struct Destination {
    /// The result's format [default: as the --output file's extension suggests, or text]
    #[arg(long)]
    format: Option<Format>,
    /// Write the result to a file, and still print the text
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print neither the text nor progress
    #[arg(long, short)]
    pub quiet: bool,
}

impl Destination {
    /// Refuses, before any work is done, a file that cannot be written or is one of the `inputs`.
    pub fn check<'a>(&self, inputs: impl IntoIterator<Item = &'a Path>) -> Result<()> {
        self.output
            .as_ref()
            .map_or(Ok(()), |file| output::check_destination(file, inputs))
    }

    pub fn deliver(&self, result: &impl Render) -> Result<()> {
        let suggested =
            || Format::from_str(self.output.as_ref()?.extension()?.to_str()?, true).ok();
        let text = result.text();
        let report = match self.format.or_else(suggested).unwrap_or(Format::Text) {
            Format::Text if self.quiet && self.output.is_none() => return Ok(()),
            Format::Text => text.clone(),
            Format::Json => output::json(result)?,
            Format::Html => result.html()?,
        };
        output::deliver(
            &report,
            self.output.as_deref(),
            (!self.quiet).then_some(&text),
        )
    }
}
