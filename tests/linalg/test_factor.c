/* The direct solvers: their answers, their refusals, and what they leave as it was. */
#include "linalg/factor/factor.h"
#include "matrices.h"

#include <SuiteSparse_config.h>
#include <omp.h>
#include <stdlib.h>

typedef fsiplate_status (*factorizer)(void *, const fp_sparse *, fsiplate_operator **);

static fsiplate_status plain_ldl(void *owner, const fp_sparse *matrix,
                                 fsiplate_operator **inverse) {
  return fp_ldl(owner, matrix, NULL, inverse);
}

static const factorizer factorizers[] = {fp_cholesky, plain_ldl, fp_lu};

/* The error in recovering a random x from A x. Unknown i is measured in units[i], if given. */
static double solve_error(const fp_sparse *matrix, fsiplate_operator *inverse,
                          const double *units) {
  fsiplate_context *context = fp_context(matrix);
  const fp_index size = matrix->rows;
  const double *expected = random_vector(context, size, 1);
  double *x = new_vector(context, size), *b = new_vector(context, size);
  for (fp_index i = 0; i < size; i++)
    x[i] = expected[i] / (units ? units[i] : 1);
  fp_sparse_apply(matrix, x, b);
  memset(x, 0, size * sizeof *x);
  assert_ok(context, fp_apply(inverse, b, x));
  for (fp_index i = 0; i < size && units; i++)
    x[i] *= units[i];
  return relative_distance(size, x, expected);
}

static void solve_grids_of_every_shape(void **state) {
  const grid grids[] = {{.side = 1, .dimension = 1},
                        {.side = 300, .dimension = 1, .shift = 0.1},
                        {.side = 41, .dimension = 2},
                        {.side = 12, .dimension = 3}};
  for (int g = 0; g < FP_COUNT(grids); g++)
    for (int f = 0; f < FP_COUNT(factorizers); f++) {
      const fp_sparse *matrix = grid_matrix(*state, grids[g]);
      fsiplate_operator *inverse;
      assert_ok(*state, factorizers[f](*state, matrix, &inverse));
      assert_small(solve_error(matrix, inverse, NULL), 1e-13);
    }
}

static void a_matrix_may_have_no_rows(void **state) {
  const fp_sparse *empty = grid_matrix(*state, (grid){.side = 0, .dimension = 1});
  for (int f = 0; f < FP_COUNT(factorizers); f++) {
    fsiplate_operator *inverse;
    assert_ok(*state, factorizers[f](*state, empty, &inverse));
    assert_int_equal(inverse->rows, 0);
  }
}

/* The grid is large enough for the threads to share its top separators. */
static void threads_do_not_change_a_solve(void **state) {
  const fp_sparse *matrix = grid_matrix(*state, (grid){.side = 26, .dimension = 3});
  const double *b = random_vector(*state, matrix->rows, 2);
  double *alone = new_vector(*state, matrix->rows), *shared = new_vector(*state, matrix->rows);
  fsiplate_operator *inverse;
  assert_ok(*state, fsiplate_context_set_threads(*state, 2));
  assert_ok(*state, fp_cholesky(*state, matrix, &inverse));
  assert_small(solve_error(matrix, inverse, NULL), 1e-13);
  for (int threads = 1; threads <= 3; threads++) {
    assert_ok(*state, fsiplate_context_set_threads(*state, threads));
    assert_ok(*state, fp_apply(inverse, b, threads == 1 ? alone : shared));
    if (threads > 1)
      assert_memory_equal(alone, shared, matrix->rows * sizeof *alone);
  }
}

/* [A Bᵀ; B 0], with a row of B for each of the first `constraints` unknowns. */
static fp_sparse *saddle_matrix(fsiplate_context *context, fp_index constraints) {
  const fp_sparse *a = grid_matrix(context, (grid){.side = 12, .dimension = 2});
  fp_triplets entries = {.owner = context};
  for (fp_index i = 0; i < constraints; i++) {
    assert_ok(context, fp_triplets_add(&entries, i, i, 2));
    assert_ok(context, fp_triplets_add(&entries, i, a->rows - 1 - i % 40, -1));
  }
  fp_sparse *b, *transpose, *saddle;
  assert_ok(context, fp_sparse_from_triplets(context, constraints, a->rows, &entries, &b));
  assert_ok(context, fp_sparse_transpose(context, b, &transpose));
  const fp_block blocks[] = {{a, 1, 0, 0}, {b, 1, a->rows, 0}, {transpose, 1, 0, a->rows}};
  const fp_index size = a->rows + constraints;
  assert_ok(context, fp_sparse_sum(context, size, size, 3, blocks, &saddle));
  return saddle;
}

