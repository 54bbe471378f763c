# These tests share their runs, and one of them stands between the library and its allocator.

$(filter $(BUILD)/tests/guest/%,$(ALL_TEST_PROGRAMS)): $(BUILD)/tests/guest/tour.o
$(BUILD)/tests/guest/tour.o $(BUILD)/tests/guest/allocator.o: | $(BUILD)/found/tests

$(BUILD)/tests/guest/test_allocation: $(BUILD)/tests/guest/allocator.o
$(BUILD)/tests/guest/test_allocation: TEST_LDFLAGS = -Wl,--wrap=calloc,--wrap=free
