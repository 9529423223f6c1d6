//! The options that choose a result's format and where it goes.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::ValueEnum;
use serde::Serialize;

use crate::formats;
use crate::output;

#[derive(Clone, Copy, Debug, Default, PartialEq, ValueEnum)]
pub enum TextOrJson {
    #[default]
    Text,
    Json,
}

/// The formats of a [`Charted`] result.
#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum ChartFormat {
    #[default]
    Text,
    Json,
    #[value(alias = "htm")]
    Html,
}

/// A result whose page has charts.
pub trait Charted: Serialize {
    fn text(&self) -> String;
    fn html(&self) -> Result<String>;
}

/// A command's formats. The default one is text, and a format's names are its file extensions.
pub trait Formats: ValueEnum + Copy + Default + PartialEq + Send + Sync + 'static {}

impl<F: ValueEnum + Copy + Default + PartialEq + Send + Sync + 'static> Formats for F {}

#[derive(clap::Args)]
pub struct Destination<F: Formats> {
    /// The result's format [default: as the --output file's extension suggests, or text]
    #[arg(long, value_enum)]
    format: Option<F>,
    /// Write the result to a file, and still print the text
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print neither the text nor progress
    #[arg(long, short)]
    pub quiet: bool,
}

impl<F: Formats> Destination<F> {
    /// Refuses, before any work is done, a file that cannot be written or is one of the `inputs`.
    pub fn check<'a>(&self, inputs: impl IntoIterator<Item = &'a Path>) -> Result<()> {
        self.output.as_ref().map_or(Ok(()), |file| output::check_destination(file, inputs))
    }

    /// Sends the result where it is wanted. Unless `is_worth_showing`, its text is not printed.
    pub fn deliver(
        &self,
        is_worth_showing: bool,
        render: impl Fn(F) -> Result<String>,
    ) -> Result<()> {
        let suggested = || F::from_str(self.output.as_ref()?.extension()?.to_str()?, true).ok();
        let format = self.format.or_else(suggested).unwrap_or_default();
        let text = (is_worth_showing && !self.quiet).then(|| render(F::default())).transpose()?;
        if text.is_none() && format == F::default() && self.output.is_none() {
            return Ok(());
        }
        output::deliver(&render(format)?, self.output.as_deref(), text.as_deref())
    }
}

impl Destination<ChartFormat> {
    pub fn deliver_charted(&self, result: &impl Charted) -> Result<()> {
        self.deliver(true, |format| match format {
            ChartFormat::Text => Ok(result.text()),
            ChartFormat::Json => formats::json(result),
            ChartFormat::Html => result.html(),
        })
    }
}
