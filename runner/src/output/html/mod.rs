//! Self-contained, printable HTML pages, and the charts in them.

mod grid;
mod lines;

use anyhow::Result;
use minijinja::{AutoEscape, Environment, UndefinedBehavior, Value};
use serde::Serialize;

use crate::sys::terminal::plain;
pub use grid::{Cell, Grid, Shade};
pub use lines::{LineChart, Series};

/// Fills a template. A whole page extends `page.html`, which has the blocks `title` and `body`.
///
/// Every value is escaped and kept on one line, so give text of several lines as a list.
pub fn render(template: &str, values: impl Serialize) -> Result<String> {
    let mut environment = Environment::new();
    environment.set_auto_escape_callback(|_| AutoEscape::Html);
    environment.set_undefined_behavior(UndefinedBehavior::SemiStrict);
    environment.set_trim_blocks(true);
    environment.set_lstrip_blocks(true);
    environment.set_keep_trailing_newline(true);
    environment.set_formatter(|output, state, value| {
        let text = value.as_str().filter(|_| !value.is_safe());
        let cleaned = text.map(|text| Value::from(plain(text)));
        minijinja::escape_formatter(output, state, cleaned.as_ref().unwrap_or(value))
    });
    environment.add_global("runner_version", env!("CARGO_PKG_VERSION"));
    environment.add_template("page.html", include_str!("page.html"))?;
    environment.add_template("style.css", include_str!("style.css"))?;
    Ok(environment.render_str(template, values)?)
}

/// Markup that a template inserts as it is.
#[derive(Serialize)]
#[serde(transparent)]
pub struct Figure(Value);

impl Figure {
    fn new(template: &str, values: impl Serialize) -> Result<Self> {
        Ok(Self(Value::from_safe_string(render(template, values)?)))
    }
}
