#include "experiments.h"

#include <inttypes.h>
#include <stdio.h>

#define ITERATION_COLUMNS "restart\tsteps\titerations\toutcome"

enum { RESTART = 200, ITERATION_LIMIT = 20000, PROGRESS_INTERVAL = 500 };

const char *const preconditioner_names[4] = {[FSIPLATE_PRECONDITIONER_COMMUTATOR] = "commutator",
                                             [FSIPLATE_PRECONDITIONER_GRAM] = "gram",
                                             [FSIPLATE_PRECONDITIONER_BLOCK_JACOBI] = "jacobi",
                                             [FSIPLATE_PRECONDITIONER_NONE] = "none"};

static int show_iteration(void *user, int64_t iteration, double residual) {
  (void)user;
  if (iteration > 0 && iteration % PROGRESS_INTERVAL == 0)
    progress("  iteration %" PRId64 ": %.1e", iteration, residual);
  return 0;
}

/* The paper's method: the Schur equation, solved from a zero guess. */
static void configure(run *self, const settings *chosen) {
  run_choose_schur(self);
  run_check(self, fsiplate_solver_set_preconditioner(self->solver, chosen->preconditioner));
  run_check(self, fsiplate_gmres_set_recycling(self->gmres, 0));
  run_check(self, fsiplate_gmres_set_max_iterations(self->gmres, ITERATION_LIMIT));
  run_check(self, fsiplate_gmres_set_monitor(self->gmres, show_iteration, NULL));
}

/* Ends a row with the mean count, or with the count of the first step that fails and its cause. */
static void count_iterations(run *self, const settings *chosen, int restart) {
  configure(self, chosen);
  run_check(self, fsiplate_gmres_set_restart(self->gmres, restart));
  int64_t iterations;
  const int steps = run_algorithm(self, chosen->steps, &iterations);
  if (steps == chosen->steps) {
    printf("%d\t%d\t%.1f\tconverged\n", restart, steps, (double)iterations / steps);
    return;
  }
  fsiplate_stop stop;
  run_check(self, fsiplate_gmres_get_result(self->gmres, &stop, &iterations, NULL));
  printf("%d\t%d\t%" PRId64 "\t%s\n", restart, steps + 1, iterations,
         stop == FSIPLATE_STOP_ITERATIONS ? "limit" : "stalled");
}

static void start_row(const settings *chosen) {
  printf("%d\t%s\t", chosen->cells, preconditioner_names[chosen->preconditioner]);
}

static void count_manufactured(const settings *chosen, int restart) {
  manufactured solution = manufactured_paper();
  run self = run_manufactured(&solution, chosen->cells, FSIPLATE_MULTIPLIER_P1);
  start_row(chosen);
  count_iterations(&self, chosen, restart);
  run_destroy(&self);
}

void experiment_iterations(const settings *chosen) {
  puts("n\tpreconditioner\t" ITERATION_COLUMNS);
  count_manufactured(chosen, RESTART);
}

void experiment_restart(const settings *chosen) {
  const int restarts[] = {20, 50, 100, RESTART};
  puts("n\tpreconditioner\t" ITERATION_COLUMNS);
  for (size_t i = 0; i < COUNT(restarts); i++)
    count_manufactured(chosen, restarts[i]);
}

void experiment_density(const settings *chosen) {
  puts("n\tpreconditioner\tdensity\t" ITERATION_COLUMNS);
  for (size_t i = 0; i < COUNT(slanted_densities); i++) {
    progress("plate density %g", slanted_densities[i]);
    run self = run_slanted(slanted_densities[i], chosen->cells, FSIPLATE_MULTIPLIER_P1);
    start_row(chosen);
    printf("%g\t", slanted_densities[i]);
    count_iterations(&self, chosen, RESTART);
    run_destroy(&self);
  }
}

void experiment_condition(const settings *chosen) {
  manufactured solution = manufactured_paper();
  run self = run_manufactured(&solution, chosen->cells, FSIPLATE_MULTIPLIER_P1);
  configure(&self, chosen);
  run_check(&self, fsiplate_gmres_set_tolerance(self.gmres, 1e-6));
  run_check(&self, fsiplate_solver_prepare(self.solver, self.step));
  const int64_t size = run_count(&self, FSIPLATE_FIELD_PRESSURE, FSIPLATE_SPACE_UNKNOWNS) +
                       run_count(&self, FSIPLATE_FIELD_TRACTION, FSIPLATE_SPACE_UNKNOWNS);
  double condition, effective;
  const fsiplate_status status =
      fsiplate_solver_measure_condition(self.solver, &condition, &effective);
  puts("n\tpreconditioner\tsize\tcondition\teffective\toutcome");
  start_row(chosen);
  if (status == FSIPLATE_ERROR_CONVERGENCE) {
    printf("%" PRId64 "\tnan\tnan\tlimit\n", size);
  } else {
    run_check(&self, status);
    printf("%" PRId64 "\t%.6g\t%.6g\tconverged\n", size, condition, effective);
  }
  run_destroy(&self);
}
