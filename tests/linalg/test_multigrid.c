/* Chebyshev and multigrid on the seven-point Laplacian of a cube. */
#include "linalg/multigrid.h"
#include "support/cases.h"

static const fp_smoothing smoothing = {2, 8};

typedef struct {
  fp_index side;
  double shift, border;
} cube;

static void laplacian_row(const void *data, fp_index i, fp_row *row) {
  const cube *self = data;
  fp_row_add(row, i, 6 + self->shift);
  for (fp_index axis = 0, stride = 1; axis < 3; axis++, stride *= self->side) {
    if (i / stride % self->side > 0)
      fp_row_add(row, i - stride, -1);
    if (i / stride % self->side < self->side - 1)
      fp_row_add(row, i + stride, -1);
  }
}

/* Beams along the rows of the first layer, which no pointwise smoother could relax. */
static void border_row(const void *data, fp_index i, fp_row *row) {
  const cube *self = data;
  for (fp_index j = i - 1; j <= i + 1 && i < self->side * self->side; j += 2)
    if (j >= 0 && j / self->side == i / self->side) {
      fp_row_add(row, i, self->border);
      fp_row_add(row, j, -self->border);
    }
}

static fp_bordered create_system(cube shape) {
  const fp_index size = shape.side * shape.side * shape.side;
  fp_sparse *matrix, *border;
  bool *kept = items(size, sizeof *kept);
  fp_index *partners = items(size, sizeof *partners);
  must(fp_sparse_build(case_owner, size, size, laplacian_row, &shape, &matrix));
  must(fp_sparse_build(case_owner, size, size, border_row, &shape, &border));
  for (fp_index i = 0; i < size; i++) {
    kept[i] = i < shape.side * shape.side;
    partners[i] = -1;
  }
  return (fp_bordered){.matrix = matrix, .border = border, .kept = kept, .partners = partners};
}

static double *times(const fp_bordered *system, const double *x) {
  double *y = reals(system->matrix->rows);
  fp_sparse_apply(system->matrix, x, y);
  fp_sparse_apply_add(system->border, 1, x, y);
  return y;
}

/* What the last of several iterations leaves of the error, in the energy norm. */
static double contraction(const fp_bordered *system, fsiplate_operator *inverse, int iterations) {
  const fp_index size = inverse->rows;
  uint64_t seed = 1;
  double *error = random_reals(&seed, size), before = 0;
  for (int iteration = 0; iteration < iterations; iteration++) {
    const double *residual = times(system, error), *correction = product_of(inverse, residual);
    before = dot_product(size, error, residual);
    for (fp_index i = 0; i < size; i++)
      error[i] -= correction[i];
  }
  return sqrt(dot_product(size, error, times(system, error)) / before);
}

static void assert_symmetric(fsiplate_operator *op) {
  uint64_t seed = 2;
  const double *x = random_reals(&seed, op->rows), *y = random_reals(&seed, op->rows);
  assert_close(dot_product(op->rows, x, product_of(op, y)),
               dot_product(op->rows, y, product_of(op, x)), 1e-6);
}

/* The spectrum lies within a range of 7, and a polynomial for a range of 9 gains 2^k/2. */
static void test_chebyshev_meets_its_bound(void **state) {
  (void)state;
  const fp_bordered system = create_system((cube){.side = 10, .shift = 2});
  for (int degree = 1; degree <= 6; degree++) {
    fsiplate_operator *inverse;
    must(fp_chebyshev_matrix(case_owner, system.matrix, NULL, (fp_smoothing){degree, 9}, &inverse));
    assert_true(contraction(&system, inverse, 4) <= 2 / (pow(2, degree) + pow(2, -degree)));
    assert_symmetric(inverse);
  }
}

static void test_chebyshev_leaves_held_unknowns_alone(void **state) {
  (void)state;
  const fp_bordered system = create_system((cube){.side = 5});
  uint64_t seed = 3;
  fsiplate_operator *inverse;
  must(fp_chebyshev_matrix(case_owner, system.matrix, system.kept, smoothing, &inverse));
  const double *x = product_of(inverse, random_reals(&seed, inverse->rows));
  for (fp_index i = 0; i < inverse->rows; i++)
    assert_int_equal(x[i] == 0, system.kept[i]);
}

static void test_a_cycle_halves_the_error_whatever_the_size_and_border(void **state) {
  static const double borders[] = {0, 1, 1e6};
  (void)state;
  for (fp_index side = 15; side <= 30; side *= 2)
    for (int b = 0; b < FP_COUNT(borders); b++) {
      const fp_bordered system = create_system((cube){side, 0, borders[b]});
      fsiplate_operator *cycle;
      must(fp_multigrid(case_owner, &system, smoothing, &cycle));
      assert_small(contraction(&system, cycle, 8), 0.5);
      assert_symmetric(cycle);
    }
}

static void test_aggregates_keep_the_border_and_the_kinds_apart(void **state) {
  (void)state;
  fp_bordered system = create_system((cube){.side = 10, .border = 1});
  uint8_t *kinds = items(system.matrix->rows, sizeof *kinds);
  for (fp_index i = 0; i < system.matrix->rows; i++)
    kinds[i] = i % 10 < 5;
  system.kinds = kinds;
  fp_sparse *prolongation;
  const uint8_t *coarse_kinds;
  must(fp_aggregate(case_owner, &system, &prolongation, &coarse_kinds));
  assert_true(prolongation->columns - 100 < 900 / 2);
  for (fp_index i = 0; i < prolongation->rows; i++)
    for (int64_t k = prolongation->starts[i]; k < prolongation->starts[i + 1]; k++)
      if (system.kept[i])
        assert_true(prolongation->starts[i + 1] == prolongation->starts[i] + 1 &&
                    prolongation->values[k] == 1);
      else
        assert_int_equal(coarse_kinds[prolongation->indices[k]], kinds[i]);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(test_chebyshev_meets_its_bound),
      CASE(test_chebyshev_leaves_held_unknowns_alone),
      CASE(test_a_cycle_halves_the_error_whatever_the_size_and_border),
      CASE(test_aggregates_keep_the_border_and_the_kinds_apart),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
