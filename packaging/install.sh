#!/bin/bash
# Copies what the Makefile built into place, or removes it again. The Makefile sets the variables.
# Usage: install.sh install|uninstall lib|runner...
set -euo pipefail
shopt -s nullglob
shopt -u patsub_replacement 2>/dev/null || true

action=$1
shift

# The absolute form of folder $2, which may start with ~ or be relative to folder $1.
absolute() {
    case $2 in
        \~ | \~/*) realpath -ms -- "$HOME${2#\~}" ;;
        /*) realpath -ms -- "$2" ;;
        *) realpath -ms -- "$1/$2" ;;
    esac
}

prefix=$(absolute "$PWD" "${PREFIX:-/}")
bindir=$(absolute "$prefix" "${BINDIR:-bin}")
includedir=$(absolute "$prefix" "${INCLUDEDIR:-include}")
libdir=$(absolute "$prefix" "${LIBDIR:-lib}")
datadir=$(absolute "$prefix" "${DATADIR:-share}")
cmakedir=$libdir/cmake/idct
root=${DESTDIR:+$(absolute "$PWD" "$DESTDIR")}

# Prints a template with each @NAME@ replaced. The arguments are the file, then NAME=VALUE pairs.
fill() {
    local text pair
    text=$(<"$1")
    for pair in "${@:2}"; do
        text=${text//"@${pair%%=*}@"/${pair#*=}}
    done
    printf '%s\n' "$text"
}

# A folder as pkg-config wants it: under ${prefix} where it can be, with spaces escaped.
pc_folder() {
    local folder=${1/#"$prefix"\//\$\{prefix\}/}
    printf '%s' "${folder// /\\ }"
}

pkg_config_file() {
    fill packaging/idct.pc.in "VERSION=$VERSION" "PREFIX=${prefix// /\\ }" \
        "INCLUDEDIR=$(pc_folder "$includedir")" "LIBDIR=$(pc_folder "$libdir")"
}

cmake_file() {
    fill "packaging/$1.in" "VERSION=$VERSION" "SONAME=$SONAME" "CMAKEDIR=$cmakedir" \
        "TO_BINDIR=$(realpath -ms --relative-to="$cmakedir" "$bindir")" \
        "TO_INCLUDEDIR=$(realpath -ms --relative-to="$cmakedir" "$includedir")"
}

cmake_library_file() {
    fill packaging/idct-library.cmake.in "POINTER_SIZE=$((4 * $(od -An -tu1 -j4 -N1 "$BUILD/libidct.so")))"
}

# place MODE DESTINATION COMMAND...: the file holds what the command prints.
place() {
    echo "$action $root$2"
    if [[ $action == install ]]; then
        "${@:3}" >"$scratch"
        install -D -m "$1" "$scratch" "$root$2"
    else
        rm -f "$root$2"
    fi
}

# link DESTINATION TARGET
link() {
    echo "$action $root$1"
    rm -f "$root$1"
    if [[ $action == install ]]; then ln -s "$2" "$root$1"; fi
}

lib() {
    place 644 "$includedir/idct.h" cat include/idct.h
    place 644 "$libdir/libidct.a" cat "$BUILD/libidct.a"
    place 755 "$libdir/libidct.so.$VERSION" cat "$BUILD/libidct.so"
    link "$libdir/$SONAME" "libidct.so.$VERSION"
    link "$libdir/libidct.so" "$SONAME"
    place 644 "$libdir/pkgconfig/idct.pc" pkg_config_file
    place 644 "$cmakedir/idct-library.cmake" cmake_library_file
    # The loader finds a library in /usr/local/lib only through its cache.
    if [[ -z $root && $EUID == 0 ]]; then PATH=$PATH:/sbin ldconfig || true; fi
}

runner() {
    local page pages=("$BUILD"/man/*.1)
    if [[ $action == uninstall ]]; then
        pages=("$root$datadir"/man/man1/idct-runner{,-*}.1)
    fi
    place 755 "$bindir/idct-runner" cat "$BUILD/idct-runner"
    for page in "${pages[@]}"; do
        place 644 "$datadir/man/man1/${page##*/}" cat "$page"
    done
    place 644 "$datadir/bash-completion/completions/idct-runner" cat "$BUILD/completions.bash"
    place 644 "$datadir/fish/vendor_completions.d/idct-runner.fish" cat "$BUILD/completions.fish"
    place 644 "$datadir/zsh/site-functions/_idct-runner" cat "$BUILD/completions.zsh"
    # The runner's messages point to the manual and its recipes.
    for page in docs/*.md docs/images/* c-examples/{filter,vendor_idct,libjpeg/libidct_hook}.c \
        c-examples/recipes/*/{*.c,*.toml,{src,tests}/*.rs}; do
        place 644 "$datadir/doc/idct/$page" cat "$page"
    done
    if [[ $action == uninstall && -d $root$datadir/doc/idct ]]; then
        find "$root$datadir/doc/idct" -type d -empty -delete
    fi
}

# Either part is of use to CMake without the other.
cmake_package() {
    place 644 "$cmakedir/idct-config.cmake" cmake_file idct-config.cmake
    place 644 "$cmakedir/idct-add-test.cmake" cat packaging/idct-add-test.cmake
    place 644 "$cmakedir/idct-config-version.cmake" cmake_file idct-config-version.cmake
    if [[ $action == uninstall && -d $root$cmakedir ]]; then
        rmdir --ignore-fail-on-non-empty "$root$cmakedir"
    fi
}

scratch=$(mktemp)
trap 'rm -f "$scratch"' EXIT
for part; do "$part"; done
cmake_package
