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
    description: The folder for the reports. Their artifact is named after it.
    default: idct-report

outputs:
  artifact:
    description: The name of the artifact that holds the reports
    value: ${{ steps.names.outputs.artifact }}

runs:
  using: composite
  steps:
    - name: Name the cache and the artifact
      id: names
      shell: bash
      run: '"$GITHUB_ACTION_PATH/github-names.sh" >>"$GITHUB_OUTPUT"'
      env:
        IDCT_REPORTS: ${{ inputs.reports }}
        MATRIX_SIZE: ${{ strategy.job-total }}
        MATRIX_INDEX: ${{ strategy.job-index }}
    - name: Restore the runner
      id: restore
      if: ${{ inputs.runner == '' }}
      uses: actions/cache/restore@v5
      with:
        key: ${{ steps.names.outputs.cache }}
        path: ${{ runner.temp }}/idct-runner
    - name: Build the runner
      id: build
      if: ${{ inputs.runner == '' && steps.restore.outputs.cache-hit != 'true' }}
      shell: bash
      run: '"$GITHUB_ACTION_PATH/install-runner.sh" "$RUNNER_TEMP/idct-runner"'
    # Before the check, so that a gate that fails keeps its runner too.
    - name: Keep the runner
      if: ${{ steps.build.outcome == 'success' }}
      uses: actions/cache/save@v5
      with:
        key: ${{ steps.names.outputs.cache }}
        path: ${{ runner.temp }}/idct-runner
    - name: Check the IDCT
      id: check
      shell: bash
      run: 'IDCT_RUNNER=${IDCT_RUNNER:-$RUNNER_TEMP/idct-runner/bin/idct-runner} "$GITHUB_ACTION_PATH/gate.sh"'
      env:
        IDCT_ARGUMENTS: ${{ inputs.arguments }}
        IDCT_RUNNER: ${{ inputs.runner }}
        IDCT_REPORTS: ${{ inputs.reports }}
    - name: Publish the reports
      if: ${{ !cancelled() && steps.check.outcome != 'skipped' }}
      uses: actions/upload-artifact@v6
      with:
        name: ${{ steps.names.outputs.artifact }}
        path: ${{ inputs.reports }}
        # The folder's name may start with a dot.
        include-hidden-files: true
