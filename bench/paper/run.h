/* One run of one of the paper's cases. Any failure of the library ends the program. */
#ifndef BENCH_PAPER_RUN_H
#define BENCH_PAPER_RUN_H

#include "../manufactured.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

typedef struct run {
  fsiplate_context *context;
  fsiplate_problem *problem;
  fsiplate_solver *solver;
  fsiplate_gmres *gmres;
  fsiplate_stepper *stepper; /* once started */
  double step;
  int cells, steps;
  double height, slope; /* the plate lies at z = height + slope · x, unless it is the tilted one */
} run;

/* The plate densities of the slanted case, and the names of the multipliers. */
extern const double slanted_densities[4];
extern const char *const multiplier_names[2];

/* A manufactured case, set for the ten steps of 1e-4 of the spatial test. With the paper's
 * multiplier it uses the paper's method too. */
run run_manufactured(manufactured *solution, int cells, fsiplate_multiplier multiplier);

/* The free vibration of the slanted plate, set for its hundred steps of 1e-3. */
run run_slanted(double plate_density, int cells, fsiplate_multiplier multiplier);

/* Chooses the paper's method, with an inner iteration where the factor of W_f would be too large.
 */
void run_choose_schur(const run *self);

/* Prepares the solver, and creates a backward Euler stepper at time 0. */
void run_start(run *self);

/* Starts the run and takes all its steps. */
void run_to_end(run *self);

/* Takes steps by the paper's Algorithm 1, with no stepper, until GMRES fails in one. Returns how
 * many were done, and gives the sum of their iterations. */
int run_algorithm(const run *self, int steps, int64_t *iterations);

double run_quantity(const run *self, fsiplate_quantity quantity);
int64_t run_count(const run *self, fsiplate_field field, fsiplate_space_count what);
void run_check(const run *self, fsiplate_status status);
void run_destroy(run *self);

/* Tells the user, on stderr, what is being done. */
__attribute__((format(printf, 1, 2))) void progress(const char *format, ...);

#endif
