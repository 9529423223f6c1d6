# shellcheck shell=bash
# Sourced by the checks that use an installed copy, from the workspace root. They share the build
# in target/, and each works in a folder of its own outside the checkout.
set -euo pipefail

checkout=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
prefix=$work/prefix
export CFLAGS="-O2 -Wall -Wextra -Werror"

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# Shows a command's output only if it fails.
quietly() {
    "$@" >"$work/log" 2>&1 || { cat "$work/log" >&2 && fail "$*"; }
}

# expect WHAT ACTUAL EXPECTED
expect() {
    [[ $2 == "$3" ]] || fail "$1: expected '$3', got '$2'"
}

# Runs a command that must fail and print the given text.
expect_failure() {
    local text=$1
    shift
    if "$@" >"$work/log" 2>&1; then cat "$work/log" >&2 && fail "succeeded: $*"; fi
    grep -qF -- "$text" "$work/log" || { cat "$work/log" >&2 && fail "no '$text' from: $*"; }
}

# Runs the given make target, and moves to where a user would be: beside a copy of the examples.
install_and_leave_checkout() {
    quietly make "$1" PREFIX="$prefix"
    export PATH=$prefix/bin:$PATH PKG_CONFIG_PATH=$prefix/lib/pkgconfig LD_LIBRARY_PATH=$prefix/lib
    cp -r "$checkout/c-examples" "$work"
    cd "$work"
}

# Compiles as C99, with warnings as errors.
c99_strict() {
    cc -std=c99 -pedantic -O2 -Wall -Wextra -Werror "$@"
}
