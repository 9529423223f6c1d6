//! Processes, threads, files and the terminal. Nothing outside this folder knows the operating
//! system, and within it only [`os`] does.

pub mod cleanup;
pub mod os;
pub mod parallel;
pub mod pipes;
pub mod printed;
pub mod process;
pub mod terminal;
pub mod whole_file;
