# A conformance gate for Make. It also fails if the IDCT's output changes.
#
#     make check
#     make clean check CPPFLAGS=-DTRUNCATE    # a broken IDCT
#     make baseline                           # accepts a change that is meant

CFLAGS ?= -O2
IDCT_OPTIONS = --name vendor --profile h263 --bit-depth 8 --signature in-place \
	--strict --allow overflow

libvendor.so: ../vendor_idct.c
	$(CC) $(CPPFLAGS) $(CFLAGS) -fPIC -shared $(LDFLAGS) -o $@ $<

check: libvendor.so
	idct-runner check $< $(IDCT_OPTIONS) --baseline idct-baseline.json \
		--also idct-report.xml --also idct-report.md

# Only a check that passes replaces the baseline.
baseline: libvendor.so
	idct-runner check $< $(IDCT_OPTIONS) --save-baseline idct-baseline.json

clean:
	rm -f libvendor.so idct-report.*

.PHONY: check baseline clean
