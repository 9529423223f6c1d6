//! Builds the host. The runner links it, to host a library itself, and carries it as an object, to
//! link it with a target.

use std::path::Path;
use std::{env, fs};

fn main() {
    let variable = |name| env::var(name).unwrap_or_else(|_| panic!("Cargo sets {name}"));
    let mut build = cc::Build::new();
    build.file("host/host.c").opt_level(2).debug(false);
    if !build.get_compiler().is_like_msvc() {
        build.flag("-fno-lto");
    }
    // A newer compiler's warning must not stop an installation.
    build.warnings_into_errors(variable("PROFILE") == "debug");
    if env::var_os("CARGO_FEATURE_POSIX_ONLY").is_some() {
        build.define("IDCT_HOST_POSIX_ONLY", None);
    }
    let objects = build.compile_intermediates();
    fs::copy(&objects[0], Path::new(&variable("OUT_DIR")).join("host.o")).expect("it was built");
    cc::Build::new().objects(objects).compile("idct_host");
    println!("cargo::rustc-env=PROFILE={}", variable("PROFILE"));
    println!("cargo::rerun-if-changed=host");
}
