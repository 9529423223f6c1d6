#!/bin/bash
# All that the GitHub action and the GitLab job do: installs idct-runner from the checkout that this
# script is in, runs `idct-runner check`, and leaves its reports. It exits as the check does.
#
#   IDCT_ARGUMENTS   The arguments of the check. Quotes group words; nothing is expanded.
#   IDCT_REPORTS     The folder for report.json, .xml, .md and .html (default: idct-report)
#   IDCT_RUNNER      A runner to use instead of installing one
set -euo pipefail

give_up() {
    echo "error: $*" >&2
    exit 2
}

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

[[ ${IDCT_ARGUMENTS:-} == *[![:space:]]* ]] || give_up "IDCT_ARGUMENTS names no target"
xargs printf '%s\0' <<<"$IDCT_ARGUMENTS" >"$scratch/words" || give_up "cannot split IDCT_ARGUMENTS"
mapfile -d '' arguments <"$scratch/words"

runner=${IDCT_RUNNER:-}
if [[ -z $runner ]]; then
    # The job's flags and compiler are meant for the IDCT, which may be for another CPU.
    env -u CC -u CXX -u CFLAGS -u CXXFLAGS \
        cargo install --locked --path "$(dirname "$0")/../../runner" --root "$scratch" ||
        give_up "cannot install idct-runner; it needs Rust 1.94 or later"
    runner=$scratch/bin/idct-runner
fi
command -v "$runner" >/dev/null || give_up "there is no program $runner"

folder=${IDCT_REPORTS:-idct-report}
mkdir -p -- "$folder" || give_up "cannot make the folder $folder"
touch "$scratch/started"
status=0
"$runner" check --also="$folder"/report.{json,xml,md,html} "${arguments[@]}" || status=$?

if [[ -n ${GITHUB_STEP_SUMMARY:-} ]]; then
    # Bad usage writes no report, and an earlier one must not stand in for it.
    if [[ $folder/report.md -nt $scratch/started ]]; then
        cat -- "$folder/report.md"
    else
        printf '## IDCT check: ERROR\n\nThe check did not run; the log says why.\n'
    fi >>"$GITHUB_STEP_SUMMARY"
fi
exit $status
