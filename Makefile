# make             the shared and static libraries in lib/, and the command build/fsiplate
# make deps        install the Debian packages that the build and the tests need
# make run         solve the slanted plate
# make test        run the tests; TESTS='tests/mesh tests/cli/test_run.py' picks some
# make install     into PREFIX, under DESTDIR; also uninstall
# make clean
#
# docs/install.md lists the other targets and the variables.

CFLAGS ?= -O2 -g
BUILD = build
OBJCOPY ?= objcopy
PKG_CONFIG ?= pkg-config
# Debian's Python modules belong to this interpreter, whichever comes first on the PATH.
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)

version_part = $(shell sed -n 's/.*define FSIPLATE_VERSION_$1 \([0-9]*\).*/\1/p' \
  include/fsiplate/context.h)
MAJOR := $(call version_part,MAJOR)
VERSION := $(MAJOR).$(call version_part,MINOR).$(call version_part,PATCH)

# A build in another folder keeps its libraries to itself.
LIB := $(if $(filter build,$(BUILD)),lib,$(BUILD)/lib)
SHARED := $(LIB)/libfsiplate.so
STATIC := $(LIB)/libfsiplate.a
CASE_SHARED := $(LIB)/libfsiplate-case.so
CASE_STATIC := $(LIB)/libfsiplate-case.a
COMMAND := $(BUILD)/fsiplate

HEADERS := include/fsiplate.h include/fsiplate-case.h $(wildcard include/fsiplate/*.h)
LIBRARY_SOURCES := $(filter-out src/common/% src/case/% src/cli/% src/petsc/%,\
  $(wildcard src/*/*.c src/*/*/*.c))
CASE_SOURCES := $(wildcard src/case/*.c src/common/*.c)
COMMAND_SOURCES := $(wildcard src/cli/*.c src/common/*.c)
LIBRARY_OBJECTS := $(LIBRARY_SOURCES:%.c=$(BUILD)/%.o)
CASE_OBJECTS := $(CASE_SOURCES:%.c=$(BUILD)/%.o)
COMMAND_OBJECTS := $(COMMAND_SOURCES:%.c=$(BUILD)/%.o)

.PHONY: all run test clean
.DELETE_ON_ERROR:
.SUFFIXES:

all: $(SHARED) $(STATIC) $(CASE_SHARED) $(CASE_STATIC) $(COMMAND)

include pkgconfig/dependencies.mk

# Compiling. The kernels choose their instructions at run time, so there is no -march here.

LANGUAGE := -std=c11 -D_POSIX_C_SOURCE=200809L -fopenmp -ffp-contract=fast -fno-math-errno
WARNINGS := -Wall -Wextra
INCLUDES = -Iinclude -Isrc $(DEPENDENCY_CFLAGS)
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) $(INCLUDES) $(CPPFLAGS) $(CFLAGS)
LINK = $(CC) -fopenmp $(CFLAGS) $(LDFLAGS)

# What a program needs to link with the shared library of this build, and to find it when it runs.
HOST_LIBS = -L$(LIB) -Wl,-rpath,'$$ORIGIN'/$(shell realpath -m --relative-to=$(@D) $(LIB)) \
  -lfsiplate -lm

$(BUILD)/%.o: %.c | $(BUILD)/found/library
	@mkdir -p $(@D)
	$(COMPILE) -fPIC -fvisibility=hidden -MMD -MP -c $< -o $@

-include $(wildcard $(addprefix $(BUILD)/,src/*/*.d src/*/*/*.d tests/*/*.d bench/*.d bench/*/*.d))

# The libraries and the command

# $(call link_shared,LIBRARIES) links the objects of a rule under its version script.
link_shared = $(LINK) -shared -Wl,-soname,$(@F:.$(VERSION)=.$(MAJOR)) \
  -Wl,--version-script=$(filter %.map,$^) \
  $(if $(findstring -fsanitize,$(CFLAGS)),,-Wl,--no-undefined) $(filter %.o,$^) $1 -o $@

# A further library finds the core in its own folder, here and where it is installed.
CORE_LIBS = -Wl,-rpath,'$$ORIGIN' -L$(LIB) -lfsiplate -lm

$(SHARED).$(VERSION): $(LIBRARY_OBJECTS) lib/fsiplate.map
	@mkdir -p $(@D)
	$(call link_shared,$(LIBRARY_LIBS))