static void lu_takes_any_units(void **state) {
  enum { LEADING = 144, SIZE = LEADING + 60 };
  const double choices[][4] = {{1e-20, 1e20, 1e-20, 1e20},
                               {1e20, 1e-20, 1e20, 1e-20},
                               {1e-12, 1e9, 1e7, 1e-15},
                               {1e12, 1e-9, 1e-7, 1e15}};
  for (int c = 0; c < FP_COUNT(choices); c++) {
    double rows[SIZE], columns[SIZE];
    for (int i = 0; i < SIZE; i++) {
      rows[i] = choices[c][i >= LEADING];
      columns[i] = choices[c][2 + (i >= LEADING)];
    }
    fp_sparse *matrix = saddle_matrix(*state, SIZE - LEADING);
    scale_matrix(matrix, rows, columns);
    fsiplate_operator *inverse;
    assert_ok(*state, fp_lu(*state, matrix, &inverse));
    assert_small(solve_error(matrix, inverse, columns), 1e-12);
  }
}

static void lu_solves_with_the_matrix_and_not_its_transpose(void **state) {
  const fp_sparse *matrix = grid_matrix(*state, (grid){.side = 20, .dimension = 2, .drift = 900});
  fsiplate_operator *inverse;
  assert_ok(*state, fp_lu(*state, matrix, &inverse));
  assert_small(solve_error(matrix, inverse, NULL), 1e-11);
}

static void lu_is_not_misled_by_noise_on_the_diagonal(void **state) {
  enum { SIZE = 204 };
  const double *signs = random_vector(*state, SIZE, 4);
  for (int stride = 1; stride <= 5; stride += 4) {
    fp_index picks[SIZE];
    double values[SIZE];
    for (int i = 0; i < SIZE; i++) {
      picks[i] = i * stride % SIZE;
      values[i] = signs[i] * (i % 3 ? 1e-19 : 1e-35);
    }
    fp_sparse *permutation, *permuted, *noise, *matrix;
    fsiplate_operator *inverse;
    assert_ok(*state, fp_sparse_selection(*state, SIZE, SIZE, picks, &permutation));
    assert_ok(*state,
              fp_sparse_multiply(*state, saddle_matrix(*state, 60), permutation, &permuted));
    assert_ok(*state, fp_sparse_diagonal(*state, SIZE, values, &noise));
    const fp_block blocks[] = {{permuted, 1, 0, 0}, {noise, 1, 0, 0}};
    assert_ok(*state, fp_sparse_sum(*state, SIZE, SIZE, 2, blocks, &matrix));
    assert_ok(*state, fp_lu(*state, matrix, &inverse));
    assert_small(solve_error(matrix, inverse, NULL), 1e-12);
  }
}

static void partners_stand_in_for_pivoting(void **state) {
  enum { LEADING = 144, SIZE = LEADING + 60 };
  const fp_sparse *matrix = saddle_matrix(*state, SIZE - LEADING);
  fsiplate_operator *inverse;
  fp_index partners[SIZE];
  for (int i = 0; i < SIZE; i++)
    partners[i] = -1;
  assert_fails(*state, fp_ldl(*state, matrix, partners, &inverse), FSIPLATE_ERROR_SINGULAR,
               "pivot");
  for (int i = LEADING; i < SIZE; i++)
    partners[i] = i % 9 ? i - LEADING : FP_LDL_LAST;
  assert_ok(*state, fp_ldl(*state, matrix, partners, &inverse));
  assert_small(solve_error(matrix, inverse, NULL), 1e-12);
}

static void tell_a_tiny_pivot_from_none(void **state) {
  const factorizer checked[] = {fp_cholesky, fp_lu};
  for (int f = 0; f < FP_COUNT(checked); f++) {
    fsiplate_operator *inverse;
    fp_sparse *matrix = grid_matrix(*state, (grid){.side = 5, .dimension = 2, .insulated = true});
    assert_fails(*state, checked[f](*state, matrix, &inverse), FSIPLATE_ERROR_SINGULAR, "singular");
    matrix->values[0] *= 1 + 1e-12;
    assert_ok(*state, checked[f](*state, matrix, &inverse));
    assert_small(solve_error(matrix, inverse, NULL), 1e-2);
  }
}

