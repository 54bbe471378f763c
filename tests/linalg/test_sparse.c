/* The algebra of sparse matrices, checked by products with random vectors. */
#include "linalg/sparse.h"
#include "support/cases.h"

static uint64_t seed = 1;

static void assert_sorted(const fp_sparse *matrix) {
  for (fp_index i = 0; i < matrix->rows; i++)
    for (int64_t k = matrix->starts[i]; k < matrix->starts[i + 1]; k++) {
      const fp_index least = k > matrix->starts[i] ? matrix->indices[k - 1] + 1 : 0;
      assert_in_range(matrix->indices[k], least, matrix->columns - 1);
    }
}

static double *times(const fp_sparse *matrix, const double *x) {
  double *y = reals(matrix->rows);
  assert_sorted(matrix);
  fp_sparse_apply(matrix, x, y);
  return y;
}

/* It has empty rows, repeated entries, and a long first row. */
static fp_sparse *random_matrix(fp_index rows, fp_index columns) {
  fp_triplets triplets = {.owner = case_owner};
  const double *x = random_reals(&seed, columns);
  double *y = reals(rows);
  for (fp_index k = 0; k < 4 * rows; k++) {
    const fp_index i = k < 300 && k % 2 ? 0 : (fp_index)random_below(&seed, rows);
    const fp_index j = (fp_index)random_below(&seed, columns);
    const double value = random_real(&seed, -1, 1);
    must(fp_triplets_add(&triplets, i, j, value));
    y[i] += value * x[j];
  }
  fp_sparse *matrix;
  must(fp_sparse_from_triplets(case_owner, rows, columns, &triplets, &matrix));
  assert_small(relative_gap(rows, times(matrix, x), y), 1e-13);
  return matrix;
}

static void check_products(fp_index size) {
  const fp_sparse *a = random_matrix(size, size + 3), *right = random_matrix(size + 3, size / 2);
  const fp_sparse *left = random_matrix(size, size - 1);
  const double *x = random_reals(&seed, size / 2), *y = random_reals(&seed, size - 1);
  const double *image = times(a, times(right, x));
  fp_sparse *product, *transpose, *sandwich;
  must(fp_sparse_multiply(case_owner, a, right, &product));
  must(fp_sparse_transpose(case_owner, left, &transpose));
  must(fp_sparse_galerkin(case_owner, left, a, right, &sandwich));
  assert_small(relative_gap(size, times(product, x), image), 1e-13);
  assert_close(dot_product(size - 1, y, times(transpose, image)),
               dot_product(size, times(left, y), image), 1e-11);
  assert_small(relative_gap(size - 1, times(sandwich, x), times(transpose, image)), 1e-13);
}

static void test_products_and_transposes(void **state) {
  (void)state;
  must(fsiplate_context_set_threads(case_context, 3));
  check_products(7);
  check_products(20000);
}

static void test_blocks_overlap_and_are_cut_to_size(void **state) {
  (void)state;
  const fp_sparse *a = random_matrix(30, 20), *b = random_matrix(25, 25);
  const fp_block blocks[] = {{a, 2, 0, 5}, {NULL, 1, 0, 0}, {b, -1, 15, 10}};
  const double *x = random_reals(&seed, 35);
  double *expected = reals(40);
  fp_sparse_apply_add(a, 2, x + 5, expected);
  fp_sparse_apply_add(b, -1, x + 10, expected + 15);
  for (fp_index rows = 10; rows <= 40; rows += 15) {
    fp_sparse *sum;
    must(fp_sparse_sum(case_owner, rows, 35, FP_COUNT(blocks), blocks, &sum));
    assert_small(relative_gap(rows, times(sum, x), expected), 1e-14);
  }
}

static void test_selections_and_diagonals(void **state) {
  (void)state;
  const double x[] = {2, 0, 5};
  double diagonal[3] = {1, 1, 1};
  fp_sparse *matrix;
  must(fp_sparse_selection(case_owner, 4, 3, (fp_index[]){2, -1, 0, 2}, &matrix));
  assert_small(relative_gap(4, times(matrix, x), (double[]){5, 0, 2, 5}), 0);
  must(fp_sparse_diagonal(case_owner, 3, NULL, &matrix));
  assert_small(relative_gap(3, times(matrix, x), x), 0);
  must(fp_sparse_diagonal(case_owner, 3, x, &matrix));
  assert_int_equal(fp_sparse_entries(matrix), 2);
  fp_sparse_get_diagonal(matrix, diagonal);
  assert_small(relative_gap(3, diagonal, x), 0);
}

static void test_matrices_may_be_empty(void **state) {
  (void)state;
  fp_sparse *tall, *wide, *product;
  double y[3] = {1, 1, 1};
  must(fp_sparse_from_triplets(case_owner, 3, 0, &(fp_triplets){.owner = case_owner}, &tall));
  must(fp_sparse_transpose(case_owner, tall, &wide));
  must(fp_sparse_multiply(case_owner, tall, wide, &product));
  assert_int_equal(product->columns, 3);
  fp_sparse_apply(product, constants(1, 2, 3), y);
  assert_small(dot_product(3, y, y), 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(test_products_and_transposes),
      CASE(test_blocks_overlap_and_are_cut_to_size),
      CASE(test_selections_and_diagonals),
      CASE(test_matrices_may_be_empty),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
