# make paper           run the paper's experiments; tables and plots land in $(BUILD)/paper
# make paper FULL=1    add h = 1/32 and the slow runs
# make paper-report    redraw from the results at hand
#
# A run is named by its arguments to bench/paper/main.c, joined by dashes, and has a file of its
# own in $(BUILD)/paper/results. It is repeated if that is deleted, or older than the library.

PAPER := $(BUILD)/paper
EXPERIMENT := $(PAPER)/experiment

# $(call each_preconditioner,iterations-4,-10) is iterations-4-none-10 iterations-4-gram-10 ...
each_preconditioner = $(foreach name,none gram jacobi commutator,$1-$(name)$2)

PAPER_RUNS := space-2 space-4 space-8 space-16 time-16 interface-16 slanted-16 \
  $(foreach n,2 4 8 16,$(call each_preconditioner,condition-$n)) \
  $(foreach n,2 4 8,$(call each_preconditioner,iterations-$n,-10)) \
  $(call each_preconditioner,iterations-16,-2) \
  $(call each_preconditioner,restart-4,-10) \
  $(call each_preconditioner,density-8,-5)

# Block Jacobi is dense, and the library refuses it at h = 1/32.
ifeq ($(FULL),1)
PAPER_RUNS += space-32 interface-32 \
  $(call each_preconditioner,iterations-16,-10) \
  $(call each_preconditioner,density-16,-5) \
  $(filter-out %-jacobi-2,$(call each_preconditioner,iterations-32,-2)) \
  $(filter-out %-jacobi,$(call each_preconditioner,condition-32))
endif

.PHONY: paper paper-report

paper: $(PAPER_RUNS:%=$(PAPER)/results/%.tsv)
paper paper-report:
	$(PYTHON) -B bench/paper/report.py $(PAPER)

$(PAPER)/results/%.tsv: $(EXPERIMENT)
	@mkdir -p $(@D)
	@echo "$$(date +%T) $(subst -, ,$*)"
	@$(EXPERIMENT) $(subst -, ,$*) > $@.part
	@mv $@.part $@

$(EXPERIMENT): $(patsubst %.c,$(BUILD)/%.o,$(wildcard bench/paper/*.c) bench/manufactured.c) $(SHARED)
	@mkdir -p $(@D)
	$(LINK) $(filter %.o,$^) $(HOST_LIBS) -o $@

$(filter $(BUILD)/tests/paper/%,$(ALL_TEST_PROGRAMS)): $(BUILD)/bench/manufactured.o
