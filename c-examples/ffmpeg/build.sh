#!/bin/sh
# Builds the stock FFmpeg in TREE, and beside it the program TREE/ffmpeg-libidct, which uses libidct.
# Under --enable-shared it also builds TREE/libidct/libavcodec.so.N, to stand in for the stock one.
# TREE is FFmpeg's source, or a folder in which it was configured. No source file is changed.
# --default sets the mode of a run without LIBIDCT.
set -eu

fail() {
    echo "$0: $1" >&2
    exit 2
}

usage="usage: build.sh [--default=same|fast] TREE [OPTION OF FFMPEG'S CONFIGURE]..."
default=
case ${1:-} in
--default=same | --default=fast) default=-DLIBIDCT_DEFAULT=${1#*=} && shift ;;
esac
case ${1:--} in
-*) fail "$usage" ;;
esac
pkg-config --exists idct ||
    fail "pkg-config does not find idct. Run 'make install', or set PKG_CONFIG_PATH."
here=$(cd "$(dirname "$0")" && pwd)
tree=$1
shift

if [ $# -gt 0 ] || [ ! -f "$tree/ffbuild/config.mak" ]; then
    [ -f "$tree/libavcodec/idctdsp.h" ] || fail "$tree is not FFmpeg's source tree."
    (cd "$tree" && ./configure "$@")
fi

# libidct is linked statically, so that the results run from anywhere.
make -C "$tree" -j"${JOBS:-$(nproc)}" -f Makefile -f "$here/libidct.mk" with-libidct \
    IDCT_EXAMPLE="$here" \
    IDCT_CFLAGS="$(pkg-config --cflags idct) $default ${IDCT_CFLAGS:-}" \
    IDCT_LIBS="$(pkg-config --libs-only-L idct) -l:libidct.a"
