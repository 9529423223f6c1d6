# shellcheck shell=bash
# Sourced from the workspace root.

# Switches to the oldest Rust that idct-core and libidct support, with a build folder of its own.
use_oldest_library_rust() {
    local version toolchain
    version=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' idct-core/Cargo.toml).0
    toolchain=${OLDEST_LIBRARY_RUST:-$PWD/target/rust-$version}
    if [[ ! -d $toolchain/lib/rustlib/aarch64-unknown-linux-gnu ]]; then
        micromamba create --quiet --yes --prefix "$toolchain" --channel conda-forge \
            "rust=$version" "rust-std-aarch64-unknown-linux-gnu=$version"
    fi
    export PATH=$toolchain/bin:$PATH CARGO_TARGET_DIR=$PWD/target/oldest-library-rust
    [[ $(rustc --version) == "rustc $version "* ]] || { echo "rustc is not $version" >&2 && exit 1; }
}