static void the_public_call_checks_its_matrix(void **state) {
  const fsiplate_factorization cholesky = FSIPLATE_FACTORIZATION_CHOLESKY;
  const fp_sparse *skew = grid_matrix(*state, (grid){.side = 9, .dimension = 2, .drift = 1e-6});
  const fp_sparse *indefinite = grid_matrix(*state, (grid){.side = 9, .dimension = 2, .shift = -1});
  fsiplate_operator *inverse = NULL;
  assert_fails(*state, fsiplate_operator_factorize(as_operator(*state, skew), cholesky, &inverse),
               FSIPLATE_ERROR_INPUT, "symmetric");
  assert_fails(*state,
               fsiplate_operator_factorize(as_operator(*state, indefinite), cholesky, &inverse),
               FSIPLATE_ERROR_SINGULAR, "not positive definite");
  assert_null(inverse);
  assert_ok(*state, fsiplate_operator_factorize(as_operator(*state, indefinite),
                                                FSIPLATE_FACTORIZATION_LU, &inverse));
  assert_small(solve_error(indefinite, inverse, NULL), 1e-12);
  assert_fails(*state, fsiplate_operator_factorize(inverse, cholesky, &inverse),
               FSIPLATE_ERROR_INPUT, "matrix-free");
  fsiplate_operator_destroy(inverse);
}

static void a_factor_counts_against_the_limit(void **state) {
  fsiplate_context *context = *state;
  const fp_sparse *matrix = grid_matrix(context, (grid){.side = 24, .dimension = 3});
  const int64_t before = context->bytes;
  assert_ok(context, fsiplate_context_set_memory_limit(context, before + 8000000));
  for (int f = 0; f < FP_COUNT(factorizers); f++) {
    fsiplate_operator *inverse;
    assert_fails(context, factorizers[f](context, matrix, &inverse), FSIPLATE_ERROR_MEMORY,
                 "MB more are needed");
    assert_int_equal(context->bytes, before);
  }
}

static void leave_openmp_as_it_was_also_in_a_parallel_region(void **state) {
  const fp_sparse *matrix = grid_matrix(*state, (grid){.side = 22, .dimension = 3});
  const int threads = omp_get_max_threads(), limit = omp_get_thread_limit();
  fsiplate_operator *inverse = NULL;
  fsiplate_status status = FSIPLATE_ERROR_INPUT;
  assert_ok(*state, fsiplate_context_set_threads(*state, 2));
  omp_set_num_threads(7);
  omp_set_dynamic(1);
  assert_ok(*state, fp_cholesky(*state, matrix, &inverse));
  assert_int_equal(omp_get_max_threads(), 7);
  assert_int_equal(omp_get_thread_limit(), limit);
  assert_true(omp_get_dynamic());
  omp_set_dynamic(0);
  omp_set_num_threads(threads);
#pragma omp parallel num_threads(2)
#pragma omp master
  status = fp_cholesky(*state, matrix, &inverse);
  assert_ok(*state, status);
  assert_small(solve_error(matrix, inverse, NULL), 1e-13);
}

static int allocations_left;

static void *scarce_malloc(size_t size) {
  return allocations_left-- > 0 ? malloc(size) : NULL;
}

static void set_malloc(void *(*function)(size_t)) {
#if SUITESPARSE_MAIN_VERSION >= 7
  SuiteSparse_config_malloc_func_set(function);
#else
  SuiteSparse_config.malloc_func = function;
#endif
}

static void suitesparse_may_run_out_anywhere_but_in_a_solve(void **state) {
  const fp_sparse *matrix = grid_matrix(*state, (grid){.side = 15, .dimension = 2});
  set_malloc(scarce_malloc);
  for (int f = 0; f < FP_COUNT(factorizers); f++) {
    fsiplate_operator *inverse = NULL;
    int allowed = 0;
    for (; !inverse; allowed++) {
      allocations_left = allowed;
      const fsiplate_status status = factorizers[f](*state, matrix, &inverse);
      if (!inverse)
        assert_fails(*state, status, FSIPLATE_ERROR_MEMORY, "out of memory");
    }
    assert_true(allowed > 5);
    allocations_left = 0;
    assert_small(solve_error(matrix, inverse, NULL), 1e-13);
    assert_int_equal(allocations_left, 0);
  }
  set_malloc(malloc);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(solve_grids_of_every_shape),
      TEST(a_matrix_may_have_no_rows),
      TEST(threads_do_not_change_a_solve),
      TEST(lu_takes_any_units),
      TEST(lu_solves_with_the_matrix_and_not_its_transpose),
      TEST(lu_is_not_misled_by_noise_on_the_diagonal),
      TEST(partners_stand_in_for_pivoting),
      TEST(tell_a_tiny_pivot_from_none),
      TEST(the_public_call_checks_its_matrix),
      TEST(a_factor_counts_against_the_limit),
      TEST(leave_openmp_as_it_was_also_in_a_parallel_region),
      TEST(suitesparse_may_run_out_anywhere_but_in_a_solve),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
