/* The experiments. Each prints tab-separated tables under a heading row, with an empty line between
 * two tables. */
#ifndef BENCH_PAPER_EXPERIMENTS_H
#define BENCH_PAPER_EXPERIMENTS_H

#include "run.h"

typedef struct settings {
  int cells;                              /* along an edge: 1/h */
  fsiplate_preconditioner preconditioner; /* for those that compare preconditioners */
  int steps;                              /* over which iterations are averaged */
} settings;

extern const char *const preconditioner_names[4];

/* convergence.c: errors against the manufactured solutions. */
void experiment_space(const settings *chosen);
void experiment_time(const settings *chosen);

/* iterations.c: the Schur equation under one preconditioner. */
void experiment_condition(const settings *chosen);
void experiment_iterations(const settings *chosen);
void experiment_restart(const settings *chosen);
void experiment_density(const settings *chosen);

/* plate.c: the fields on the plate. */
void experiment_interface(const settings *chosen);
void experiment_slanted(const settings *chosen);

#endif
