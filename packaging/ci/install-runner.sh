#!/bin/bash
# Builds idct-runner from the checkout that this script is in, as FOLDER/bin/idct-runner.
# Usage: install-runner.sh FOLDER
set -euo pipefail

checkout=$(CDPATH='' cd -- "$(dirname "$0")/../.." && pwd)
mkdir -p -- "$1"
# Outside the job's folder, its rust-toolchain.toml does not choose the compiler.
CDPATH='' cd -- "$1"
# The job's flags and compilers are meant for the IDCT, which may be for another CPU.
unset CC CXX AR CPPFLAGS CFLAGS CXXFLAGS RUSTFLAGS CARGO_BUILD_TARGET
cargo install --locked --path "$checkout/runner" --root . || {
    echo "error: cannot install idct-runner; it needs Rust 1.94 or later" >&2
    exit 2
}
