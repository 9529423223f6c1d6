//! Self-contained, printable HTML pages, and the parts that they share. `html!` escapes each value.

mod grid;
mod lines;

use std::env::{self, consts};
use std::ffi::OsString;
use std::time::{Duration, SystemTime};

use anyhow::{Context, Result};
use idct_core::Isa;
use maud::{DOCTYPE, Markup, Render, html};

use crate::check::report::Example;
use crate::sys::terminal::plain;
pub use grid::{Cell, Grid, Shade};
pub use lines::LineChart;

const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";
const LINE_ENDS: [&str; 7] = ["</p>", "</tr>", "</h3>", "</div>", "</dd>", "</g>", "</html>"];

/// A whole page. `title` names its window, and `heading` stands above `body`.
pub fn page(title: &str, heading: &str, body: Markup) -> Result<String> {
    let program = concat!("idct-runner ", env!("CARGO_PKG_VERSION"));
    let system = system();
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                title { (title) }
                style {}
            }
            body {
                header {
                    h1 { (heading) }
                    p.note { "Run on " time { (date()?) } (format!(" by {program}, on {system}")) }
                }
                main { (body) }
            }
        }
    };
    // Values are escaped, so these are our own tags.
    let page =
        LINE_ENDS.iter().fold(plain(&page.0), |page, it| page.replace(it, &format!("{it}\n")));
    Ok(page.replace("<style>", concat!("<style>\n", include_str!("style.css"))))
}

/// Now, or the time that a reproducible build asks for.
fn date() -> Result<String> {
    let since_1970 = |text: OsString| {
        let seconds = text.to_str().and_then(|text| text.parse::<u32>().ok());
        let time = seconds.map(|it| SystemTime::UNIX_EPOCH + Duration::from_secs(it.into()));
        time.context(format!(
            "SOURCE_DATE_EPOCH must be the whole seconds since 1970, not {text:?}"
        ))
    };
    let fixed = env::var_os("SOURCE_DATE_EPOCH").filter(|text| !text.is_empty());
    let time = fixed.map_or(Ok(SystemTime::now()), since_1970)?;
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
pub fn notes(texts: impl IntoIterator<Item = impl Render>) -> Markup {
    html! { @for text in texts { p.note { (text) } } }
}

/// Text of several lines. In any other value a line break is spelt out.
pub fn preformatted(text: &str) -> Markup {
    html! { pre { @for line in text.lines() { (line.replace('\t', "    ")) br; } } }
}

/// A table that scrolls on a narrow screen. `head` has the cells of its first row.
pub fn table(head: Markup, body: Markup) -> Markup {
    html! { div.scroll { table { thead { tr { (head) } } (body) } } }
}

/// Right-aligned cells of a table's head.
pub fn number_heads(texts: &[&str]) -> Markup {
    html! { @for text in texts { th.number { (text) } } }
}

pub fn numbers(values: impl IntoIterator<Item = impl Render>) -> Markup {
    html! { @for value in values { td.number { (value) } } }
}

/// An entry of a `<dl>` that names a file, with `remarks` below it.
pub fn named_file(role: &str, name: &str, sha256: Option<&str>, remarks: Markup) -> Markup {
    let digest = html! { @if let Some(it) = sha256 { div.note { "SHA-256 " code { (it) } } } };
    html! { dt { (role) } dd { (name) (digest) (remarks) } }
}

/// The input and the two outputs as grids with these titles, and the command that replays them.
pub fn example(example: &Example, titles: [&str; 3]) -> Markup {
    let Example { coefficients, expected, .. } = example;
    let block = |title, values: &[i32], shade: &dyn Fn(usize) -> Shade| {
        Grid::of_block(title, "", |i| Cell::new(values[i].to_string(), shade(i)))
    };
    let input = |i: usize| if coefficients[i] == 0 { Shade::Blank } else { Shade::Blue(0.4) };
    let error = |is_wrong| if is_wrong { Shade::Red(0.5) } else { Shade::Blank };
    html! {
        div.figures {
            (block(titles[0], coefficients, &input))
            @if let Some(actual) = &example.actual {
                (block(titles[1], expected, &|_| Shade::Blank))
                (block(titles[2], actual, &|i| error(actual[i] != expected[i])))
            }
        }
        // Folded away, since the command spells out all 64 values.
        @if let Some(command) = &example.replay {
            details { summary { "The command that replays this block" } pre { (command) } }
        }
    }
}
