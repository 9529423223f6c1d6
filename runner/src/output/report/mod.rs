//! The report of `check` in each format.

mod cases;
mod facts;
mod html;
mod junit;
mod markdown;
mod tap;
pub mod text;

use std::path::PathBuf;

use anyhow::Result;
use clap::ValueEnum;

use crate::check::report::Report;
use crate::formats;

#[derive(Clone, Copy, Debug, Default, PartialEq, ValueEnum)]
pub enum Format {
    #[default]
    #[value(alias = "txt")]
    Text,
    Json,
    #[value(alias = "xml")]
    Junit,
    Tap,
    #[value(alias = "htm")]
    Html,
    #[value(alias = "md")]
    Markdown,
}

impl Format {
    /// A file, and the format that its extension names.
    pub fn with_file(name: &str) -> Result<(Self, PathBuf), &'static str> {
        let file = PathBuf::from(name);
        let format = file.extension().and_then(|it| Self::from_str(it.to_str()?, true).ok());
        Ok((format.ok_or("its extension must be .txt, .json, .xml, .tap, .html or .md")?, file))
    }
}

pub fn render(report: &Report, format: Format) -> Result<String> {
    match format {
        Format::Text => Ok(text::render(report)),
        Format::Json => formats::json(report),
        Format::Junit => Ok(junit::render(report)),
        Format::Tap => Ok(tap::render(report)),
        Format::Html => html::render(report),
        Format::Markdown => Ok(markdown::render(report)),
    }
}
