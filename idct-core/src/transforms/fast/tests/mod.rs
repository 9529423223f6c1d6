#[cfg(feature = "conformance")]
mod paths;
mod proof;
