//! Gives the ISO/IEC 23002-1 verdict on any 8x8 inverse DCT.
//!
//! This crate is the `idct-runner` program. To test an IDCT from Rust, use `idct-core`.

// Each of these uses only those below it; see ARCHITECTURE.md.
mod commands;

mod output;

mod tools;

mod check;

mod subject;

mod formats;

mod sys;

use std::process::ExitCode;

use clap::Parser;
use sys::terminal;
/// Shared with the benchmark against other IDCTs. No part of it is stable.
#[doc(hidden)]
pub use tools::bench;

/// Runs the command line. It starts the current program again to host plugins, so only the
/// `idct-runner` program may call it.
#[doc(hidden)]
pub fn main() -> ExitCode {
    subject::serve_if_asked();
    let status = commands::Cli::parse().run().unwrap_or_else(|error| {
        terminal::error(&format!("{error:#}"));
        commands::Status::NoVerdict
    });
    ExitCode::from(status as u8)
}
