# The binary interface, and what is derived from the public header. See docs/abi.md.

ABI := $(BUILD)/abi
DESCRIPTIONS := $(patsubst lib/%.map,$(ABI)/%.abi,$(wildcard lib/*.map))

.PHONY: abi-check abi-baseline abi-libraries bindings reference

# Every public struct is opaque, so a library is described with no struct's members at all.
# libabigail's own filter goes by file name, and would take src/mesh/mesh.h for a public header.
abi-libraries: | $(BUILD)/found
	$(MAKE) -s BUILD=$(ABI) CC=gcc CFLAGS='-O0 -g -femit-struct-debug-detailed=none' \
	  $(DESCRIPTIONS:$(ABI)/%.abi=$(ABI)/lib/lib%.so)

$(DESCRIPTIONS): $(ABI)/%.abi: abi-libraries
	abidw --exported-interfaces-only --drop-undefined-syms --no-architecture --no-elf-needed \
	  --no-corpus-path --no-comp-dir-path --no-show-locs --type-id-style hash \
	  --out-file $@ $(ABI)/lib/lib$*.so

# A library has a baseline from its first release on.
abi-check: $(DESCRIPTIONS)
	for baseline in lib/*.abi; do \
	  $(PYTHON) lib/compare_abi.py $$baseline $(ABI)/$${baseline#lib/} || exit 1; \
	done

abi-baseline: $(DESCRIPTIONS)
	cp $^ lib

bindings:
	$(PYTHON) -B lib/write_fortran.py include/fsiplate.f90
	$(PYTHON) -B lib/write_declarations.py src/python/fsiplate/declarations.cdef

reference: | $(BUILD)/found
	FSIPLATE_VERSION=$(VERSION) FSIPLATE_REFERENCE=$(BUILD)/reference doxygen docs/Doxyfile
	@echo "The reference starts at $(BUILD)/reference/index.html"
