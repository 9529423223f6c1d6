//! Processes, signals, shared memory and the terminal: all that is Linux's own.

pub mod cleanup;
pub mod opening;
pub mod orphans;
pub mod parallel;
pub mod pipes;
mod printed;
pub mod process;
pub mod progress;
pub mod terminal;
pub mod whole_file;
