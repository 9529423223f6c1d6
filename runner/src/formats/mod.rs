//! What users write and store: numbers, profiles, vector sets, clips. Also the arrays that hold them.

pub mod arrays;
pub mod baseline;
pub mod blocks;
mod digest;
mod json;
pub mod numbers;
pub mod profiles;
#[cfg(test)]
pub mod seeded;
pub mod vectors;
pub mod y4m;

pub use digest::Digested;
pub use json::json;

/// A regular expression that is written in our source.
pub fn pattern(text: &str) -> regex_lite::Regex {
    regex_lite::Regex::new(text).expect("the pattern is valid")
}
