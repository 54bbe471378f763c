# make deps-bench      install FreeFEM, the peer, and Gmsh
# make bench           time the library beside the peer; the results land in $(BUILD)/bench
# make bench FULL=1    add the peer at n = 24, which needs 16 GB

PEER = bench/peer

.PHONY: bench deps-bench

deps-bench: deps
	@$(call install_packages,freefem++ libfreefem++ gmsh python3-matplotlib)

bench: $(COMMAND) $(BUILD)/bench/speed
	@command -v FreeFem++-nw > /dev/null || { echo "FreeFEM is missing: make deps-bench"; exit 1; }
	MPLBACKEND=Agg $(PYTHON) -B bench/bench.py $^ $(PEER) $(BUILD)/bench $(if $(filter 1,$(FULL)),--full)

$(BUILD)/bench/speed: $(BUILD)/bench/speed.o $(BUILD)/bench/manufactured.o $(SHARED)
	$(LINK) $(filter %.o,$^) $(HOST_LIBS) $(LIBRARY_LIBS) -o $@
