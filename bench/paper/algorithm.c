/* The paper's Algorithm 1 as it stands: one solve of the Schur equation in each step, from a zero
 * guess. A stepper would go on to refine that, and its iterations would not compare. */
#include "run.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static double *zeros(int64_t count) {
  double *values = calloc(count, sizeof *values);
  if (!values) {
    perror("experiment");
    exit(EXIT_FAILURE);
  }
  return values;
}

/* y += factor A x */
static void add_product(const run *self, double factor, fsiplate_part part, const double *x,
                        double *y) {
  fsiplate_operator *a;
  int64_t size;
  run_check(self, fsiplate_problem_create_operator(self->problem, part, 0, &a));
  run_check(self, fsiplate_operator_get_size(a, &size, NULL, NULL));
  double *product = zeros(size);
  run_check(self, fsiplate_operator_apply(a, size, x, size, product));
  for (int64_t i = 0; i < size; i++)
    y[i] += factor * product[i];
  free(product);
  fsiplate_operator_destroy(a);
}

typedef struct {
  int64_t fluid, plates, size; /* the unknowns of u, of the plate, and all */
  double *solution, *displacement, *side;
} state;

static void find_right_side(const run *self, int step, state now) {
  fsiplate_loads *before, *after;
  double *momentum = zeros(now.size);
  run_check(self, fsiplate_loads_create(self->problem, step * self->step, &before));
  run_check(self, fsiplate_loads_create(self->problem, (step + 1) * self->step, &after));
  run_check(self, fsiplate_loads_get_momentum(before, now.size, momentum));
  run_check(self, fsiplate_loads_get_right_side(after, self->step, now.size, now.side));
  for (int64_t i = 0; i < now.size; i++)
    now.side[i] += momentum[i];
  add_product(self, 1, FSIPLATE_PART_FLUID_MASS, now.solution, now.side);
  add_product(self, 1, FSIPLATE_PART_PLATE_INERTIA, now.solution + now.fluid, now.side + now.fluid);
  add_product(self, -self->step, FSIPLATE_PART_PLATE_ELASTICITY, now.displacement,
              now.side + now.fluid);
  fsiplate_loads_destroy(after);
  fsiplate_loads_destroy(before);
  free(momentum);
}

static bool solve(const run *self, state now) {
  const int64_t reduced = now.size - now.fluid - now.plates;
  double *b = zeros(reduced), *y = zeros(reduced);
  run_check(self, fsiplate_solver_reduce(self->solver, now.size, now.side, reduced, b));
  const fsiplate_status status = fsiplate_gmres_solve(self->gmres, reduced, b, y);
  if (status != FSIPLATE_ERROR_CONVERGENCE) {
    run_check(self, status);
    run_check(self,
              fsiplate_solver_recover(self->solver, now.size, now.side, reduced, y, now.solution));
    for (int64_t i = 0; i < now.plates; i++)
      now.displacement[i] += self->step * now.solution[now.fluid + i];
  }
  free(y);
  free(b);
  return status == FSIPLATE_OK;
}

int run_algorithm(const run *self, int steps, int64_t *iterations) {
  state now = {.fluid = run_count(self, FSIPLATE_FIELD_VELOCITY, FSIPLATE_SPACE_UNKNOWNS),
               .plates = run_count(self, FSIPLATE_FIELD_DISPLACEMENT, FSIPLATE_SPACE_UNKNOWNS) +
                         run_count(self, FSIPLATE_FIELD_CURVATURE, FSIPLATE_SPACE_UNKNOWNS)};
  run_check(self, fsiplate_solver_prepare(self->solver, self->step));
  run_check(self, fsiplate_solver_get_size(self->solver, &now.size));
  now.solution = zeros(now.size);
  now.side = zeros(now.size);
  now.displacement = zeros(now.plates);
  run_check(self, fsiplate_problem_get_start(self->problem, now.size, now.solution, now.plates,
                                             now.displacement));
  int step = 0;
  for (*iterations = 0; step < steps; step++) {
    int64_t count;
    find_right_side(self, step, now);
    if (!solve(self, now))
      break;
    run_check(self, fsiplate_gmres_get_result(self->gmres, NULL, &count, NULL));
    *iterations += count;
  }
  free(now.displacement);
  free(now.side);
  free(now.solution);
  return step;
}
