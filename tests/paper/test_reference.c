/* The paper's spatial test, against the L2 errors of the same discretization in FreeFEM. Its error
 * in u was integrated to degree 10, as its default rule is too low for the square of a cubic. */
#include "errors.h"

typedef struct reference {
  int cells;
  fsiplate_multiplier multiplier;
  double u, p, w, z;
  double tolerance; /* the two codes integrate the loads by different rules */
} reference;

static const reference references[] = {
    {4, FSIPLATE_MULTIPLIER_P1, 2.481e-6, 3.412e-4, 5.551e-6, 7.303e-4, 1e-2},
    {4, FSIPLATE_MULTIPLIER_TRACE, 2.588e-6, 3.432e-4, 5.551e-6, 7.303e-4, 1e-2},
    {8, FSIPLATE_MULTIPLIER_P1, 3.998e-7, 1.692e-6, 8.114e-7, 1.430e-4, 1e-3},
    {8, FSIPLATE_MULTIPLIER_TRACE, 4.022e-7, 1.654e-6, 8.114e-7, 1.430e-4, 1e-3}};

static void assert_references(fsiplate_method method) {
  for (size_t i = 0; i < sizeof references / sizeof *references; i++) {
    const reference *expected = &references[i];
    if (expected->cells > 4 && !exhaustive())
      continue;
    const trial chosen = {.cells = expected->cells,
                          .steps = 10,
                          .end = 1e-3,
                          .multiplier = expected->multiplier,
                          .method = method};
    const manufactured_errors errors = errors_of(manufactured_paper(), chosen);
    assert_close(errors.u.l2, expected->u, expected->tolerance);
    assert_close(errors.p.l2, expected->p, expected->tolerance);
    assert_close(errors.w.l2, expected->w, expected->tolerance);
    assert_close(errors.z.l2, expected->z, expected->tolerance);
  }
}

static void schur_method_matches(void **state) {
  (void)state;
  assert_references(FSIPLATE_METHOD_SCHUR);
}

static void coupled_method_matches(void **state) {
  (void)state;
  assert_references(FSIPLATE_METHOD_COUPLED);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(schur_method_matches),
                                     cmocka_unit_test(coupled_method_matches)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
