#!/bin/sh
# Records what idct8x8.v gives for a set of hex vectors, with Icarus Verilog.
#
#     simulate.sh DIR [IVERILOG-OPTIONS]
set -eu
vectors=${1:?usage: simulate.sh DIR [IVERILOG-OPTIONS]}
shift
here=$(dirname "$0")
bench=$(mktemp)
trap 'rm -f "$bench"' EXIT

for input in "$vectors"/input/*.hex; do
    words=$(wc -l <"$input")
    iverilog -Wall -o "$bench" -Pbench.WORDS="$words" "$@" "$here/bench.v" "$here/idct8x8.v"
    vvp -N "$bench" +input="$input" +output="$vectors/output/${input##*/}"
done
