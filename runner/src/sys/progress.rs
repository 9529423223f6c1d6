//! The progress bar. It shows only where standard error is a terminal.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::sys::terminal::plain;

/// A bar that clears itself when dropped.
pub fn bar(label: &str, total: u64, quiet: bool) -> ProgressBar {
    if quiet {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{msg:30!} [{wide_bar}] {percent:>3}%")
        .expect("the template is valid");
    ProgressBar::new(total)
        .with_style(style.progress_chars("=> "))
        .with_message(plain(label))
        .with_finish(ProgressFinish::AndClear)
}
