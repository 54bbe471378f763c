# The optional distributed library and command; see docs/distributed.md.
#
# make deps-mpi      install PETSc and MPI
# make mpi           libfsiplate-petsc.so and build/fsiplate-mpi
# make test-mpi
# make install-mpi   with the core; also uninstall-mpi
# make bench-mpi

MPI_PACKAGES := libpetsc-real-dev libopenmpi-dev openmpi-bin

# pkg-config's names. The MPI must be the one that PETSc was built with.
PETSC_MODULE ?= PETSc
MPI_MODULE ?= mpi-c
PETSC_CFLAGS ?= $(call query,PETSC_CFLAGS,--cflags-only-I,$(PETSC_MODULE) $(MPI_MODULE),)
PETSC_LIBS ?= $(call query,PETSC_LIBS,--libs,$(PETSC_MODULE) $(MPI_MODULE),-lpetsc -lmpi)
MPI_LIBS ?= $(call query,MPI_LIBS,--libs,$(MPI_MODULE),-lmpi)
PETSC_INCLUDES = $(patsubst -I%,-isystem %,$(PETSC_CFLAGS))
LINT_INCLUDES += $(PETSC_INCLUDES)

PETSC_SONAME := libfsiplate-petsc.so.$(MAJOR)
PETSC_SHARED := $(LIB)/libfsiplate-petsc.so
MPI_COMMAND := $(BUILD)/fsiplate-mpi
PETSC_OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(filter-out %/main.c,$(wildcard src/petsc/*.c)))
MPI_COMMAND_OBJECTS := $(BUILD)/src/petsc/main.o $(filter-out %/main.o,$(COMMAND_OBJECTS))
MPI_TEST_HOSTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/petsc/*.c))

.PHONY: deps-mpi mpi test-mpi install-mpi uninstall-mpi bench-mpi

deps-mpi: deps
	@$(call install_packages,$(MPI_PACKAGES))

mpi: $(PETSC_SHARED) $(MPI_COMMAND)

$(BUILD)/found/petsc: | $(BUILD)/found
	@$(subst make deps,make deps-mpi,$(call require,PETSc and MPI,libpetsc-real-dev,petscksp.h,\
	  $(PETSC_INCLUDES) $(PETSC_LIBS)))
	@touch $@

$(BUILD)/src/petsc/%.o: INCLUDES += $(PETSC_INCLUDES)
$(BUILD)/tests/petsc/%.o: INCLUDES += $(PETSC_INCLUDES)
$(PETSC_OBJECTS) $(BUILD)/src/petsc/main.o $(MPI_TEST_HOSTS:=.o): | $(BUILD)/found/petsc

$(PETSC_SHARED).$(VERSION): $(PETSC_OBJECTS) $(SHARED) src/petsc/fsiplate-petsc.map
	$(call link_shared,$(CORE_LIBS) $(PETSC_LIBS))

$(MPI_COMMAND): $(MPI_COMMAND_OBJECTS) $(CASE_SHARED) $(PETSC_SHARED)
	$(LINK) $(MPI_COMMAND_OBJECTS) -lfsiplate-case $(HOST_LIBS) -lfsiplate-petsc $(MPI_LIBS) -o $@

$(MPI_TEST_HOSTS): %: %.o $(PETSC_SHARED)
	$(LINK) $< $(HOST_LIBS) -lfsiplate-petsc $(PETSC_LIBS) -o $@

test-mpi: all mpi $(MPI_TEST_HOSTS)
	FSIPLATE=$(abspath $(COMMAND)) FSIPLATE_BUILD=$(BUILD) \
	  $(PYTHON) tests/run.py $(wildcard tests/petsc/test_*.py)

bench-mpi: all mpi
	FSIPLATE=$(abspath $(COMMAND)) $(PYTHON) bench/mpi.py $(BENCH_MPI_FLAGS)

install-mpi: install mpi
	$(INSTALL) -m 644 include/fsiplate-petsc.h '$(DESTDIR)$(INCLUDEDIR)'
	$(INSTALL) -m 644 $(PETSC_SHARED).$(VERSION) '$(DESTDIR)$(LIBDIR)'
	ln -sf libfsiplate-petsc.so.$(VERSION) '$(DESTDIR)$(LIBDIR)/$(PETSC_SONAME)'
	ln -sf $(PETSC_SONAME) '$(DESTDIR)$(LIBDIR)/libfsiplate-petsc.so'
	@$(call fill_in,src/petsc/fsiplate-petsc.pc.in,$(LIBDIR)/pkgconfig)
	@sed -i 's|@MPI_MODULE@|$(MPI_MODULE)|' '$(DESTDIR)$(LIBDIR)/pkgconfig/fsiplate-petsc.pc'
	$(call install_command,fsiplate-mpi,$(MPI_COMMAND_OBJECTS) $(PETSC_SHARED) $(MPI_LIBS))
	$(REFRESH_LOADER)

uninstall-mpi:
	$(RM) $(call within,$(BINDIR),fsiplate-mpi) $(call within,$(INCLUDEDIR),fsiplate-petsc.h) \
	  $(call within,$(LIBDIR),$(PETSC_SHARED) $(PETSC_SONAME) $(PETSC_SHARED).$(VERSION)) \
	  $(call within,$(LIBDIR)/pkgconfig,fsiplate-petsc.pc)
	$(REFRESH_LOADER)
