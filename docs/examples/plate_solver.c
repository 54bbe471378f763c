/* The host's own plate solver inside the Schur operator: here, a dense LU of W_p by LAPACK.
 *   cc plate_solver.c $(pkg-config --cflags --libs fsiplate lapacke) -lm */
#include "slanted.h"

#include <lapacke.h>
#include <string.h>

typedef struct {
  fsiplate_problem *problem;
  double *factors; /* column after column */
  lapack_int *pivots;
  long solves;
} plate_solver;

static double *dense_copy(const fsiplate_operator *matrix, int64_t rows, int64_t entries) {
  int64_t *starts = zeros(rows + 1, sizeof *starts), *columns = zeros(entries, sizeof *columns);
  double *values = zeros(entries, sizeof *values), *dense = zeros(rows * rows, sizeof *dense);
  check(fsiplate_operator_get_csr(matrix, rows + 1, starts, entries, columns, values));
  for (int64_t row = 0; row < rows; row++)
    for (int64_t k = starts[row]; k < starts[row + 1]; k++)
      dense[columns[k] * rows + row] = values[k];
  free(values);
  free(columns);
  free(starts);
  return dense;
}

/* y = W_p⁻¹ x */
static int solve(void *user, int64_t x_length, const double *x, int64_t y_length, double *y) {
  plate_solver *self = user;
  const lapack_int n = (lapack_int)y_length;
  self->solves++;
  memcpy(y, x, (size_t)x_length * sizeof *x);
  return LAPACKE_dgetrs(LAPACK_COL_MAJOR, 'N', n, 1, self->factors, n, self->pivots, y, n) != 0;
}

/* The solver calls this for each new size of the time step. */
static int factorize(void *user, double step, fsiplate_operator **inverse) {
  plate_solver *self = user;
  fsiplate_operator *matrix;
  int64_t rows, entries;
  check(fsiplate_problem_create_operator(self->problem, FSIPLATE_PART_PLATE_STEP, step, &matrix));
  check(fsiplate_operator_get_size(matrix, &rows, NULL, &entries));
  free(self->factors);
  free(self->pivots);
  self->factors = dense_copy(matrix, rows, entries);
  self->pivots = zeros(rows, sizeof *self->pivots);
  fsiplate_operator_destroy(matrix);

  const lapack_int n = (lapack_int)rows;
  return LAPACKE_dgetrf(LAPACK_COL_MAJOR, n, n, self->factors, n, self->pivots) != 0 ||
         fsiplate_operator_create(context, rows, rows, solve, self, inverse) != FSIPLATE_OK;
}

int main(void) {
  check(fsiplate_context_create(&context));
  plate_solver plate = {.problem = slanted_plate()};
  fsiplate_solver *solver;
  fsiplate_stepper *stepper;
  check(fsiplate_solver_create(plate.problem, &solver));
  check(fsiplate_solver_set_factory(solver, FSIPLATE_BLOCK_PLATE, factorize, &plate));
  check(fsiplate_stepper_create(solver, FSIPLATE_SCHEME_EULER, time_step, &stepper));

  for (int step = 0; step < STEPS; step++)
    check(fsiplate_stepper_advance(stepper));
  double energy;
  check(fsiplate_stepper_get_quantity(stepper, FSIPLATE_QUANTITY_ENERGY, &energy));
  printf("energy %.8f\nplate_solves %ld\n", energy, plate.solves);

  fsiplate_stepper_destroy(stepper);
  fsiplate_solver_destroy(solver);
  fsiplate_problem_destroy(plate.problem);
  fsiplate_context_destroy(context);
  free(plate.pivots);
  free(plate.factors);
  return 0;
}
