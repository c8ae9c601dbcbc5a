PROFILE ?= release
CARGO ?= cargo
CFLAGS ?= -O1 -g

cargo_dir := $(or $(CARGO_TARGET_DIR),target)/$(if $(filter dev,$(PROFILE)),debug,$(PROFILE))
aliases := libGL.so libOpenGL.so libOpenGL.so.0 libGLX.so libGLX.so.0 libEGL.so libEGL.so.1 \
	libOSMesa.so libOSMesa.so.6 libOSMesa.so.8 libGLX_patina.so.0 libEGL_patina.so.0

# Copies $(1) to $(2) if it differs. The rename leaves running programs their old file.
update = cmp -s $(1) $(2) || { cp $(1) $(2).new && mv $(2).new $(2); }

.PHONY: all c-tests clean

all:
	$(CARGO) build --profile $(PROFILE)
	@mkdir -p build/lib build/bin
	@$(call update,$(cargo_dir)/libpatina.so,build/lib/libGL.so.1)
	@$(call update,$(cargo_dir)/patina,build/bin/patina)
	@for name in $(aliases); do ln -sf libGL.so.1 build/lib/$$name; done

# TEST picks tests by name, with wildcards: make c-tests TEST='glx-* osmesa'
TEST ?= *
c_tests = $(patsubst c-tests/%.c,build/c-tests/%,$(sort $(wildcard $(patsubst %,c-tests/%.c,$(TEST)))))

# A test names further libraries in a line such as "// Link: -lGLU".
build/c-tests/%: c-tests/%.c $(wildcard c-tests/support/*.h include/*.h include/GL/*.h)
	@mkdir -p $(@D)
	@$(CC) -std=gnu11 -Wall -Wextra -Werror $(CFLAGS) -Iinclude -o $@ $< -Lbuild/lib -Wl,--as-needed \
		$$(sed -n 's|^// Link: ||p' $<) -lGL -lX11 -lm -ldl -pthread

c-tests: all
	@$(MAKE) --no-print-directory -s $(c_tests)
	@c-tests/support/run build/lib $(c_tests)

clean:
	$(CARGO) clean
	rm -rf build
