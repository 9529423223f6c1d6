# A conformance gate for Make.
#
#     make check
#     make clean check CPPFLAGS=-DTRUNCATE    # a broken IDCT

CFLAGS ?= -O2

libvendor.so: ../vendor_idct.c
	$(CC) $(CPPFLAGS) $(CFLAGS) -fPIC -shared $(LDFLAGS) -o $@ $<

check: libvendor.so
	idct-runner check $<

clean:
	rm -f libvendor.so

.PHONY: check clean
