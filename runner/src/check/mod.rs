//! The required tests, the warnings, the diagnosis of a failure, and the report's type.

pub mod baseline;
pub mod certify;
pub mod diagnosis;
pub mod report;
pub mod warnings;
