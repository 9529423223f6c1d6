# A job to extend. It needs these variables:
#
#   IDCT_ARGUMENTS    the arguments of `idct-runner check`
#   IDCT_REPOSITORY   the address from which to fetch idct-runner
#   IDCT_REF          its tag, branch or commit

.idct-gate:
  image: rust:1-bookworm
  variables:
    IDCT_REPORTS: idct-report
  script:
    - checkout=$(mktemp -d)
    - git -C "$checkout" init --quiet
    - git -C "$checkout" fetch --quiet --depth 1 -- "${IDCT_REPOSITORY:?}" "${IDCT_REF:?}"
    - git -C "$checkout" checkout --quiet FETCH_HEAD
    - '"$checkout/packaging/ci/gate.sh"'
  artifacts:
    when: always
    paths:
      - $IDCT_REPORTS
    reports:
      junit: $IDCT_REPORTS/report.xml
