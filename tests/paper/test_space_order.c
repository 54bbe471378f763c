/* The orders in h: three in L2 for u, w and z; two in H1, and for p. */
#include "errors.h"

static void assert_orders(manufactured solution, fsiplate_multiplier multiplier, int coarse_cells,
                          int fine_cells) {
  trial chosen = {.cells = coarse_cells, .steps = 10, .end = 1e-3, .multiplier = multiplier};
  const manufactured_errors coarse = errors_of(solution, chosen);
  chosen.cells = fine_cells;
  const manufactured_errors fine = errors_of(solution, chosen);
  const double ratio = (double)fine_cells / coarse_cells;
  assert_order(coarse.u.l2, fine.u.l2, ratio, 3);
  assert_order(coarse.w.l2, fine.w.l2, ratio, 3);
  assert_order(coarse.z.l2, fine.z.l2, ratio, 3);
  assert_order(coarse.u.h1, fine.u.h1, ratio, 2);
  assert_order(coarse.w.h1, fine.w.h1, ratio, 2);
  assert_order(coarse.z.h1, fine.z.h1, ratio, 2);
  assert_order(coarse.p.l2, fine.p.l2, ratio, 2);
}

/* The paper's solution has two waves across the plate, and needs the finer meshes. */
static void paper_solution_with_trace_multiplier(void **state) {
  (void)state;
  if (!exhaustive())
    skip();
  assert_orders(manufactured_paper(), FSIPLATE_MULTIPLIER_TRACE, 8, 12);
}

static void paper_solution_with_p1_multiplier(void **state) {
  (void)state;
  if (!exhaustive())
    skip();
  assert_orders(manufactured_paper(), FSIPLATE_MULTIPLIER_P1, 8, 12);
}

static void tilted_solution_with_trace_multiplier(void **state) {
  (void)state;
  assert_orders(manufactured_tilted(), FSIPLATE_MULTIPLIER_TRACE, 6, 9);
}

static void tilted_solution_with_p1_multiplier(void **state) {
  (void)state;
  assert_orders(manufactured_tilted(), FSIPLATE_MULTIPLIER_P1, 6, 9);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(paper_solution_with_trace_multiplier),
                                     cmocka_unit_test(paper_solution_with_p1_multiplier),
                                     cmocka_unit_test(tilted_solution_with_trace_multiplier),
                                     cmocka_unit_test(tilted_solution_with_p1_multiplier)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
