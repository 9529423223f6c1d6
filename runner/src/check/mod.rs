//! The required tests, the warnings, the diagnosis of a failure, and the report's type.

pub mod baseline;
mod blocks;
pub mod certify;
pub mod cpus;
pub mod diagnosis;
pub mod families;
mod fingerprint;
pub mod levels;
pub mod options;
pub mod plan;
pub mod report;
mod required;
pub mod scan;
mod survivors;
pub mod warnings;
