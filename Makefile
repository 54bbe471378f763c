CFLAGS ?= -O2 -g
BUILD ?= build
FLAGS = -std=c11 -D_POSIX_C_SOURCE=200809L -fopenmp -fPIC -fvisibility=hidden -ffp-contract=fast \
  -Iinclude -Isrc -isystem /usr/include/suitesparse -Wall -Wextra -MMD
LIBS = -lcholmod -lumfpack -lcamd -lamd -lsuitesparseconfig -llapacke -lopenblas -lm
SOURCES = $(filter-out src/cli/% src/petsc/%,$(wildcard src/*/*.c))
OBJECTS = $(SOURCES:%.c=$(BUILD)/%.o)

$(BUILD)/internal.a: $(OBJECTS)
	rm -f $@ && $(AR) rcs $@ $^
$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(FLAGS) $(CFLAGS) -c $< -o $@
-include $(OBJECTS:.o=.d)
