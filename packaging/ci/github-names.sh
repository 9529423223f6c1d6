#!/bin/bash
# Prints the names that the GitHub action needs, as the outputs of a step.
#
#   cache      Changes with the runner's sources, and with the system that it is built for
#   artifact   IDCT_REPORTS as a valid name, which differs for each job of a matrix
set -euo pipefail
cd "$(dirname "$0")/../.."

# macOS has only the second.
hash=(sha256sum)
command -v sha256sum >/dev/null || hash=(shasum -a 256)
digest=$({
    uname -sm
    cat /etc/os-release 2>/dev/null || true
    find Cargo.toml Cargo.lock idct-core runner -type f -exec "${hash[@]}" {} + | LC_ALL=C sort
} | "${hash[@]}")
echo "cache=idct-runner-${digest:0:32}"

artifact=${IDCT_REPORTS:-idct-report}
if ((${MATRIX_SIZE:-1} > 1)); then artifact+=-$GITHUB_JOB-$MATRIX_INDEX; fi
echo "artifact=${artifact//[\/\\:<>|*?\"$'\r\n']/-}"
