//! The required tests, the warnings, the diagnosis of a failure, and the report's type.

pub mod baseline;
mod blocks;
pub mod certify;
pub mod diagnosis;
mod families;
mod fingerprint;
pub mod plan;
pub mod report;
mod required;
pub mod warnings;
