# A conformance gate for Meson. It also fails if the IDCT's output changes. Through TAP, each of
# the standard's tests is a subtest.
#
#     meson setup build-meson    # add -Dc_args=-DTRUNCATE for a broken IDCT
#     meson test -C build-meson
#     meson compile -C build-meson idct-baseline    # accepts a change that is meant

project('vendor', 'c', meson_version: '>=0.62')

vendor = shared_library('vendor', '../vendor_idct.c')

runner = find_program('idct-runner')
baseline = meson.current_source_dir() / 'idct-baseline.json'
check = [
  'check', vendor, '--name', 'vendor',
  '--profile', 'h263', '--bit-depth', '8', '--signature', 'in-place',
  '--strict', '--allow', 'overflow',
]

test(
  'idct-conformance',
  runner,
  args: check + ['--baseline', baseline, '--format', 'tap', '--also', 'idct-report.md'],
  protocol: 'tap',
  timeout: 300,
  verbose: true,
)

# Only a check that passes replaces the baseline.
run_target('idct-baseline', command: [runner, check, '--save-baseline', baseline])
