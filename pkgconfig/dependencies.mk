# Installing and finding the dependencies. Any of the *_CFLAGS and *_LIBS can be set by hand.

BUILD_PACKAGES := build-essential pkg-config libsuitesparse-dev libopenblas-openmp-dev \
  liblapacke-dev libmuparser-dev
PYTHON_PACKAGES := python3 python3-cffi python3-numpy python3-scipy python3-meshio python3-h5py \
  python3-matplotlib gmsh
TEST_PACKAGES := libcmocka-dev abigail-tools cmake gfortran git locales python3-vtk9

# $(call install_packages,NAMES) is a recipe that installs those that are missing.
install_packages = sh pkgconfig/install-packages $1

.PHONY: deps
deps:
	@$(call install_packages,$(BUILD_PACKAGES) $(PYTHON_PACKAGES) $(TEST_PACKAGES))

# `make deps run` must look after it has installed, not while it reads this file. So each search
# waits for its first use:  NAME = $(call once,NAME,SHELL COMMAND)
once = $(eval $1 := $$(shell $2))$($1)

# Debian's alternatives prefer the pthread OpenBLAS, whose threads compete with OpenMP's. Where the
# OpenMP build is installed, link with that one and load that one.
OPENBLAS_FOLDER = $(call once,OPENBLAS_FOLDER,\
  ls -d /usr/lib/$$$$($(CC) -print-multiarch)/openblas-openmp 2>/dev/null)
QUERY = PKG_CONFIG_PATH="$$$$PKG_CONFIG_PATH$(OPENBLAS_FOLDER:%=:%/pkgconfig)" $(PKG_CONFIG)

# $(call query,NAME,OPTION,MODULES,FALLBACK) asks pkg-config, and falls back where it has no answer.
query = $(call once,$1,$(QUERY) $2 $3 2>/dev/null || echo $4)

# SuiteSparse has .pc files from version 7.2 on.
SUITESPARSE := UMFPACK CHOLMOD CAMD AMD SuiteSparse_config
SUITESPARSE_CFLAGS ?= $(call query,SUITESPARSE_CFLAGS,--cflags,$(SUITESPARSE),\
  -I/usr/include/suitesparse)
SUITESPARSE_LIBS ?= $(call query,SUITESPARSE_LIBS,--libs,$(SUITESPARSE),\
  -lumfpack -lcholmod -lcamd -lamd -lsuitesparseconfig)
OPENBLAS_CFLAGS ?= $(call query,OPENBLAS_CFLAGS,--cflags,openblas,)
OPENBLAS_LIBS ?= $(call query,OPENBLAS_LIBS,--libs,openblas,-lopenblas)
LAPACKE_CFLAGS ?= $(call query,LAPACKE_CFLAGS,--cflags,lapacke,)
LAPACKE_LIBS ?= $(call query,LAPACKE_LIBS,--libs,lapacke,-llapacke)
MUPARSER_CFLAGS ?= $(call query,MUPARSER_CFLAGS,--cflags,muparser,)
MUPARSER_LIBS ?= $(call query,MUPARSER_LIBS,--libs,muparser,-lmuparser)
TEST_CFLAGS ?= $(call query,TEST_CFLAGS,--cflags,cmocka,)
TEST_LIBS ?= $(call query,TEST_LIBS,--libs,cmocka,-lcmocka)

comma := ,
OPENBLAS_RUNPATH = $(patsubst -L%,-Wl$(comma)-rpath$(comma)%,\
  $(filter -L%/openblas-openmp,$(OPENBLAS_LIBS:/=)))
LIBRARY_LIBS = $(SUITESPARSE_LIBS) $(LAPACKE_LIBS) $(OPENBLAS_LIBS) $(OPENBLAS_RUNPATH) -lm

# A static link also needs what CHOLMOD calls.
PRIVATE_LIBS = $(patsubst -lcholmod,-lcholmod -lccolamd -lcolamd,$(LIBRARY_LIBS))

# As system headers, whose warnings are not ours.
DEPENDENCY_CFLAGS = $(patsubst -I%,-isystem %,$(SUITESPARSE_CFLAGS) $(OPENBLAS_CFLAGS) \
  $(LAPACKE_CFLAGS) $(MUPARSER_CFLAGS) $(TEST_CFLAGS))

# $(call require,NAME,DEBIAN PACKAGE,HEADER,LIBS) is a recipe that names a missing dependency.
require = echo 'int main(void) { return 0; }' | \
  $(CC) -fopenmp $(DEPENDENCY_CFLAGS) $(CPPFLAGS) $(addprefix -include ,$3) -x c - $(LDFLAGS) $4 \
    -o $@.probe 2>$@.log || \
  { echo "Cannot build with $1: install $2, or run 'make deps'. The compiler said:"; \
    head -n 3 $@.log; exit 1; } >&2

$(BUILD)/found: | $(filter deps deps-%,$(MAKECMDGOALS))
	@mkdir -p $@

$(BUILD)/found/library: | $(BUILD)/found
	@$(call require,a C compiler and OpenMP,build-essential (libomp-dev for clang),omp.h,)
	@$(call require,SuiteSparse,libsuitesparse-dev,cholmod.h umfpack.h,$(SUITESPARSE_LIBS))
	@$(call require,OpenBLAS,libopenblas-openmp-dev,cblas.h,$(OPENBLAS_LIBS))
	@$(call require,LAPACKE,liblapacke-dev,lapacke.h,$(LAPACKE_LIBS))
	@touch $@

$(BUILD)/found/case: | $(BUILD)/found
	@$(call require,muParser,libmuparser-dev,muParserDLL.h,$(MUPARSER_LIBS))
	@touch $@

$(BUILD)/found/tests: | $(BUILD)/found
	@$(call require,cmocka,libcmocka-dev,stdarg.h stddef.h setjmp.h cmocka.h,$(TEST_LIBS))
	@touch $@
