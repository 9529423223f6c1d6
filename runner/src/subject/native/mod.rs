//! Targets that are machine code: libraries, sources, headers, objects and archives.

mod arguments;
mod binary;
mod calls;
mod compile;
mod inputs;
mod layout;
mod link;
mod pixels;
mod platform;
mod plugin;
mod run_with;
mod symbols;
mod toolchain;
mod wrapper;

pub use layout::Conditions;
pub use pixels::OddPixel;
pub use plugin::Plugin;
pub use toolchain::VARIABLES;

/// The host, built for the platform that the runner was built for.
static HOST_OBJECT: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/host.o"));