$(CASE_SHARED).$(VERSION): $(CASE_OBJECTS) lib/fsiplate-case.map $(SHARED)
	$(call link_shared,$(CORE_LIBS) $(MUPARSER_LIBS))

$(LIB)/%.so: $(LIB)/%.so.$(VERSION)
	ln -sf $(<F) $@.$(MAJOR)
	ln -sf $(@F).$(MAJOR) $@

# One object, so that the internal names can be made local and never meet a host's.
$(STATIC): $(LIBRARY_OBJECTS)
$(CASE_STATIC): $(CASE_OBJECTS)
$(STATIC) $(CASE_STATIC): $(LIB)/lib%.a:
	@mkdir -p $(@D)
	$(CC) -r -nostdlib $(if $(findstring -flto,$(CFLAGS)),-flinker-output=nolto-rel) \
	  $^ -o $(BUILD)/$*.o
	$(OBJCOPY) --wildcard --keep-global-symbol='fsiplate_*' $(BUILD)/$*.o
	$(RM) $@
	$(AR) rcs $@ $(BUILD)/$*.o

$(CASE_OBJECTS): | $(BUILD)/found/case

$(BUILD)/src/cli/manual.o: INCLUDES += -DCLI_MANUAL='"$(call relative,$(BUILD),docs)"'

$(COMMAND): $(COMMAND_OBJECTS) $(CASE_SHARED)
	$(LINK) $(COMMAND_OBJECTS) -lfsiplate-case $(HOST_LIBS) -o $@

run: $(COMMAND)
	$(COMMAND) run docs/examples/slanted.ini

# Tests. Those in C link with the library's own objects, so they can call internal functions.

ALL_TESTS := $(filter-out tests/petsc/%,$(wildcard tests/*/test_*.c tests/*/test_*.py))
TESTS = tests
CHOSEN_TESTS := $(filter $(TESTS) $(addsuffix /%,$(TESTS:/=)),$(sort $(ALL_TESTS)))
TEST_PROGRAMS := $(patsubst %.c,$(BUILD)/%,$(filter %.c,$(CHOSEN_TESTS)))
ALL_TEST_PROGRAMS := $(patsubst %.c,$(BUILD)/%,$(filter %.c,$(ALL_TESTS)))
SUPPORT_OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(wildcard tests/support/*.c))

$(BUILD)/tests/%.o: INCLUDES += -Itests
$(SUPPORT_OBJECTS) $(ALL_TEST_PROGRAMS:=.o): | $(BUILD)/found/tests

$(BUILD)/internal.a: $(LIBRARY_OBJECTS)
$(BUILD)/support.a: $(SUPPORT_OBJECTS)
$(BUILD)/internal.a $(BUILD)/support.a:
	$(RM) $@
	$(AR) qcs $@ $^

CASE_TEST_PROGRAMS := $(filter $(BUILD)/tests/case/%,$(ALL_TEST_PROGRAMS))
$(CASE_TEST_PROGRAMS): $(CASE_OBJECTS)
$(CASE_TEST_PROGRAMS): private LIBRARY_LIBS += $(MUPARSER_LIBS)

$(ALL_TEST_PROGRAMS): %: %.o $(BUILD)/support.a $(BUILD)/internal.a
	$(LINK) $(filter %.o,$^) $(filter %.a,$^) $(TEST_LDFLAGS) $(LIBRARY_LIBS) $(TEST_LIBS) -o $@

# `make test` builds on every core, unless it is given -j.
ifeq ($(MAKELEVEL) $(filter test clean,$(MAKECMDGOALS)),0 test)
MAKEFLAGS += -j$(shell nproc)
endif

test: all $(TEST_PROGRAMS)
	FSIPLATE=$(abspath $(COMMAND)) FSIPLATE_BUILD=$(BUILD) \
	  $(PYTHON) tests/run.py $(TEST_PROGRAMS) $(filter %.py,$(CHOSEN_TESTS))

clean:
	$(RM) -r $(BUILD) $(LIB)/libfsiplate*.so* $(LIB)/libfsiplate*.a

-include pkgconfig/install.mk lib/abi.mk tests/guest/guest.mk .ci/checks.mk
-include bench/bench.mk
-include bench/paper/paper.mk
-include src/petsc/petsc.mk
