#!/bin/bash
# Times a whole decode on one thread with the two programs that build.sh made.
set -euo pipefail
# shellcheck source=c-examples/time_pair.sh
. "$(dirname "$0")/../time_pair.sh"

if [[ $# != 2 || ! -x $1/ffmpeg-libidct ]]; then
    echo "usage: [LIBIDCT=MODE] [ROUNDS=N] bench.sh TREE STREAM, after build.sh TREE" >&2
    exit 2
fi
tree=$1
options=(-nostdin -v error -threads 1 -i "$2" -an -f null -)

stock() { "$tree/ffmpeg" "${options[@]}"; }
libidct() { "$tree/ffmpeg-libidct" "${options[@]}"; }
time_pair
