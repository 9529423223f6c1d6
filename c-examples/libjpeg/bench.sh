#!/bin/bash
# Times a whole decode with djpeg and with the example, which must use the same libjpeg.
set -euo pipefail
# shellcheck source=c-examples/time_pair.sh
. "$(dirname "$0")/../time_pair.sh"

if [[ $# -lt 2 || ! -f $2 ]]; then
    echo "usage: [ROUNDS=N] bench.sh DECODE_JPEG PICTURE [OPTION OF DECODE_JPEG]..." >&2
    exit 2
fi
program=$1 picture=$2 options=("${@:3}")

stock() { djpeg <"$picture" >/dev/null; }
libidct() { "$program" "${options[@]}" <"$picture" >/dev/null; }
time_pair
