#!/bin/bash
# Times a whole decode on one thread with the two programs that build.sh made, in interleaved rounds.
set -euo pipefail

if [[ $# != 2 || ! -x $1/ffmpeg-libidct ]]; then
    echo "usage: [ROUNDS=N] bench.sh TREE STREAM, after build.sh TREE" >&2
    exit 2
fi
tree=$1 stream=$2 rounds=${ROUNDS:-40}

# CPU time rather than elapsed time, which other programs disturb more.
milliseconds() {
    local TIMEFORMAT='%3U %3S' times user system
    times=$({ time "$tree/$1" -nostdin -v error -threads 1 -i "$stream" -an -f null - 2>&3; } 3>&2 2>&1) ||
        return
    read -r user system <<<"${times//[.,]/}"
    echo $((10#$user + 10#$system))
}

for ((round = 0; round < rounds; round++)); do
    stock=$(milliseconds ffmpeg)
    ours=$(milliseconds ffmpeg-libidct)
    echo "$stock $ours"
done | awk '
    NR == 1 || $1 < stock { stock = $1 }
    NR == 1 || $2 < ours { ours = $2 }
    END {
        if (!ours) exit 1
        printf "best of %d rounds: stock %d ms, libidct %d ms, %.3fx\n", NR, stock, ours, stock / ours
    }'
