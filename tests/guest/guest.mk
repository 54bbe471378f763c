# These tests share their runs, and some stand between a library and its allocator.

$(filter $(BUILD)/tests/guest/%,$(ALL_TEST_PROGRAMS)): $(BUILD)/tests/guest/tour.o
$(BUILD)/tests/guest/tour.o $(BUILD)/tests/guest/allocator.o: | $(BUILD)/found/tests

COUNTING_TESTS := $(BUILD)/tests/guest/test_allocation $(BUILD)/tests/case/test_case
$(COUNTING_TESTS): $(BUILD)/tests/guest/allocator.o
$(COUNTING_TESTS): TEST_LDFLAGS = -Wl,--wrap=calloc,--wrap=free
