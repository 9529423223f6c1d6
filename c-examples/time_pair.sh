# shellcheck shell=bash
# Sourced by the bench.sh of each codec, which defines the functions `stock` and `libidct`.

# CPU time rather than elapsed time, which other programs disturb more.
milliseconds() {
    local TIMEFORMAT='%3U %3S' times user system
    times=$({ time "$1" 2>&3; } 3>&2 2>&1) || return
    read -r user system <<<"${times//[.,]/}"
    echo "$1 $((10#$user + 10#$system))"
}

# A machine's speed changes from one second to the next. So the two run at once on one core, where
# they take turns every few milliseconds and meet the same disturbances.
time_round() (
    cores=$(taskset -cp "$BASHPID")
    taskset -cp "${cores##*[ ,-]}" "$BASHPID" >/dev/null
    milliseconds "$1" &
    milliseconds "$2"
    status=$?
    wait $! && exit "$status"
)

time_pair() {
    local rounds=${ROUNDS:-40} round order=(stock libidct) times results=
    if [[ ! $rounds =~ ^[1-9][0-9]*$ ]]; then
        echo "ROUNDS=$rounds is not a positive number" >&2
        return 2
    fi
    for ((round = 0; round < rounds; round++)); do
        times=$(time_round "${order[@]}") || return
        results+=$(awk '{ ms[$1] = $2 ? $2 : 1 }
            END { print int(1000 * ms["stock"] / ms["libidct"]), ms["stock"], ms["libidct"] }' <<<"$times")$'\n'
        order=("${order[1]}" "${order[0]}")
    done

    printf %s "$results" | sort -n | awk '
        { ratio[NR] = $1 / 1000; stock[NR] = $2; ours[NR] = $3 }
        NR == 1 || $2 < least_stock { least_stock = $2 }
        NR == 1 || $3 < least_ours { least_ours = $3 }
        END {
            pair = "stock %d ms, libidct %d ms, %.3fx\n"
            middle = int((NR + 1) / 2); quarter = int((NR + 3) / 4)
            printf "the least time of each: " pair, least_stock, least_ours, least_stock / least_ours
            printf "the middle half of the rounds: %.3fx to %.3fx\n", ratio[quarter], ratio[NR + 1 - quarter]
            printf "the median of %d rounds: " pair, NR, stock[middle], ours[middle], ratio[middle]
        }'
}
