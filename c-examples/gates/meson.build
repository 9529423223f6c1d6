# A conformance gate for Meson. Through TAP, each of the standard's tests is a subtest.
#
#     meson setup build-meson    # add -Dc_args=-DTRUNCATE for a broken IDCT
#     meson test -C build-meson

project('vendor', 'c')

vendor = shared_library('vendor', '../vendor_idct.c')

test(
  'idct-conformance',
  find_program('idct-runner'),
  args: ['check', vendor, '--format', 'tap'],
  protocol: 'tap',
  timeout: 300,
  verbose: true,
)
