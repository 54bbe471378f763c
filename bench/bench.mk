# make deps-bench      install the peers, MUMPS and FreeFEM, and Gmsh
# make bench           time the library beside the peers; the results land in $(BUILD)/bench
# make bench FULL=1    add the runs that need up to 16 GB
# make bench PARTS=... only some of: mumps choice freefem iterations machine growth
# make devices         compute the devices of docs/verification.md

PEER = bench/peer
DIRECT := $(BUILD)/bench/direct-real $(BUILD)/bench/direct-complex

.PHONY: bench devices deps-bench

deps-bench: deps
	@$(call install_packages,freefem++ libfreefem++ libmumps-seq-dev libmetis-dev gmsh \
	  python3-matplotlib)

bench: $(COMMAND) $(BUILD)/bench/speed $(BUILD)/bench/factor $(DIRECT)
	@$(if $(filter freefem,$(or $(PARTS),freefem)),command -v FreeFem++-nw > /dev/null || \
	  { echo "FreeFEM is missing: make deps-bench"; exit 1; })
	MPLBACKEND=Agg $(PYTHON) -B bench/bench.py $(COMMAND) $(PEER) $(BUILD)/bench \
	  $(if $(filter 1,$(FULL)),--full) $(if $(PARTS),--parts $(PARTS))

devices: $(COMMAND)
	@mkdir -p $(BUILD)/bench
	$(PYTHON) -B bench/devices.py $(COMMAND) $(BUILD)/bench

$(BUILD)/bench/speed: $(BUILD)/bench/speed.o $(BUILD)/bench/manufactured.o $(SHARED)
	$(LINK) $(filter %.o,$^) $(HOST_LIBS) $(LIBRARY_LIBS) -o $@

COMMAND_PARTS = $(filter-out %/main.o,$(COMMAND_OBJECTS)) $(CASE_OBJECTS) $(BUILD)/internal.a

$(BUILD)/bench/factor: $(BUILD)/bench/factor.o $(COMMAND_PARTS)
	$(LINK) $^ $(MUPARSER_LIBS) $(LIBRARY_LIBS) -o $@

$(BUILD)/bench/direct-real: MUMPS = -ldmumps_seq
$(BUILD)/bench/direct-complex: MUMPS = -DCOMPLEX -lzmumps_seq
$(DIRECT): bench/direct.c $(COMMAND_PARTS)
	@mkdir -p $(@D)
	$(COMPILE) $(LDFLAGS) $^ $(MUMPS) -lmetis $(MUPARSER_LIBS) $(LIBRARY_LIBS) -o $@
