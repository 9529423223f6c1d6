//! Builds the host's serving loop as a library of its own, which the runner carries.
//!
//! Objects that are not position-independent can only be linked into a program. That program gets
//! its serving loop from this library, so there is one host for every kind of target.

use std::env;
use std::path::Path;
use std::process::Command;

fn main() {
    let variable = |name| env::var_os(name).unwrap_or_else(|| panic!("Cargo sets {name}"));
    let target = variable("TARGET");
    let mut rustc = Command::new(variable("RUSTC"));
    rustc
        .args([
            "src/subject/host/embedded.rs",
            "--edition=2024",
            "--crate-type=cdylib",
            "--cap-lints=allow",
        ])
        .args(["-O", "-Clto", "-Cpanic=abort", "-Cstrip=symbols", "--target"])
        .arg(&target)
        .arg("-o")
        .arg(Path::new(&variable("OUT_DIR")).join("host.so"));
    if let Ok(linker) = env::var("RUSTC_LINKER") {
        rustc.arg(format!("-Clinker={linker}"));
    }
    assert!(rustc.status().expect("rustc runs").success(), "the host library did not build");
    println!("cargo::rerun-if-changed=src/subject/host");
    println!("cargo::rustc-env=IDCT_RUNNER_TARGET={}", target.display());
}
