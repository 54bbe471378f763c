# The checks beyond `make test`. .ci/run calls them all; `make deps-checks` installs their tools.

CHECK_PACKAGES := clang clang-format clang-tidy libclang-rt-dev libomp-dev doxygen dpkg-dev \
  libinih-dev libmumps-seq-dev libmetis-dev flake8 mypy python3-venv python3-pip python3-setuptools \
  python3-wheel

.PHONY: deps-checks format lint lint-format lint-header lint-python sanitize fuzz release-check pip-check deb-check dist-check

deps-checks: deps
	@$(call install_packages,$(CHECK_PACKAGES))

# Lint. FILES='src/mesh/*.c' narrows it, and -j shares it out.

FILES = $(shell find include src tests bench docs -name '*.[ch]' -o -name '*.cpp' | sort)
LINT_FILES := $(wildcard $(FILES))
TIDY_CHECKS := $(addprefix tidy/,$(filter %.c,$(LINT_FILES)))
STRICT_CHECKS := $(addprefix strict/,$(filter-out tests/%,$(filter %.c,$(LINT_FILES))))
LINT_FLAGS = $(LANGUAGE) $(INCLUDES) -Itests $(LINT_INCLUDES) $(CPPFLAGS)
STRICT := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wcast-qual -Wvla \
  -Werror
STRICT_C := $(STRICT) -Wstrict-prototypes -Wmissing-prototypes

.PHONY: $(TIDY_CHECKS) $(STRICT_CHECKS)

format:
	clang-format -i $(LINT_FILES)

lint: lint-format lint-header lint-python $(STRICT_CHECKS) $(TIDY_CHECKS)

lint-format:
	@clang-format --dry-run --Werror $(LINT_FILES)

# Each public header stands alone, in C and in C++.
lint-header: | $(BUILD)/found
	@gcc -std=c11 $(STRICT_C) -fsyntax-only -x c $(HEADERS)
	@g++ -std=c++11 $(STRICT) -fsyntax-only -x c++ $(HEADERS)

lint-python:
	@$(PYTHON) -m flake8 bench docs lib pkgconfig src/python tests
	@for source in 'lib/*.py' 'pkgconfig/*.py' 'bench/*.py' 'bench/paper/*.py' 'docs/examples/*.py' src/python; do \
	  MYPYPATH=src/python $(PYTHON) -m mypy --disallow-untyped-defs --ignore-missing-imports \
	    --no-error-summary --cache-dir $(BUILD)/mypy $$source || exit 1; \
	done

# gcc finds uninitialised values and overruns only while it optimises.
$(STRICT_CHECKS): strict/%: | $(BUILD)/found
	@gcc $(LINT_FLAGS) $(STRICT_C) -O2 -S $* -o /dev/null
	@clang $(LINT_FLAGS) $(STRICT_C) -fsyntax-only $*

$(TIDY_CHECKS): tidy/%: | $(BUILD)/found
	@clang-tidy --quiet $* -- $(LINT_FLAGS) -Wall -Wextra -fno-caret-diagnostics

# The tests under ASan and UBSan, less those that build or inspect a library for themselves.

SANITIZERS := -g -fno-omit-frame-pointer -fsanitize=address,undefined -fno-sanitize-recover=all

sanitize: | $(BUILD)/found
	$(MAKE) BUILD=$(BUILD)/sanitize CC=gcc CFLAGS='-O1 $(SANITIZERS)' test \
	  TESTS='$(filter-out tests/install/% tests/abi/%,$(CHOSEN_TESTS))'

# Fuzzing. `make fuzz-NAME` runs tests/fuzz/fuzz_NAME.c alone; findings land in $(BUILD)/fuzz.

FUZZ_SECONDS = 600
FUZZ_NAMES := $(patsubst tests/fuzz/fuzz_%.c,%,$(wildcard tests/fuzz/fuzz_*.c))
FUZZERS := $(FUZZ_NAMES:%=$(BUILD)/tests/fuzz/fuzz_%)
FUZZ := $(BUILD)/fuzz

.PHONY: fuzzers build-fuzzers $(FUZZ_NAMES:%=fuzz-%)

fuzz: $(FUZZ_NAMES:%=fuzz-%)

$(FUZZ_NAMES:%=fuzz-%): fuzz-%: build-fuzzers
	@mkdir -p $(FUZZ)/corpus/$*
	$(FUZZ)/tests/fuzz/fuzz_$* -max_total_time=$(FUZZ_SECONDS) -timeout=60 -verbosity=0 \
	  -print_final_stats=1 -artifact_prefix=$(FUZZ)/$*- $(FUZZ)/corpus/$* \
	  $(wildcard tests/fuzz/seeds/$*)

build-fuzzers: | $(BUILD)/found
	$(MAKE) -s BUILD=$(FUZZ) CC=clang CFLAGS='-O1 $(SANITIZERS) -fsanitize=fuzzer-no-link' fuzzers

fuzzers: $(FUZZERS)

$(BUILD)/tests/fuzz/fuzz_case $(BUILD)/tests/fuzz/fuzz_table: $(CASE_OBJECTS)
$(FUZZERS): %: %.o $(BUILD)/support.a $(BUILD)/internal.a
	$(LINK) -fsanitize=fuzzer $(filter %.o,$^) $(filter %.a,$^) $(LIBRARY_LIBS) $(MUPARSER_LIBS) \
	  $(TEST_LIBS) -o $@

# The releases' own programs and files on this library. The command of 1.0.0 needs inih.

release-check: all
	FSIPLATE_BUILD=$(BUILD) $(PYTHON) -B tests/release/check_releases.py

# Packages

pip-check: all
	$(PYTHON) -B tests/install/check_pip.py

# This installs the packages on the machine, and removes them again.
deb-check: deb
	sh .ci/check-debs $(BUILD)/deb

# The archive holds every file of the commit, so it is enough that it builds, installs and works.
dist-check: dist
	folder=$$(mktemp -d) && trap 'rm -rf "$$folder"' EXIT && tar -xzf $(TARBALL) -C "$$folder" && \
	  $(MAKE) -C "$$folder/fsiplate-$(VERSION)" BUILD=build test TESTS=tests/install
