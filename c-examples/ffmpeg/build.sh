#!/bin/sh
# Builds TREE/ffmpeg-libidct, which decodes with libidct, and the stock TREE/ffmpeg beside it.
# TREE is FFmpeg's source, or a folder in which it was configured. No source file is changed.
set -eu

fail() {
    echo "$0: $1" >&2
    exit 2
}

[ $# -ge 1 ] || fail "usage: build.sh TREE [OPTION OF FFMPEG'S CONFIGURE]..."
pkg-config --exists idct ||
    fail "pkg-config does not find idct. Run 'make install', or set PKG_CONFIG_PATH."
here=$(cd "$(dirname "$0")" && pwd)
tree=$1
shift

if [ $# -gt 0 ] || [ ! -f "$tree/ffbuild/config.mak" ]; then
    [ -f "$tree/libavcodec/idctdsp.h" ] || fail "$tree is not FFmpeg's source tree."
    (cd "$tree" && ./configure "$@")
fi

# Linked statically, as FFmpeg's own libraries are, so that the program runs from anywhere.
make -C "$tree" -j"${JOBS:-$(nproc)}" -f Makefile -f "$here/libidct.mk" ffmpeg ffmpeg-libidct \
    IDCT_HOOK="$here/libidct_hook.c" \
    IDCT_CFLAGS="$(pkg-config --cflags idct) ${IDCT_CFLAGS:-}" \
    IDCT_LIBS="$(pkg-config --libs-only-L idct) -l:libidct.a"
