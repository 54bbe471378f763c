/* The errors of one backward Euler run against a manufactured solution. */
#ifndef TESTS_PAPER_ERRORS_H
#define TESTS_PAPER_ERRORS_H

#include "../../bench/manufactured.h"
#include "support/check.h"

#include <math.h>

typedef struct trial {
  int cells, steps;
  double end;
  fsiplate_multiplier multiplier;
  fsiplate_method method;
} trial;

static inline manufactured_errors errors_of(manufactured solution, trial chosen) {
  fsiplate_context *context;
  fsiplate_problem *problem;
  fsiplate_solver *solver;
  fsiplate_stepper *stepper;
  manufactured_errors errors;
  assert_ok(NULL, fsiplate_context_create(&context));
  assert_ok(context, manufactured_create_problem(context, &solution, chosen.cells, &problem));
  assert_ok(context, fsiplate_problem_set_multiplier(problem, chosen.multiplier));
  assert_ok(context, fsiplate_solver_create(problem, &solver));
  assert_ok(context, fsiplate_solver_set_method(solver, chosen.method));
  assert_ok(context, fsiplate_stepper_create(solver, FSIPLATE_SCHEME_EULER,
                                             chosen.end / chosen.steps, &stepper));
  for (int i = 0; i < chosen.steps; i++)
    assert_ok(context, fsiplate_stepper_advance(stepper));
  assert_ok(context, manufactured_measure_errors(&solution, problem, stepper, &errors));
  fsiplate_stepper_destroy(stepper);
  fsiplate_solver_destroy(solver);
  fsiplate_problem_destroy(problem);
  fsiplate_context_destroy(context);
  return errors;
}

/* An error fell at the order `order`, less a margin for meshes this coarse, under a refinement by
 * `ratio`. The margin is well short of a lost half order. */
#define assert_order(coarse, fine, ratio, order) \
  check_order(log((coarse) / (fine)) / log(ratio), (order), #fine)

static inline void check_order(double observed, double order, const char *what) {
  if (!(observed >= order - 0.3))
    fail_msg("%s falls at order %.2f, not %g", what, observed, order);
}

#endif
