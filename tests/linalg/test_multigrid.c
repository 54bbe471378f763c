/* Chebyshev and multigrid on the seven-point Laplacian of a cube. */
#include "linalg/multigrid/multigrid.h"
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

typedef struct {
  fp_level *level;
  const fp_sparse *matrix, *border;
} bordered;

static bordered create_system(cube shape) {
  const fp_index size = shape.side * shape.side * shape.side;
  fp_sparse *matrix, *border;
  fp_level *level;
  must(fp_level_create(case_owner, size, &level));
  must(fp_sparse_build(case_owner, size, size, laplacian_row, &shape, &matrix));
  must(fp_sparse_build(case_owner, size, size, border_row, &shape, &border));
  level->matrix.first = matrix;
  for (fp_index i = 0; i < shape.side * shape.side; i++)
    level->kept[i] = true;
  return (bordered){level, matrix, border};
}

static double *times(const bordered *system, const double *x) {
  double *y = reals(system->matrix->rows);
  fp_sparse_apply(system->matrix, x, y);
  fp_sparse_apply_add(system->border, 1, x, y);
  return y;
}

/* What the last of several iterations leaves of the error, in the energy norm. */
static double contraction(const bordered *system, fsiplate_operator *inverse, int iterations) {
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
  const bordered system = create_system((cube){.side = 10, .shift = 2});
  for (int degree = 1; degree <= 6; degree++) {
    fsiplate_operator *inverse;
    must(fp_chebyshev_matrix(case_owner, system.matrix, NULL, (fp_smoothing){degree, 9}, &inverse));
    assert_true(contraction(&system, inverse, 4) <= 2 / (pow(2, degree) + pow(2, -degree)));
    assert_symmetric(inverse);
  }
}

static void test_chebyshev_leaves_held_unknowns_alone(void **state) {
  (void)state;
  const bordered system = create_system((cube){.side = 5});
  uint64_t seed = 3;
  fsiplate_operator *inverse;
  must(fp_chebyshev_matrix(case_owner, system.matrix, system.level->kept, smoothing, &inverse));
  const double *x = product_of(inverse, random_reals(&seed, inverse->rows));
  for (fp_index i = 0; i < inverse->rows; i++)
    assert_int_equal(x[i] == 0, system.level->kept[i]);
}

static void test_a_cycle_halves_the_error_whatever_the_size_and_border(void **state) {
  static const double borders[] = {0, 1, 1e6};
  (void)state;
  for (fp_index side = 15; side <= 30; side *= 2)
    for (int b = 0; b < FP_COUNT(borders); b++) {
      const bordered system = create_system((cube){side, 0, borders[b]});
      fsiplate_operator *cycle;
      must(fp_level_aggregate(system.level));
      must(fp_multigrid(case_owner, system.level, (fp_level_terms){1, 0, system.border}, smoothing,
                        &cycle));
      assert_small(contraction(&system, cycle, 8), 0.5);
      assert_symmetric(cycle);
    }
}

static void test_one_hierarchy_serves_any_coefficients(void **state) {
  (void)state;
  const bordered built = create_system((cube){.side = 20});
  fp_sparse *identity;
  must(fp_sparse_diagonal(case_owner, built.level->size, NULL, &identity));
  built.level->matrix.second = identity;
  must(fp_level_aggregate(built.level));
  for (int power = -2; power <= 2; power += 2) {
    const bordered system = create_system((cube){20, pow(10, power), pow(10, -power)});
    const fp_level_terms terms = {1, pow(10, power), system.border};
    fsiplate_operator *cycle;
    must(fp_multigrid(case_owner, built.level, terms, smoothing, &cycle));
    assert_small(contraction(&system, cycle, 8), 0.5);
  }
}

static void test_aggregates_keep_the_border_and_the_kinds_apart(void **state) {
  (void)state;
  bordered system = create_system((cube){.side = 10, .border = 1});
  uint8_t *kinds = system.level->kinds;
  for (fp_index i = 0; i < system.matrix->rows; i++)
    kinds[i] = i % 10 < 5;
  fp_level *coarse;
  must(fp_aggregate(case_owner, system.level, &coarse));
  const fp_sparse *prolongation = coarse->prolongation;
  assert_true(prolongation->columns - 100 < 900 / 2);
  for (fp_index i = 0; i < prolongation->rows; i++)
    for (int64_t k = prolongation->starts[i]; k < prolongation->starts[i + 1]; k++)
      if (system.level->kept[i])
        assert_true(prolongation->starts[i + 1] == prolongation->starts[i] + 1 &&
                    prolongation->values[k] == 1);
      else
        assert_int_equal(coarse->kinds[prolongation->indices[k]], kinds[i]);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(test_chebyshev_meets_its_bound),
      CASE(test_chebyshev_leaves_held_unknowns_alone),
      CASE(test_a_cycle_halves_the_error_whatever_the_size_and_border),
      CASE(test_one_hierarchy_serves_any_coefficients),
      CASE(test_aggregates_keep_the_border_and_the_kinds_apart),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
