#!/bin/bash
# Times a whole decode on one thread, with and without libidct. Output options make it an encode.
# In a tree with shared libraries, one program runs with each libavcodec.
set -euo pipefail
# shellcheck source=c-examples/time_pair.sh
. "$(dirname "$0")/../time_pair.sh"

if [[ $# -lt 2 || ! -x $1/ffmpeg-libidct ]]; then
    echo "usage: [LIBIDCT=MODE] [ROUNDS=N] [LOOPS=N] bench.sh TREE STREAM [OUTPUT OPTION]..., after build.sh TREE" >&2
    exit 2
fi
tree=$1
options=(-nostdin -v error -threads 1 -stream_loop "$((${LOOPS:-1} - 1))" -i "$2" -an -threads 1 "${@:3}" -f null -)
libraries=$(printf '%s:' "$tree"/lib{av,sw,post}*)${LD_LIBRARY_PATH:-$tree}

stock() { LD_LIBRARY_PATH=$libraries "$tree/ffmpeg" "${options[@]}"; }
if grep -qx CONFIG_SHARED=yes "$tree/ffbuild/config.mak"; then
    libidct() { LD_LIBRARY_PATH=$tree/libidct:$libraries "$tree/ffmpeg" "${options[@]}"; }
else
    libidct() { "$tree/ffmpeg-libidct" "${options[@]}"; }
fi
time_pair
