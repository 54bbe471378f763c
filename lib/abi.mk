# The binary interface, and what is derived from the public header. See docs/abi.md.

BASELINE := lib/fsiplate.abi
ABI := $(BUILD)/abi

.PHONY: abi-check abi-baseline $(ABI)/fsiplate.abi bindings reference

# Every public struct is opaque, so the library is described with no struct's members at all.
# libabigail's own filter goes by file name, and would take src/mesh/mesh.h for a public header.
$(ABI)/fsiplate.abi: | $(BUILD)/found
	$(MAKE) -s BUILD=$(ABI) CC=gcc CFLAGS='-O0 -g -femit-struct-debug-detailed=none' \
	  $(ABI)/lib/libfsiplate.so
	abidw --exported-interfaces-only --drop-undefined-syms --no-architecture --no-elf-needed \
	  --no-corpus-path --no-comp-dir-path --no-show-locs --type-id-style hash \
	  --out-file $@ $(ABI)/lib/libfsiplate.so

abi-check: $(ABI)/fsiplate.abi
	$(PYTHON) lib/compare_abi.py $(BASELINE) $<

abi-baseline: $(ABI)/fsiplate.abi
	cp $< $(BASELINE)

bindings:
	$(PYTHON) -B lib/write_fortran.py include/fsiplate.f90
	$(PYTHON) -B lib/write_declarations.py src/python/fsiplate/declarations.cdef

reference: | $(BUILD)/found
	FSIPLATE_VERSION=$(VERSION) FSIPLATE_REFERENCE=$(BUILD)/reference doxygen docs/Doxyfile
	@echo "The reference starts at $(BUILD)/reference/index.html"
