/* Backward Euler is first order. A heavy plate lifts its error above that of the mesh. */
#include "errors.h"

static void assert_first_order(fsiplate_multiplier multiplier) {
  manufactured solution = manufactured_tilted();
  solution.plate_density = 1e5;
  trial chosen = {.cells = 8, .steps = 8, .end = 1, .multiplier = multiplier};
  const manufactured_errors coarse = errors_of(solution, chosen);
  chosen.steps = 16;
  const manufactured_errors fine = errors_of(solution, chosen);
  assert_order(coarse.u.l2, fine.u.l2, 2, 1);
  assert_order(coarse.p.l2, fine.p.l2, 2, 1);
  assert_order(coarse.w.l2, fine.w.l2, 2, 1);
  assert_order(coarse.z.l2, fine.z.l2, 2, 1);
}

static void with_trace_multiplier(void **state) {
  (void)state;
  assert_first_order(FSIPLATE_MULTIPLIER_TRACE);
}

static void with_p1_multiplier(void **state) {
  (void)state;
  if (!exhaustive())
    skip();
  assert_first_order(FSIPLATE_MULTIPLIER_P1);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(with_trace_multiplier),
                                     cmocka_unit_test(with_p1_multiplier)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
