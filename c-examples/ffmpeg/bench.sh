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

# The median of the rounds' ratios, because a machine's speed changes from one second to the next.
for ((round = 0; round < rounds; round++)); do
    stock=$(milliseconds ffmpeg)
    ours=$(milliseconds ffmpeg-libidct)
    echo "$((1000 * stock / (ours > 0 ? ours : 1))) $stock $ours"
done | sort -n | awk '
    { round[NR] = sprintf("stock %d ms, libidct %d ms, %.3fx", $2, $3, $1 / 1000) }
    END {
        if (!NR) exit 1
        printf "the median of %d rounds: %s\n", NR, round[int((NR + 1) / 2)]
    }'
