/* What a host does to a solver or a stepper while it is at work, or after it is prepared. */
#include "support/cases.h"

static const box_shape box = {.cells = {3, 3, 3}};

typedef struct {
  simulation run;
  fsiplate_state *state;
  int calls, refusals;
} meddler;

static int meddling_load(void *user, double time, int64_t count, const double *points,
                         int64_t components, double *values) {
  meddler *self = user;
  self->calls++;
  self->refusals += fsiplate_stepper_set_state(self->run.stepper, self->state) != FSIPLATE_OK;
  self->refusals += fsiplate_stepper_advance(self->run.stepper) != FSIPLATE_OK;
  return uniform(constants(1, 0, 0), time, count, points, components, values);
}

static void a_load_cannot_move_its_stepper(void **state) {
  (void)state;
  meddler self = {0};
  fsiplate_problem *problem = slanted_problem(box, 1, FSIPLATE_MULTIPLIER_TRACE);
  must(fsiplate_problem_set_plate_load(problem, "top", meddling_load, &self));
  self.run = simulate(problem, FSIPLATE_METHOD_COUPLED, FSIPLATE_SCHEME_EULER, 1e-3, 0);
  must(fsiplate_stepper_get_state(self.run.stepper, &self.state));
  own(self.state);
  take_steps(self.run, 2);
  assert_true(self.calls >= 2);
  assert_int_equal(self.refusals, 2 * self.calls);
  assert_close(QUANTITY(self.run, TIME), 2e-3, 1e-15);
}

static int meddling_factory(void *user, double step, fsiplate_operator **inverse) {
  meddler *self = user;
  fsiplate_solver *solver = self->run.solver;
  self->refusals += fsiplate_solver_set_method(solver, FSIPLATE_METHOD_SCHUR) != FSIPLATE_OK;
  self->refusals += fsiplate_solver_prepare(solver, 2 * step) != FSIPLATE_OK;
  return fsiplate_gmres_get_inverse(self->run.gmres, inverse) != FSIPLATE_OK;
}

static void a_factory_cannot_change_its_solver(void **state) {
  (void)state;
  meddler self = {.run = solver_for(slanted_problem(box, 1, FSIPLATE_MULTIPLIER_TRACE),
                                    FSIPLATE_METHOD_COUPLED)};
  must(fsiplate_solver_set_factory(self.run.solver, FSIPLATE_BLOCK_REDUCED, meddling_factory,
                                   &self));
  start_run(&self.run, FSIPLATE_SCHEME_EULER, 1e-3);
  take_steps(self.run, 1);
  assert_int_equal(self.refusals, 2);
  assert_small(budget_defect(self.run), 1e-8);
}

static void the_inner_iteration_follows_a_later_tolerance(void **state) {
  (void)state;
  fsiplate_problem *problem = slanted_problem(box, 1, FSIPLATE_MULTIPLIER_TRACE);
  simulation run = solver_for(problem, FSIPLATE_METHOD_SCHUR_ITERATIVE);
  must(fsiplate_gmres_set_tolerance(run.gmres, 1e-2));
  start_run(&run, FSIPLATE_SCHEME_EULER, 1e-3);
  must(fsiplate_gmres_set_tolerance(run.gmres, 1e-10));
  take_steps(run, 2);
  const simulation direct =
      simulate(problem, FSIPLATE_METHOD_SCHUR, FSIPLATE_SCHEME_EULER, 1e-3, 2);
  assert_small(field_gap(run, direct, FSIPLATE_FIELD_VELOCITY), 1e-8);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(a_load_cannot_move_its_stepper),
      CASE(a_factory_cannot_change_its_solver),
      CASE(the_inner_iteration_follows_a_later_tolerance),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
