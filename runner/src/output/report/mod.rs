//! The report of `check` in each format.

mod cases;
mod facts;
mod html;
mod junit;
mod markdown;
mod picture;
mod tap;
pub mod text;

use std::path::PathBuf;

use anyhow::Result;
use clap::ValueEnum;

use crate::check::report::Report;
use crate::formats;
use crate::output::Contents;
use crate::sys::terminal;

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
    #[value(alias = "jpg")]
    Jpeg,
}

impl Format {
    /// A file, and the format that its extension names.
    pub fn with_file(name: &str) -> Result<(Self, PathBuf), &'static str> {
        let file = PathBuf::from(name);
        let format = file.extension().and_then(|it| Self::from_str(it.to_str()?, true).ok());
        let advice = "its extension must be .txt, .json, .xml, .tap, .html, .md or .jpg";
        Ok((format.ok_or(advice)?, file))
    }
}

/// Gives nothing if the format is a picture and there is none to show, and then says why.
pub fn render(report: &Report, format: Format) -> Result<Contents> {
    Ok(Contents::Text(match format {
        Format::Text => text::render(report),
        Format::Json => formats::json(report)?,
        Format::Junit => junit::render(report),
        Format::Tap => tap::render(report),
        Format::Html => html::render(report)?,
        Format::Markdown => markdown::render(report),
        Format::Jpeg => {
            let explain = |cause| terminal::note(&format!("no picture was written: {cause:#}"));
            return Ok(Contents::Picture(picture::render(report).map_err(explain).ok()));
        }
    }))
}
