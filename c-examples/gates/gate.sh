#!/bin/sh
# A conformance gate for any build: prints the report, and leaves it in idct-report.xml as JUnit.
#
#     ./gate.sh ../vendor_idct.c
#     ./gate.sh ../vendor_idct.c -- -DTRUNCATE    # a broken IDCT

status=0
idct-runner check --format junit --output idct-report.xml "$@" || status=$?

case $status in
    0) echo "gate: the IDCT conforms" ;;
    1) echo "gate: the IDCT does not conform, has a defect, or fails --strict or --baseline" >&2 ;;
    *) echo "gate: the IDCT could not be judged" >&2 ;;
esac
exit $status
