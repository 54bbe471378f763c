/* The rules integrate every monomial up to their degree. */
#include "fem/quadrature.h"
#include "support/check.h"

#include <math.h>

/* The mean of Π λ_i^k_i over a simplex of dimension d is d! Π k_i! / (d + Σ k_i)!. */
static void check_monomial(const fp_rule *rule, int dimension, const int powers[4], int degree) {
  double exact = tgamma(dimension + 1) / tgamma(dimension + degree + 1), sum = 0;
  for (int i = 0; i <= dimension; i++)
    exact *= tgamma(powers[i] + 1);
  for (int q = 0; q < rule->count; q++) {
    double term = rule->weights[q];
    for (int i = 0; i <= dimension; i++)
      term *= pow(rule->points[q][i], powers[i]);
    sum += term;
  }
  assert_close(sum, exact, 1e-13);
}

static void check_rule(int dimension, int degree) {
  fp_rule rule;
  fp_rule_create(dimension, degree, &rule);
  for (int digits = 0; digits < 1 << 3 * (dimension + 1); digits++) {
    const int powers[4] = {digits % 8, digits / 8 % 8, digits / 64 % 8, digits / 512};
    const int total = powers[0] + powers[1] + powers[2] + powers[3];
    if (total <= degree)
      check_monomial(&rule, dimension, powers, total);
  }
  /* A host's function is called only inside the cells. */
  for (int q = 0; q < rule.count; q++)
    for (int i = 0; i <= dimension; i++)
      assert_true(rule.points[q][i] > 0 && rule.weights[q] > 0);
}

static void test_rules_are_exact(void **state) {
  (void)state;
  for (int dimension = 2; dimension <= 3; dimension++)
    for (int degree = 0; degree <= 7; degree++)
      check_rule(dimension, degree);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(test_rules_are_exact)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
