/* Vector operations against plain loops, at sizes around those at which they split their work. */
#include "linalg/vector.h"
#include "support/cases.h"

static const int64_t sizes[] = {1, 15, 513, 2047, 2048, 40001};

static void test_combinations(void **state) {
  (void)state;
  uint64_t seed = 1;
  must(fsiplate_context_set_threads(case_context, 3));
  for (int s = 0; s < FP_COUNT(sizes); s++) {
    const int64_t size = sizes[s];
    double *x = random_reals(&seed, size), *y = random_reals(&seed, size), *z = reals(size + 1);
    z[size] = 7;
    fp_copy(case_context, size, x, z);
    fp_axpby(case_context, size, 2, z, -0.5, y, z);
    fp_scale(case_context, size, 4, z, z);
    for (int64_t i = 0; i < size; i++)
      assert_close(z[i], 8 * x[i] - 2 * y[i], 0);
    fp_zero(case_context, size, z);
    assert_close(dot_product(size + 1, z, z), 49, 0);
  }
}

static void check_many(int64_t size, int count) {
  uint64_t seed = 2;
  double **vectors = items(count, sizeof *vectors), *dots = reals(count), *sum = reals(size);
  const double *x = random_reals(&seed, size), *weights = random_reals(&seed, size);
  const double *factors = random_reals(&seed, count);
  double *weighted = reals(size), *expected = reals(size);
  for (int j = 0; j < count; j++)
    vectors[j] = random_reals(&seed, size);
  for (int64_t i = 0; i < size; i++) {
    weighted[i] = weights[i] * x[i];
    for (int j = 0; j < count; j++)
      expected[i] += factors[j] * vectors[j][i];
  }
  fp_add_many(case_context, size, count, factors, vectors, sum);
  assert_small(relative_gap(size, sum, expected), 1e-14);
  for (int weigh = 0; weigh < 2; weigh++) {
    fp_dot_many(case_context, size, weigh ? weights : NULL, count, vectors, x, dots);
    for (int j = 0; j < count; j++)
      assert_small(dots[j] - dot_product(size, vectors[j], weigh ? weighted : x), 1e-11);
  }
  assert_small(fp_dot(case_context, size, x, weights) - dot_product(size, x, weights), 1e-11);
}

static void test_many_vectors_at_once(void **state) {
  static const int counts[] = {1, 4, 7, 37};
  (void)state;
  must(fsiplate_context_set_threads(case_context, 3));
  for (int s = 0; s < FP_COUNT(sizes); s++)
    for (int c = 0; c < FP_COUNT(counts); c++)
      check_many(sizes[s], counts[c]);
}

static void test_sums_do_not_depend_on_the_threads(void **state) {
  enum { SIZE = 100003 };
  (void)state;
  uint64_t seed = 3;
  double *vectors[] = {random_reals(&seed, SIZE), random_reals(&seed, SIZE)}, sums[5][3];
  for (int t = 0; t < FP_COUNT(sums); t++) {
    must(fsiplate_context_set_threads(case_context, t + 1));
    fp_dot_many(case_context, SIZE, NULL, 2, vectors, vectors[0], sums[t]);
    sums[t][2] = fp_dot(case_context, SIZE, vectors[0], vectors[1]);
    assert_memory_equal(sums[t], sums[0], sizeof *sums);
  }
}

static void test_finding_what_is_not_finite(void **state) {
  (void)state;
  const double x[] = {0, 1e308, -INFINITY, NAN};
  assert_int_equal(fp_find_not_finite(2, x), -1);
  assert_int_equal(fp_find_not_finite(4, x), 2);
  assert_int_equal(fp_find_not_finite(1, x + 3), 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(test_combinations),
      CASE(test_many_vectors_at_once),
      CASE(test_sums_do_not_depend_on_the_threads),
      CASE(test_finding_what_is_not_finite),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
