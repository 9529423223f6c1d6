//! Every integration test, in one binary so that it is linked once.

mod c_programs;
#[cfg(target_os = "linux")]
mod header;
