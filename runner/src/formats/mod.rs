//! What users write and store: numbers, profiles, vector sets.

mod digest;
mod json;
pub mod numbers;
pub mod profiles;
pub mod vectors;

pub use digest::Digested;
pub use json::json;
