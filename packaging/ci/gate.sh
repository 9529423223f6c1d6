#!/bin/bash
# All that a CI job needs: installs idct-runner from the checkout that this script is in, and qemu
# where it can, runs `idct-runner check`, and leaves its reports. It exits as the check does.
#
#   IDCT_ARGUMENTS   The arguments of the check, on any number of lines. Quotes group words, and
#                    nothing is expanded.
#   IDCT_REPORTS     The folder for report.json, .xml, .md and .html (default: idct-report)
#   IDCT_RUNNER      A runner to use instead of installing one
set -euo pipefail

give_up() {
    echo "error: $*" >&2
    exit 2
}

# Splits $1 into the array `arguments`. Fails if a quote is not closed.
split() {
    local LC_ALL=C rest=$1 word
    # YAML may have folded a line, so that only a space follows the backslash that ended it.
    local gap='^([[:space:]]|\\[[:space:]]|\\$)*' continuation=$'^\\\\(\r?\n|$)'
    local piece="^('([^']*)'|\"([^\"]*)\"|\\\\(.)|([^'\"\\[:space:]]+))"
    while [[ $rest =~ $gap ]] && rest=${rest:${#BASH_REMATCH[0]}} && [[ -n $rest ]]; do
        word=
        while [[ $rest == [![:space:]]* ]]; do
            if ! [[ $rest =~ $continuation ]]; then
                [[ $rest =~ $piece ]] || return 1
                word+=${BASH_REMATCH[2]}${BASH_REMATCH[3]}${BASH_REMATCH[4]}${BASH_REMATCH[5]}
            fi
            rest=${rest:${#BASH_REMATCH[0]}}
        done
        arguments+=("$word")
    done
}

is_an_argument() {
    local word
    for word in "${arguments[@]}"; do
        if [[ $word -ef $1 || ${word#--*=} -ef $1 ]]; then return 0; fi
    done
    return 1
}

# The runner needs it for a kernel that chooses its code by the CPU, and says so if this fails.
install_qemu() {
    local as_root=(env)
    [[ $(uname -sm) == "Linux x86_64" && " ${arguments[*]} " != *" --cpus"[\ =]"host "* ]] || return 0
    ! command -v qemu-x86_64 >/dev/null && command -v apt-get >/dev/null || return 0
    ((EUID == 0)) || as_root=(sudo -n env)
    "${as_root[@]}" apt-get update -qq &&
        "${as_root[@]}" DEBIAN_FRONTEND=noninteractive apt-get install -qqy --no-install-recommends qemu-user
}

finish() {
    rm -rf "$scratch"
    [[ -n ${GITHUB_STEP_SUMMARY:-} ]] || return 0
    if [[ -f $folder/report.md ]]; then
        cat -- "$folder/report.md"
    else
        printf '## IDCT check: ERROR\n\nThe check did not run; the log says why.\n'
    fi >>"$GITHUB_STEP_SUMMARY"
}

folder=${IDCT_REPORTS:-idct-report}
reports=("$folder"/report.{json,xml,md,html})
arguments=()
is_split=true
split "${IDCT_ARGUMENTS:-}" || is_split=false

# Bad usage writes no report, and an earlier run's must not stand in for it. One that is named as
# the baseline stays, and the runner refuses to replace it.
for report in "${reports[@]}"; do
    is_an_argument "$report" || rm -f -- "$report" || give_up "cannot remove the old $report"
done
scratch=$(mktemp -d)
trap finish EXIT

$is_split || give_up "a quote in IDCT_ARGUMENTS is not closed"
((${#arguments[@]})) || give_up "IDCT_ARGUMENTS names no target"

runner=${IDCT_RUNNER:-}
if [[ -z $runner ]]; then
    "$(dirname "$0")/install-runner.sh" "$scratch"
    runner=$scratch/bin/idct-runner
fi
command -v "$runner" >/dev/null || give_up "there is no program $runner"

install_qemu >&2 || echo "note: qemu-user could not be installed" >&2

mkdir -p -- "$folder" || give_up "cannot make the folder $folder"
"$runner" check "${reports[@]/#/--also=}" "${arguments[@]}"
