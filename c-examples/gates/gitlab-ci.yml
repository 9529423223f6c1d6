# A gate for GitLab. Save it as .gitlab-ci.yml, with a copy of packaging/ci/gitlab.yml as
# idct-gate.yml beside it, and replace URL and REF.
include:
  - local: idct-gate.yml

idct:
  extends: .idct-gate
  before_script:
    - make libvendor.so
  variables:
    IDCT_REPOSITORY: URL
    IDCT_REF: REF
    IDCT_ARGUMENTS: libvendor.so --name vendor --profile h263 --baseline idct-baseline.json
