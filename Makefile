# `make help` lists the targets.

PROFILE ?= release
CARGO ?= cargo
CFLAGS ?= -O1 -g
PREFIX ?= /usr/local
# Debian's Python modules are installed for Debian's Python, which may not be first on PATH.
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)

MAKEFLAGS += --no-print-directory
export PYTHON
export PYTHONDONTWRITEBYTECODE := 1

version := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
target_dir := $(or $(CARGO_TARGET_DIR),target)
profile_dir := $(if $(filter dev,$(PROFILE)),debug,$(PROFILE))
headers := $(wildcard include/*.h include/GL/*.h examples/*.h c-tests/support/*.h)
warnings := -std=gnu11 -Wall -Wextra -Werror
parallel = $(MAKE) -s $(if $(findstring jobserver,$(MAKEFLAGS)),,-j$(shell nproc))

.PHONY: all lib32 lib-aarch64 demo test c-tests test32 test-neon test-same-bits test-exits test-valgrind lint \
	fuzz conformance bench install uninstall deb wheel test-wheel-clients test-browser clean help

all: ## build the library into build/lib and the launcher into build/bin
	$(CARGO) build --profile $(PROFILE)
	@packaging/lay-out-library $(target_dir)/$(profile_dir)/libpatina.so build/lib
	@install -D -C $(target_dir)/$(profile_dir)/patina build/bin/patina
	@mkdir -p build/lib/pkgconfig
	@sed 's|@LIBDIR@|$(CURDIR)/build/lib|; s|@INCLUDEDIR@|$(CURDIR)/include|; s|@VERSION@|$(version)|' \
		packaging/patina.pc.in >build/lib/pkgconfig/patina.pc
	@sed 's|@LIBDIR@|$(CURDIR)/build/lib|' packaging/egl-vendor.json.in >build/lib/egl-vendor.json

# Cross builds use rustup's compiler if it has the target, and else Debian's. $(1) is the target and $(2) its linker.
cross_cargo = RUSTC=$$([ -d "$$(rustc --print target-libdir --target $(1))" ] && echo rustc || echo /usr/bin/rustc) \
	$(CARGO) $(3) --profile $(PROFILE) --target $(1) --target-dir $(target_dir)/cross \
	--config 'target.$(1).linker="$(2)"'
cross_build = $(call cross_cargo,$(1),$(2),build --lib)
aarch64_cc = aarch64-linux-gnu-gcc-$(firstword $(subst ., ,$(shell cc -dumpversion)))
# The loader must find its own C library, and not another one for aarch64 that the system may have.
qemu_aarch64 = qemu-aarch64 -L /usr/aarch64-linux-gnu -E LD_LIBRARY_PATH=build/lib-aarch64:/usr/aarch64-linux-gnu/lib

lib32: ## build the library for 32-bit x86 programs into build/lib32
	@tools/install-packages lib32
	$(call cross_build,i686-unknown-linux-gnu,cc)
	@CC='$(CC) -m32' packaging/lay-out-library $(target_dir)/cross/i686-unknown-linux-gnu/$(profile_dir)/libpatina.so build/lib32

lib-aarch64: ## cross-build the library for aarch64 into build/lib-aarch64
	@tools/install-packages aarch64
	$(call cross_build,aarch64-unknown-linux-gnu,$(aarch64_cc))
	@CC=$(aarch64_cc) packaging/lay-out-library $(target_dir)/cross/aarch64-unknown-linux-gnu/$(profile_dir)/libpatina.so \
		build/lib-aarch64

demo: ## draw build/demo.png with examples/render-to-texture.c; needs no display
	@tools/install-packages demo
	@$(MAKE) all
	$(CC) $(warnings) -O2 -Iinclude -o build/render-to-texture examples/render-to-texture.c \
		-Lbuild/lib -Wl,-rpath,'$$ORIGIN/lib' -lOSMesa -lm
	@build/render-to-texture "$(CURDIR)/build/demo.png"

# TEST picks tests by name, with wildcards: make c-tests TEST='glx-* osmesa'
TEST ?= *
picked = $(sort $(wildcard $(patsubst %,c-tests/%$(1),$(TEST))))
c_tests = $(patsubst %.c,build/%,$(call picked,.c))
c_tests32 = $(patsubst c-tests/%.c,build/c-tests32/%,$(shell grep -L '^// Link: ' $(call picked,.c)))

# A test names further libraries in a line such as "// Link: -lGLU". $(1) is the compiler and $(2) the library's folder.
compile_test = mkdir -p $(@D) && $(1) $(warnings) $(CFLAGS) -Iinclude -o $@ $< -L$(2) -Wl,--as-needed \
	$$(sed -n 's|^// Link: ||p' $<) -lGL $$(grep -q support/x11.h $< && echo -lX11) -lm -ldl -pthread

build/c-tests/%: c-tests/%.c $(headers)
	$(call compile_test,$(CC),build/lib)

xdg_shell = $$(pkg-config --variable=pkgdatadir wayland-protocols)/stable/xdg-shell/xdg-shell.xml
build/c-tests/egl-wayland build/c-tests/client-sdl2-wayland: build/xdg-shell.c
build/xdg-shell.c:
	wayland-scanner client-header $(xdg_shell) build/xdg-shell.h
	wayland-scanner private-code $(xdg_shell) $@

# SSE arithmetic gives the tests the same vertices as on 64 bits. The stack is aligned to 4 bytes, as in old programs.
build/c-tests32/%: c-tests/%.c $(headers)
	$(call compile_test,$(CC) -m32 -msse2 -mfpmath=sse -mpreferred-stack-boundary=2,build/lib32)

build/c-tests-aarch64/%: c-tests/%.c $(headers)
	$(call compile_test,$(aarch64_cc) -ffp-contract=off -idirafter /usr/include,build/lib-aarch64)

# The tests link the crates that `all` has built, so the vector code is compiled once.
test: ## run the Rust tests and the C tests; PROFILE=dev adds overflow checks
	@tools/install-packages test
	@tools/add-up-tests '$(CARGO) test --profile $(PROFILE) --no-fail-fast --quiet' '$(MAKE) c-tests'

c-tests: all $(if $(filter c-tests/wheel.sh,$(call picked,.sh)),wheel) ## run the C tests alone, or those that TEST names
	@$(if $(c_tests),$(parallel) $(c_tests))
	@c-tests/support/run build/lib $(call picked,.sh) $(c_tests)

test32: all lib32 ## run the C tests as 32-bit programs
	@tools/install-packages test test32
	@$(parallel) $(c_tests32)
	@c-tests/support/run build/lib32 $(c_tests32)

test-neon: ## hold the shaders' NEON code to the interpreter, under qemu
	@tools/install-packages aarch64
	CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER='$(qemu_aarch64)' \
		PROPTEST_CASES=$${PROPTEST_CASES:-300} \
		$(call cross_cargo,aarch64-unknown-linux-gnu,$(aarch64_cc),test --quiet -p patina-shader) \
		-- generated_code:: operations:: random_programs:: built_ins:: effects::

test-same-bits: all lib32 lib-aarch64 test-neon ## check that 64-bit x86, 32-bit x86 and aarch64 draw the same bits
	@$(parallel) $(addsuffix /same-bits,build/c-tests build/c-tests32 build/c-tests-aarch64)
	env LD_LIBRARY_PATH=build/lib build/c-tests/same-bits --print >build/hashes
	env -u LD_LIBRARY_PATH build/bin/patina build/c-tests32/same-bits --print | diff build/hashes -
	$(qemu_aarch64) build/c-tests-aarch64/same-bits --print | diff build/hashes -
	@echo "$$(wc -l <build/hashes) scenes have the same bits on all three"

test-exits: ## draw and exit 1,000 times in each of several ways
	@tools/install-packages test
	@EXIT_RUNS=1000 TEST_SECONDS=3600 $(MAKE) c-tests TEST=host-exit

test-wheel-clients: ## install the wheel with MuJoCo and PyVista, and draw through them
	@tools/install-packages test
	@WHEEL_CLIENTS=1 TEST_SECONDS=3600 $(MAKE) c-tests TEST=wheel

test-browser: all ## draw WebGL 1 and 2 in Firefox
	@tools/install-packages browser
	@c-tests/support/run build/lib c-tests/browser/webgl.sh

test-valgrind: ## run the C tests under valgrind
	@tools/install-packages test valgrind
	@$(MAKE) all
	@$(parallel) $(c_tests)
	@WRAPPER='valgrind -q --error-exitcode=99 --fair-sched=yes' TEST_SECONDS=3600 \
		c-tests/support/run build/lib $(filter-out $(addprefix build/c-tests/,host-% client-% memory-limits),$(c_tests))

# These are the flags of cargo-fuzz that stable Rust has. Naming the machine keeps them from the build scripts.
fuzz_flags = --cfg fuzzing -Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=3 \
	-Cllvm-args=-sanitizer-coverage-inline-8bit-counters -Cllvm-args=-sanitizer-coverage-pc-table
FUZZ ?= calls
FUZZ_SECONDS ?= 1800
fuzz: ## run libFuzzer on the target FUZZ (calls or sharing) for FUZZ_SECONDS, or on the inputs in ARGS
	@tools/install-packages fuzz
	@mkdir -p build/fuzz/$(FUZZ)
	RUSTFLAGS='$(fuzz_flags)' PATINA_THREADS=$${PATINA_THREADS:-2} \
		$(CARGO) run --profile fuzz --target "$$(rustc --print host-tuple)" --package patina-fuzz --bin $(FUZZ) -- \
		-max_total_time=$(FUZZ_SECONDS) -timeout=25 -len_control=0 -artifact_prefix=build/fuzz/$(FUZZ)- \
		$(or $(ARGS),build/fuzz/$(FUZZ))

build/lint-tools/ready: tools/lint-requirements.txt
	@tools/install-packages lint
	$(PYTHON) -m venv $(@D) && $(@D)/bin/pip install --quiet --retries 8 -r $<
	@touch $@

lint: build/lint-tools/ready ## check formatting, and run clippy, ruff and mypy
	$(CARGO) fmt --all --check
	$(CARGO) clippy --all-targets -- -D warnings
	build/lint-tools/bin/ruff check .
	build/lint-tools/bin/ruff format --check .
	build/lint-tools/bin/mypy

LISTS ?= window-systems fixed-function textures shaders gl3 later legacy es wayland
conformance: all ## run piglit; LISTS picks among the files of tests/conformance
	@tools/install-packages conformance
	$(PYTHON) -m tools.piglit build/lib $(LISTS) $(ARGS)

BENCHES ?= old modern clients shaders calls paths footprint scaling
bench_old = scenes -n 3
bench_modern = scenes --list modern -n 3
bench_clients = clients -n 3
bench_paths = calls --cases paths
bench: all ## measure real programs, Python libraries, shaders and calls beside llvmpipe; BENCHES picks among them
	@tools/install-packages bench
	@$(if $(MESA_DIR),,tools/fetch-mesa build/tools/mesa)
	@$(PYTHON) -m tools.drivers
	@status=0; $(foreach name,$(BENCHES),echo "== $(name)"; \
		$(PYTHON) -m benches.$(or $(bench_$(name)),$(name)) build/lib $(ARGS) || status=1;) exit $$status

# After `make && sudo make install`, root may have no cargo and needs none.
install: $(if $(shell command -v $(CARGO)),all $(if $(filter 1,$(LIB32)),lib32)) ## install under DESTDIR and PREFIX; LIB32=1 adds 32 bits
	packaging/install install "$(DESTDIR)" "$(PREFIX)" $(version)

uninstall: ## remove what install put there
	packaging/install uninstall "$(DESTDIR)" "$(PREFIX)" $(version)

deb: all ## make a Debian package in build/
	packaging/make-deb $(version) build

build/wheel-tools/ready: pyproject.toml
	@tools/install-packages wheel
	$(PYTHON) -m venv $(@D) && $(@D)/bin/pip install --quiet --retries 8 $$(grep -o 'ziglang==[0-9.]*' $<)
	@touch $@

wheel: build/wheel-tools/ready ## make the Python wheel in build/
	@rm -f build/patina_gl-*.whl
	CARGO='$(CARGO)' build/wheel-tools/bin/pip wheel --quiet --no-build-isolation --no-deps --wheel-dir build .

clean: ## remove all that was built
	$(CARGO) clean
	rm -rf build

help:
	@awk -F ':.*## ' '/^[a-z0-9-]+:.*## / { printf "%-16s%s\n", $$1, $$2 }' Makefile
