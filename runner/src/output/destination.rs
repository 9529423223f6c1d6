//! The options that choose a result's format and where it goes.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::ValueEnum;
use serde::Serialize;

use crate::formats;
use crate::output::{self, Contents, overwrite};

/// Names that promise something other than plain text.
const FORMAT_EXTENSIONS: [&str; 24] = [
    "json", "jsonl", "xml", "junit", "tap", "html", "htm", "xhtml", "md", "markdown", "sarif",
    "csv", "tsv", "yaml", "yml", "toml", "tex", "pdf", "svg", "png", "jpg", "xlsx", "gz", "zip",
];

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
    /// Refuses a file that cannot be written, is one of the `inputs`, or is named for a format that
    /// the command lacks. Call it before the long work, but after the subjects are opened.
    pub fn check(&self, inputs: &[&Path]) -> Result<()> {
        self.file().map_or(Ok(()), |file| overwrite::check(file, inputs))?;
        self.format().map(drop)
    }

    pub fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|file| file.as_os_str() != "-")
    }

    fn format(&self) -> Result<F> {
        let extension = self.file().and_then(|file| file.extension()?.to_str()).unwrap_or_default();
        if let Some(format) = self.format.or_else(|| F::from_str(extension, true).ok()) {
            return Ok(format);
        }
        let names = F::value_variants().iter().filter_map(F::to_possible_value);
        ensure!(
            !FORMAT_EXTENSIONS.iter().any(|known| known.eq_ignore_ascii_case(extension)),
            "this command cannot write .{extension}; choose another name for --output, or a --format: {}",
            names.map(|name| name.get_name().to_string()).collect::<Vec<_>>().join(", ")
        );
        Ok(F::default())
    }

    /// Sends the result where it is wanted. Unless it `is_news`, its text is not printed.
    pub fn deliver(&self, is_news: bool, render: impl Fn(F) -> Result<Contents>) -> Result<()> {
        let format = self.format()?;
        let shows_text = is_news && !self.quiet;
        if !shows_text && format == F::default() && self.output.is_none() {
            return Ok(());
        }
        let delivered = output::deliver(render(format)?, self.file());
        // Each is attempted even if the other fails, so that the result is not lost.
        match shows_text && self.file().is_some() {
            true => delivered.and(output::deliver(render(F::default())?, None)),
            false => delivered,
        }
    }
}

impl Destination<ChartFormat> {
    pub fn deliver_charted(&self, result: &impl Charted) -> Result<()> {
        let render = |format| match format {
            ChartFormat::Text => Ok(result.text()),
            ChartFormat::Json => formats::json(result),
            ChartFormat::Html => result.html(),
        };
        self.deliver(true, |format| render(format).map(Contents::Text))
    }
}
