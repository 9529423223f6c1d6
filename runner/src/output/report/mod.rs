//! The report of `check` in each format.

mod cases;
mod html;
mod junit;
mod tap;
pub mod text;

use anyhow::Result;

use crate::check::report::Report;
use crate::formats;

#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
    #[value(alias = "xml")]
    Junit,
    Tap,
    #[value(alias = "htm")]
    Html,
}

pub fn render(report: &Report, format: Format) -> Result<String> {
    match format {
        Format::Text => Ok(text::render(report)),
        Format::Json => formats::json(report),
        Format::Junit => junit::render(report),
        Format::Tap => Ok(tap::render(report)),
        Format::Html => html::render(report),
    }
}
