name: IDCT gate
description: Certifies an 8x8 IDCT with idct-runner, and publishes the report

inputs:
  arguments:
    description: The arguments of `idct-runner check`. Quotes group words; nothing is expanded.
    required: true
  runner:
    description: An idct-runner to use instead of building one, which needs Rust 1.94 or later
    default: ""
  reports:
    description: The name of the folder for the reports, and of their artifact
    default: idct-report

runs:
  using: composite
  steps:
    - name: Check the IDCT
      shell: bash
      run: '"$GITHUB_ACTION_PATH/gate.sh"'
      env:
        IDCT_ARGUMENTS: ${{ inputs.arguments }}
        IDCT_RUNNER: ${{ inputs.runner }}
        IDCT_REPORTS: ${{ inputs.reports }}
    - name: Publish the reports
      if: ${{ !cancelled() }}
      uses: actions/upload-artifact@v4
      with:
        name: ${{ inputs.reports }}
        path: ${{ inputs.reports }}
