/* Runs one experiment of the paper on one mesh: results to stdout, progress to stderr. */
#include "experiments.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char usage[] =
    "usage: experiment space|time|interface|slanted CELLS\n"
    "       experiment condition CELLS PRECONDITIONER\n"
    "       experiment iterations|restart|density CELLS PRECONDITIONER STEPS\n"
    "CELLS is 1/h; PRECONDITIONER is none, gram, jacobi or commutator.\n";

static const struct {
  const char *name;
  void (*perform)(const settings *chosen);
  int arguments;
} experiments[] = {{"space", experiment_space, 1},         {"time", experiment_time, 1},
                   {"interface", experiment_interface, 1}, {"slanted", experiment_slanted, 1},
                   {"condition", experiment_condition, 2}, {"iterations", experiment_iterations, 3},
                   {"restart", experiment_restart, 3},     {"density", experiment_density, 3}};

static bool read_count(const char *text, int *count) {
  char *end;
  const long value = strtol(text, &end, 10);
  *count = (int)value;
  return *end == '\0' && value >= 1 && value <= 1000;
}

static bool read_preconditioner(const char *text, fsiplate_preconditioner *preconditioner) {
  for (*preconditioner = 0; *preconditioner < COUNT(preconditioner_names); ++*preconditioner)
    if (strcmp(text, preconditioner_names[*preconditioner]) == 0)
      return true;
  return false;
}

static bool read_settings(int count, char **words, settings *chosen) {
  return read_count(words[0], &chosen->cells) &&
         (count < 2 || read_preconditioner(words[1], &chosen->preconditioner)) &&
         (count < 3 || read_count(words[2], &chosen->steps));
}

int main(int argc, char **argv) {
  settings chosen = {0};
  for (size_t i = 0; i < COUNT(experiments); i++)
    if (argc == 2 + experiments[i].arguments && strcmp(argv[1], experiments[i].name) == 0 &&
        read_settings(argc - 2, argv + 2, &chosen)) {
      experiments[i].perform(&chosen);
      if (fflush(stdout) == 0 && !ferror(stdout))
        return EXIT_SUCCESS;
      perror("experiment: the results could not be written");
      return EXIT_FAILURE;
    }
  fputs(usage, stderr);
  return 2;
}
