/* What a host does to a solver or a stepper while it is at work, or after it is prepared. */
#include "linalg/factor/factor.h"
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

typedef struct {
  fsiplate_problem *problem;
  double scale;
} rough_solver;

static int invert_roughly(void *user, double step, fsiplate_operator **inverse) {
  const rough_solver *self = user;
  const fp_sparse *exact = part_of(self->problem, FSIPLATE_PART_PLATE_STEP, step)->matrix;
  fp_sparse *scaled;
  must(fp_sparse_scale(case_owner, 1 / self->scale, exact, &scaled));
  must(fp_lu(case_owner, scaled, inverse));
  fp_retain(*inverse);
  return 0;
}

static void a_rough_inverse_gives_the_right_answer_or_none(void **state) {
  (void)state;
  fsiplate_problem *problem = slanted_problem(box, 1, FSIPLATE_MULTIPLIER_TRACE);
  const simulation exact = simulate(problem, FSIPLATE_METHOD_SCHUR, FSIPLATE_SCHEME_EULER, 1e-3, 1);
  const double scales[] = {0.99, 0.9, 0.3, 1.5, 0.01};
  for (int i = 0; i < FP_COUNT(scales); i++) {
    rough_solver host = {problem, scales[i]};
    simulation run = solver_for(problem, FSIPLATE_METHOD_SCHUR);
    must(fsiplate_solver_set_factory(run.solver, FSIPLATE_BLOCK_PLATE, invert_roughly, &host));
    start_run(&run, FSIPLATE_SCHEME_EULER, 1e-3);
    if (scales[i] == 0.01) {
      assert_fails(case_context, fsiplate_stepper_advance(run.stepper), FSIPLATE_ERROR_CONVERGENCE,
                   "a more accurate solver of your own");
      continue;
    }
    take_steps(run, 1);
    assert_small(field_gap(run, exact, FSIPLATE_FIELD_PLATE_VELOCITY), 2e-7);
  }
  assert_int_equal(warnings_with("rounding"), 0);
}

static int cancel(void *user, int64_t solves, double error) {
  (void)user;
  (void)error;
  return solves > 1;
}

static fsiplate_status analyse(fsiplate_solver *solver, int which) {
  fsiplate_stepper *stepper = NULL;
  fsiplate_resonances *resonances = NULL;
  fsiplate_response *response = NULL;
  const fsiplate_status status =
      which == 0   ? fsiplate_stepper_create_steady(solver, FSIPLATE_SCHEME_EULER, 1, 0, &stepper)
      : which == 1 ? fsiplate_resonances_create(solver, 1, &resonances)
                   : fsiplate_response_create(solver, 1, 2, 0, &response);
  fsiplate_stepper_destroy(stepper);
  fsiplate_resonances_destroy(resonances);
  fsiplate_response_destroy(response);
  return status;
}

static void an_analysis_gives_the_host_s_step_back(void **state) {
  (void)state;
  fsiplate_problem *problem = fluid_in(box_mesh((box_shape){.cells = {2, 2, 2}}), 1, 0.01);
  put_plate(problem, "top", (plate_kind){.density = 1, .rigidity = 1});
  put_boundary(problem, "left", FSIPLATE_BOUNDARY_PRESSURE, uniform, constants(1, 0, 0));
  fsiplate_solver *solver = solver_for(problem, FSIPLATE_METHOD_AUTO).solver;
  fsiplate_loads *loads;
  int64_t size;
  must(fsiplate_solver_get_size(solver, &size));
  double *side = reals(size), *before = reals(size), *after = reals(size);
  must(fsiplate_loads_create(problem, 0, &loads));
  must(fsiplate_loads_get_right_side(own(loads), 0.1, size, side));
  must(analyse(solver, 0));
  assert_refuses(fsiplate_solver_solve(solver, size, side, before), "prepare first");
  must(fsiplate_solver_prepare(solver, 0.1));
  must(fsiplate_solver_solve(solver, size, side, before));
  for (int i = 0; i < 6; i++) {
    must(fsiplate_solver_set_monitor(solver, i < 3 ? NULL : cancel, NULL));
    if (i < 3)
      must(analyse(solver, i));
    else
      assert_fails(case_context, analyse(solver, i - 3), FSIPLATE_ERROR_CANCELLED, "the monitor");
    must(fsiplate_solver_solve(solver, size, side, after));
    assert_small(relative_gap(size, after, before), 1e-7);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(a_load_cannot_move_its_stepper),
      CASE(a_factory_cannot_change_its_solver),
      CASE(a_rough_inverse_gives_the_right_answer_or_none),
      CASE(an_analysis_gives_the_host_s_step_back),
      CASE(the_inner_iteration_follows_a_later_tolerance),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
