#!/bin/bash
# Times a full `check` of libidct.so against direct.c, and shows how time and memory grow with the
# number of blocks.
set -euo pipefail
cd "$(dirname "$0")/../.."

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cargo build --release --quiet
cc -O2 -Wall -Wextra -Werror -Iinclude benchmarks/runner/direct.c target/release/libidct.a -lm -o "$work/direct"
check=(target/release/idct-runner check target/release/libidct.so --cpus host --jobs 2 --quiet)

# best_milliseconds ROUNDS COMMAND...
best_milliseconds() {
    local rounds=$1 start
    shift
    for ((; rounds > 0; rounds--)); do
        start=$(date +%s%N)
        "$@" >/dev/null || exit
        echo $((($(date +%s%N) - start) / 1000000))
    done | sort -n | sed -n 1p
}

# The resident memory of the command and its children together, sampled while it runs.
peak_megabytes() {
    "$@" &
    local runner=$!
    while ps -o rss= --pid $runner --ppid $runner | awk '{sum += $1} END {print sum / 1024; exit NR == 0}'; do
        sleep 0.05
    done | sort -n | tail -n 1
    wait $runner
}

for round in 1 2 3 4 5; do
    direct=$(best_milliseconds 1 "$work/direct")
    ours=$(best_milliseconds 5 "${check[@]}")
    echo "round $round: direct.c $direct ms, check $ours ms, ratio $((direct / ours))"
done

for blocks in 1000000 10000000 30000000; do
    echo "{\"name\": \"long\", \"tests\": [{\"part\": \"main\", \"kind\": \"random\",
        \"low\": 256, \"high\": 255, \"blocks\": $blocks}]}" >"$work/long.json"
    long=("${check[@]}" --profile "$work/long.json")
    echo "2 x $blocks blocks: $(best_milliseconds 1 "${long[@]}") ms, $(peak_megabytes "${long[@]}") MB"
done
