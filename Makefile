# Builds and installs libidct and idct-runner on Linux. See docs/install.md.
#
# `make install` runs cargo only if a source is newer than the build, so that it works under sudo
# after `make`.

PREFIX ?= /usr/local
CARGO ?= cargo
CARGO_TARGET_DIR ?= target
OBJCOPY ?= objcopy

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
# Rises only if the C ABI breaks.
SONAME := libidct.so.0

export CARGO_TARGET_DIR PREFIX DESTDIR BINDIR INCLUDEDIR LIBDIR DATADIR VERSION SONAME

cargo_output := $(CARGO_TARGET_DIR)$(addprefix /,$(CARGO_BUILD_TARGET))
export BUILD := $(cargo_output)/dist

sources = Makefile Cargo.toml Cargo.lock $(shell find $(1) -name tests -prune -o -type f -print)

.PHONY: all lib runner install install-lib install-runner uninstall header clean
.DELETE_ON_ERROR:

all: lib runner
lib: $(BUILD)/libidct.so $(BUILD)/libidct.a
runner: $(BUILD)/idct-runner

install: install-lib install-runner
install-lib install-runner: install-%: %
	@packaging/install.sh install $*
uninstall:
	@packaging/install.sh uninstall lib runner

header:
	UPDATE_HEADER=1 $(CARGO) test --workspace header::is_fresh

clean:
	rm -rf $(BUILD)

need_cargo = @command -v $(firstword $(CARGO)) >/dev/null || { \
	echo "$(CARGO) is not on PATH. Install Rust, and run 'make' before 'sudo make install'." >&2; \
	exit 1; }

# One object with the reachable code, in which only the C API is global. Rust's own symbols
# would clash with those of another Rust library in the same program.
$(BUILD)/libidct.o: $(call sources,idct-core idct-ffi) include/idct.h packaging/profile.toml
	$(need_cargo)
	$(CARGO) rustc --locked -p idct-ffi --crate-type staticlib --features libc-only \
		--config packaging/profile.toml --profile libidct
	@mkdir -p $(@D)
	$(CC) -r -nostdlib -Wl,--gc-sections -o $@ \
		$$(sed -n 's/^[a-z].*[ *]\(idct[a-z0-9_]*\)(.*/-u \1/p' include/idct.h) \
		$(cargo_output)/libidct/libidct.a
	$(OBJCOPY) --wildcard --keep-global-symbol=idct --keep-global-symbol='idct_*' \
		--strip-debug --remove-section='.llvm*' --remove-section=.group $@

$(BUILD)/libidct.so: $(BUILD)/libidct.o
	$(CC) -shared -Wl,-soname,$(SONAME),-z,defs,-z,relro,-z,now $(LDFLAGS) -o $@ $<

# Codecs have an `idct` of their own.
$(BUILD)/libidct.a: $(BUILD)/libidct.o
	$(OBJCOPY) --localize-symbol=idct $< $(@D)/idct.o
	rm -f $@
	$(AR) rcsD $@ $(@D)/idct.o

# The runner is copied last, so that it stands for its manual and completions too.
$(BUILD)/idct-runner: $(call sources,idct-core runner)
	$(need_cargo)
	$(CARGO) build --locked --release -p idct-runner
	rm -rf $(@D)/man
	mkdir -p $(@D)/man
	$(cargo_output)/release/idct-runner man --output $(@D)/man
	for shell in bash fish zsh; do \
		$(cargo_output)/release/idct-runner completions $$shell > $(@D)/completions.$$shell || exit; \
	done
	cp $(cargo_output)/release/idct-runner $@
