//! What users write and store: numbers, profiles, vector sets, clips.

mod digest;
mod json;
pub mod numbers;
pub mod profiles;
pub mod stored_report;
#[cfg(test)]
pub mod seeded;
pub mod vectors;
pub mod y4m;

pub use digest::Digested;
pub use json::json;
