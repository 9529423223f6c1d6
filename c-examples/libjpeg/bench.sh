#!/bin/bash
# Times a command that uses libjpeg, with and without the hook preloaded, and discards its output.
set -euo pipefail
# shellcheck source=c-examples/time_pair.sh
. "$(dirname "$0")/../time_pair.sh"

if [[ $# -lt 2 || ! -f $1 ]]; then
    echo "usage: [ROUNDS=N] bench.sh LIBIDCT-JPEG.SO COMMAND [ARGUMENT]..." >&2
    echo "       [ROUNDS=N] bench.sh DECODE_JPEG PICTURE [OPTION OF DECODE_JPEG]..." >&2
    exit 2
fi
hook=$(realpath "$1") command=("${@:2}")

if [[ $1 == *.so ]]; then
    stock() { "${command[@]}" >/dev/null; }
    libidct() { LD_PRELOAD=$hook "${command[@]}" >/dev/null; }
else
    stock() { djpeg <"${command[0]}" >/dev/null; }
    libidct() { "$hook" "${command[@]:1}" <"${command[0]}" >/dev/null; }
fi
time_pair
