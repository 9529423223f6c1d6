# A gate for GitHub. Save it in .github/workflows, and replace OWNER/REPOSITORY and REF.
name: IDCT
on: [push, pull_request]

permissions:
  contents: read

jobs:
  idct:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - run: make libvendor.so
      - uses: OWNER/REPOSITORY/packaging/ci@REF
        with:
          arguments: libvendor.so --name vendor --profile h263 --baseline idct-baseline.json
