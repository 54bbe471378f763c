/* Estimated and converged eigenvalues, against the spectrum of the Laplacian on a grid. */
#include "linalg/krylov/eigen.h"
#include "linalg/krylov/lanczos.h"
#include "matrices.h"

#include <stdlib.h>

enum { SIDE = 7, SIZE = SIDE * SIDE * SIDE };

static const grid cube = {.side = SIDE, .dimension = 3};

static int compare(const void *first, const void *second) {
  const double a = *(const double *)first, b = *(const double *)second;
  return (a > b) - (a < b);
}

/* Ascending. Most of them occur three or six times. */
static void find_spectrum(double spectrum[SIZE]) {
  for (int i = 0; i < SIZE; i++) {
    spectrum[i] = 0;
    for (int axis = 0, rest = i; axis < 3; axis++, rest /= SIDE)
      spectrum[i] += 2 - 2 * cos((rest % SIDE + 1) * acos(-1) / (SIDE + 1));
  }
  qsort(spectrum, SIZE, sizeof *spectrum, compare);
}

/* A and B whose product has that spectrum, with the unknowns in units up to 10^spread apart. */
static fp_eigenproblem scaled_problem(fsiplate_context *context, double spread) {
  double units[SIZE], inverse_squares[SIZE];
  for (int i = 0; i < SIZE; i++) {
    units[i] = pow(10, spread * (i % 5) / 4);
    inverse_squares[i] = 1 / (units[i] * units[i]);
  }
  fp_sparse *matrix = grid_matrix(context, cube);
  scale_matrix(matrix, units, units);
  return (fp_eigenproblem){.a = as_operator(context, matrix),
                           .b = diagonal_operator(context, SIZE, inverse_squares),
                           .rank = SIZE,
                           .tolerance = 1e-18,
                           .max_iterations = 100000};
}

static void estimates_lie_just_inside_in_any_units(void **state) {
  const fp_eigenproblem plain = scaled_problem(*state, 0), scaled = scaled_problem(*state, 30);
  double spectrum[SIZE], low, high, scaled_low, scaled_high;
  find_spectrum(spectrum);
  assert_ok(*state, fp_lanczos_estimate(plain.a, plain.b, 15, &low, &high));
  assert_true(low >= spectrum[0] && low < 2 * spectrum[0]);
  assert_true(high <= spectrum[SIZE - 1] && high > 0.97 * spectrum[SIZE - 1]);
  assert_ok(*state, fp_lanczos_estimate(scaled.a, scaled.b, 15, &scaled_low, &scaled_high));
  assert_close(scaled_low, low, 1e-10);
  assert_close(scaled_high, high, 1e-10);
}

static void estimates_leave_out_unknowns_where_b_is_zero(void **state) {
  fsiplate_operator *a = diagonal_operator(*state, 4, (double[]){100, 3, 5, 0.01});
  fsiplate_operator *some = diagonal_operator(*state, 4, (double[]){0, 2, 2, 0});
  fsiplate_operator *none = diagonal_operator(*state, 4, (double[4]){0});
  double low, high;
  assert_ok(*state, fp_lanczos_estimate(a, some, 10, &low, &high));
  assert_close(low, 6, 1e-13);
  assert_close(high, 10, 1e-13);
  assert_ok(*state, fp_lanczos_estimate(a, none, 10, &low, &high));
  assert_true(low == 1 && high == 1);
}

static void finds_repeated_eigenvalues_at_both_ends(void **state) {
  const int counts[] = {1, 2, 4, 17, SIZE};
  double spectrum[SIZE], values[SIZE];
  find_spectrum(spectrum);
  for (int c = 0; c < FP_COUNT(counts); c++) {
    fp_eigenproblem problem = scaled_problem(*state, 1);
    assert_ok(*state, fp_eigen_solve(&problem, FP_SMALLEST, counts[c], values, NULL));
    for (int k = 0; k < counts[c]; k++)
      assert_close(values[k], spectrum[k], 1e-12);
    assert_ok(*state, fp_eigen_solve(&problem, FP_LARGEST, counts[c], values, NULL));
    for (int k = 0; k < counts[c]; k++)
      assert_close(values[k], spectrum[SIZE - 1 - k], 1e-12);
  }
}

static void gives_orthonormal_eigenvectors(void **state) {
  enum { COUNT = 7 };
  fp_eigenproblem problem = scaled_problem(*state, 0);
  double values[COUNT], vectors[COUNT][SIZE], product[SIZE];
  assert_ok(*state, fp_eigen_solve(&problem, FP_SMALLEST, COUNT, values, *vectors));
  for (int k = 0; k < COUNT; k++) {
    assert_ok(*state, fp_apply(problem.a, vectors[k], product));
    for (int i = 0; i < SIZE; i++)
      assert_small(product[i] - values[k] * vectors[k][i], 1e-8);
    for (int j = 0; j <= k; j++) {
      double dot = 0;
      for (int i = 0; i < SIZE; i++)
        dot += vectors[j][i] * vectors[k][i];
      assert_small(dot - (j == k), 1e-12);
    }
  }
}

static void finds_every_copy_in_the_identity(void **state) {
  fp_eigenproblem problem = scaled_problem(*state, 0);
  double values[20];
  problem.a = problem.b;
  assert_ok(*state, fp_eigen_solve(&problem, FP_LARGEST, FP_COUNT(values), values, NULL));
  for (int k = 0; k < FP_COUNT(values); k++)
    assert_close(values[k], 1, 1e-13);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(estimates_lie_just_inside_in_any_units),
      TEST(estimates_leave_out_unknowns_where_b_is_zero),
      TEST(finds_repeated_eigenvalues_at_both_ends),
      TEST(gives_orthonormal_eigenvectors),
      TEST(finds_every_copy_in_the_identity),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
