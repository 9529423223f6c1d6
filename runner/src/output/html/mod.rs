//! Self-contained, printable HTML pages, and the parts that they share.

mod grid;
mod lines;

use std::env::{self, consts};
use std::time::{Duration, SystemTime};

use anyhow::{Context, Result};
use idct_core::Isa;

use super::markup::{Markup, markup};
pub use grid::{Cell, Grid, Shade};
pub use lines::LineChart;

/// A whole page. `title` names its window, and `heading` stands above `body`.
pub fn page(title: &str, heading: &str, body: Markup) -> Result<String> {
    let page = markup!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<header>
<h1>{heading}</h1>
<p class="note">Run on <time>{date}</time> by idct-runner {version}, on {system}</p>
</header>
<main>
{body}</main>
</body>
</html>
"#,
        title,
        style = Markup::trusted(include_str!("style.css").into()),
        heading,
        date = date()?,
        version = env!("CARGO_PKG_VERSION"),
        system = system(),
        body,
    );
    Ok(page.into_string())
}

/// Now, or the time that a reproducible build asks for.
fn date() -> Result<String> {
    let time = match env::var_os("SOURCE_DATE_EPOCH").filter(|text| !text.is_empty()) {
        Some(text) => {
            let seconds = text.to_str().and_then(|text| text.parse::<u32>().ok());
            let seconds = seconds.with_context(|| {
                format!("SOURCE_DATE_EPOCH must be the whole seconds since 1970, not {text:?}")
            })?;
            SystemTime::UNIX_EPOCH + Duration::from_secs(seconds.into())
        }
        None => SystemTime::now(),
    };
    let stamp = humantime::format_rfc3339_seconds(time).to_string();
    Ok(stamp.replace('T', " ").replace('Z', " UTC"))
}

/// With the CPU's vector instruction sets, since a kernel may choose its code by them.
fn system() -> String {
    let sets = Isa::ALL.iter().filter(|isa| **isa != Isa::Scalar && isa.is_supported());
    let sets = sets.map(|isa| format!(", {}", isa.name()));
    format!("{} ({}{})", consts::OS, consts::ARCH, sets.collect::<String>())
}

/// A paragraph in small print for each text.
pub fn notes(texts: impl IntoIterator<Item = impl AsRef<str>>) -> Markup {
    Markup::each(texts, |text| markup!("<p class=\"note\">{text}</p>\n", text = text.as_ref()))
}

/// `tone` is a class of the style sheet, such as `pass`.
pub fn banner(tone: &str, contents: Markup) -> Markup {
    markup!("<div class=\"banner {tone}\">\n{contents}</div>\n", tone, contents)
}

/// A table that scrolls on a narrow screen. `head` has the cells of its first row.
pub fn table(head: Markup, body: Markup) -> Markup {
    markup!(
        "<div class=\"scroll\"><table>\n<thead><tr>{head}</tr></thead>\n{body}</table></div>\n",
        head,
        body
    )
}

/// Right-aligned cells. `tag` is `th` or `td`.
pub fn number_cells(tag: &str, texts: impl IntoIterator<Item = impl AsRef<str>>) -> Markup {
    Markup::each(texts, |text| {
        markup!(r#"<{tag} class="number">{text}</{tag}>"#, tag, text = text.as_ref())
    })
}

/// An entry of a `<dl>` that names a file, with `more` below it.
pub fn named_file(role: &str, name: &str, sha256: Option<&str>, more: Markup) -> Markup {
    let digest = sha256
        .map(|sha256| markup!(r#"<div class="note">SHA-256 <code>{sha256}</code></div>"#, sha256));
    markup!("<dt>{role}</dt><dd>{name}{digest}{more}</dd>\n", role, name, digest, more)
}

pub fn side_by_side(grids: &[Grid]) -> Markup {
    markup!("<div class=\"figures\">{grids}</div>\n", grids = Markup::each(grids, Grid::figure))
}

/// Folded away, since the command spells out all 64 values of a block that is shown above it.
pub fn replay(command: Option<&str>) -> Markup {
    Markup::each(command, |command| {
        markup!(
            "<details><summary>The command that replays this block</summary><pre>{command}</pre></details>\n",
            command
        )
    })
}
