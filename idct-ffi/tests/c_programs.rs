//! Builds C programs against the libraries that cargo has just built, and runs them.

use std::env;
use std::path::Path;
use std::process::Command;

const CRATE: &str = env!("CARGO_MANIFEST_DIR");
/// What Rust's standard library needs, in the static library.
const SYSTEM_LIBRARIES: &[&str] =
    if cfg!(windows) { &["-lntdll", "-luserenv", "-lws2_32"] } else { &["-ldl", "-lm"] };

fn succeed(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{command:?}: {}\n{errors}", output.status);
    String::from_utf8(output.stdout).unwrap().replace("\r\n", "\n")
}

/// What the program prints, which must be the same with the shared and the static library.
fn run(source: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let program = folder.path().join("program").with_extension(env::consts::EXE_EXTENSION);
    let shared = format!("{}idct{}", env::consts::DLL_PREFIX, env::consts::DLL_SUFFIX);
    let [with_shared, with_static] = [shared.as_str(), "libidct.a"].map(|library| {
        let compiler = env::var("CC").unwrap_or(if cfg!(windows) { "gcc" } else { "cc" }.into());
        let mut words = compiler.split_whitespace();
        succeed(
            Command::new(words.next().unwrap())
                .args(words)
                .args(["-std=c99", "-O1", "-pedantic", "-Wall", "-Wextra", "-Werror"])
                .arg(format!("-I{CRATE}/../include"))
                .arg(Path::new(CRATE).join(source))
                .arg(env::current_exe().unwrap().with_file_name(library))
                .args(SYSTEM_LIBRARIES)
                .args(["-pthread", "-o"])
                .arg(&program),
        );
        succeed(&mut Command::new(&program))
    });
    assert_eq!(with_shared, with_static);
    with_shared
}

#[test]
fn known_answers_and_errors() {
    run("tests/c/answers.c");
}

#[test]
fn every_alignment_and_stride() {
    run("tests/c/memory.c");
    run("tests/c/codec_memory.c");
}

#[test]
fn twins_are_the_kernels_that_they_name() {
    run("tests/c/twins.c");
}

#[test]
fn forward_twins_are_the_kernels_that_they_name() {
    run("tests/c/forward.c");
}

#[test]
fn racing_first_calls() {
    run("tests/c/threads.c");
}

#[test]
fn the_example_prints_a_ramp_and_a_brighter_one() {
    let intra = "  93  99 108 121 135 148 157 163\n".repeat(8);
    let predicted = " 103 109 118 131 145 158 167 173\n".repeat(8);
    assert_eq!(
        run("../c-examples/link_libidct.c"),
        format!("intra\n{intra}predicted\n{predicted}")
    );
}
