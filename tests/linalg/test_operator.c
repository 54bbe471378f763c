/* Operators from and to the host, and built from each other. */
#include "linalg/operator.h"
#include "support/cases.h"

#include <stdio.h>

/* [2 0 0.1; 0 0 0; −1 4 0], out of order and with a repeat. */
static const int64_t starts[] = {0, 3, 3, 5}, indices[] = {2, 0, 0, 1, 0};
static const double values[] = {0.1, 1.5, 0.5, 4, -1};

static fsiplate_operator *example(void) {
  fsiplate_operator *op;
  must(fsiplate_operator_create_csr(case_context, 3, 3, starts, 5, indices, values, &op));
  return own(op);
}

static void assert_maps(fsiplate_operator *op, const double *expected) {
  assert_small(relative_gap(op->rows, product_of(op, constants(1, 2, 10)), expected), 1e-15);
}

static void test_compressed_rows_in_and_out(void **state) {
  (void)state;
  int64_t entries, new_starts[4], new_indices[4];
  double new_values[4];
  fsiplate_operator *op = example(), *transpose;
  assert_maps(op, constants(3, 0, 7));
  must(fsiplate_operator_get_size(op, NULL, NULL, &entries));
  assert_int_equal(entries, 4);
  must(fsiplate_operator_get_csr(op, 4, new_starts, 4, new_indices, new_values));
  assert_memory_equal(new_starts, ((int64_t[]){0, 2, 2, 4}), sizeof new_starts);
  assert_memory_equal(new_indices, ((int64_t[]){0, 2, 0, 1}), sizeof new_indices);
  assert_memory_equal(new_values, ((double[]){2, 0.1, -1, 4}), sizeof new_values);
  must(fsiplate_operator_transpose(op, &transpose));
  assert_maps(own(transpose), constants(-8, 40, 0.1));
}

static void test_bad_compressed_rows(void **state) {
  (void)state;
  fsiplate_context *context = case_context;
  fsiplate_operator *op = NULL;
  const int64_t backwards[] = {0, 4, 3, 5};
  const double infinite[] = {1, 1, INFINITY, 1, 1};
  assert_refuses(fsiplate_operator_create_csr(context, 3, 3, starts, 4, indices, values, &op),
                 "row starts");
  assert_refuses(fsiplate_operator_create_csr(context, 3, 3, backwards, 5, indices, values, &op),
                 "row 1");
  assert_refuses(fsiplate_operator_create_csr(context, 3, 2, starts, 5, indices, values, &op),
                 "column 2");
  assert_refuses(fsiplate_operator_create_csr(context, 3, 3, starts, 5, indices, infinite, &op),
                 "entry 2");
  assert_refuses(fsiplate_operator_create_csr(context, -1, 3, starts, 5, indices, values, &op),
                 "-1");
  assert_null(op);
}

static void test_matrix_market(void **state) {
  (void)state;
  const char *path = path_in(temporary_folder(), "a.mtx");
  char text[256] = "";
  must(fsiplate_operator_write(example(), path));
  FILE *file = fopen(path, "r");
  assert_non_null(file);
  assert_true(fread(text, 1, sizeof text - 1, file) > 0);
  fclose(file);
  assert_string_equal(text, "%%MatrixMarket matrix coordinate real general\n"
                            "3 3 4\n1 1 2\n1 3 0.10000000000000001\n3 1 -1\n3 2 4\n");
  assert_fails(case_context, fsiplate_operator_write(example(), path_in(path, "below")),
               FSIPLATE_ERROR_FILE, "below");
}

static int reverse(void *user, int64_t x_length, const double *x, int64_t y_length, double *y) {
  for (int64_t i = 0; i < y_length; i++)
    y[i] = x[x_length - 1 - i];
  return *(int *)user;
}

static void test_an_operator_of_the_host(void **state) {
  (void)state;
  int code = 0;
  int64_t entries;
  fsiplate_operator *op, *other;
  must(fsiplate_operator_create(case_context, 2, 3, reverse, &code, &op));
  assert_maps(own(op), constants(10, 2, 0));
  must(fsiplate_operator_get_size(op, NULL, NULL, &entries));
  assert_int_equal(entries, -1);
  assert_refuses(fsiplate_operator_transpose(op, &other), "matrix-free");
  assert_refuses(fsiplate_operator_apply(op, 2, reals(3), 2, reals(3)), "length");
  code = 42;
  assert_fails(case_context, fsiplate_operator_apply(op, 3, reals(3), 2, reals(3)),
               FSIPLATE_ERROR_CALLBACK, "42");
}

static void test_operators_compose(void **state) {
  (void)state;
  int code = 0;
  fsiplate_operator *a = example(), *flip, *identity, *op;
  must(fsiplate_operator_create(case_context, 3, 3, reverse, &code, &flip));
  must(fp_operator_identity(case_owner, 3, &identity));
  must(fp_operator_sum(case_owner, a, own(flip), &op));
  assert_maps(op, constants(13, 2, 8));
  must(fp_operator_product(case_owner, 3, (fsiplate_operator *[]){flip, identity, a}, &op));
  assert_maps(op, constants(7, 0, 3));
  must(fp_operator_congruence(case_owner, a->matrix, flip, &op));
  assert_maps(op, constants(-0.6, 0, 159.9));
  must(fp_operator_leading(case_owner, a, 2, &op));
  assert_maps(op, constants(2, 0, 0));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(test_compressed_rows_in_and_out),
      CASE(test_bad_compressed_rows),
      CASE(test_matrix_market),
      CASE(test_an_operator_of_the_host),
      CASE(test_operators_compose),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
