/* A host's own solves on real devices: each field is accurate, or a warning names it. */
#include "model/model.h"
#include "support/devices.h"
#include "support/exact.h"

static const fsiplate_method all_methods[] = {FSIPLATE_METHOD_COUPLED, FSIPLATE_METHOD_SCHUR,
                                              FSIPLATE_METHOD_SCHUR_ITERATIVE,
                                              FSIPLATE_METHOD_DIRECT};

/* A silicon lid on a sealed chamber of water, which is rigid for all but the shortest steps. */
static fsiplate_problem *sealed_chamber(double step) {
  const device_plate silicon = {169e9, 0.28, 20e-6, 2330, .edge = FSIPLATE_EDGE_CLAMPED};
  const device chamber = {.length = 2e-4,
                          .width = 1.5e-4,
                          .gap = 5e-5,
                          .cells = {4, 3, 2},
                          .density = 998,
                          .viscosity = 1e-3,
                          .step = step,
                          .chamber_count = 1,
                          .chambers = {{.layout = SEALED, .lid = silicon}}};
  return device_problem(&chamber, false);
}

FIELD(ramp) {
  value[0] = at.user[0] + at.user[1] * at.x / 2e-4;
}

/* τ times a load on the plate, or a force on the fluid. */
static double *side_for(simulation run, fsiplate_field field, fsiplate_field_fn load, void *user,
                        double step) {
  const fsiplate_space *space = space_of(run.problem, field);
  const fp_offsets at = run.problem->model->offsets;
  double *side = reals(at.size), *block = side + (space->regions ? at.plates : 0);
  must(fsiplate_space_assemble_load(space, load, user, 0, space->unknown_count, block));
  for (fp_index i = 0; i < at.size; i++)
    side[i] *= step;
  return side;
}

static double *solve(simulation run, double step, const double *side) {
  const int64_t size = run.problem->model->offsets.size;
  double *solution = reals(size);
  must(fsiplate_solver_prepare(run.solver, step));
  must(fsiplate_solver_solve(run.solver, size, side, solution));
  return solution;
}

static void assert_fields(const fp_model *model, const double *solution, const double *expected,
                          double bound) {
  const fp_offsets at = model->offsets;
  const fp_index starts[] = {0, at.plates, at.extras, at.pressure, at.traction, at.size};
  for (int i = 0; i + 1 < FP_COUNT(starts); i++)
    assert_small(
        relative_gap(starts[i + 1] - starts[i], solution + starts[i], expected + starts[i]), bound);
}

static void test_a_signal_over_an_ambient_pressure(void **state) {
  (void)state;
  const double steps[] = {1e-9, 1e-6, 1e-4, 1e-2, 100};
  for (int s = 0; s < FP_COUNT(steps); s++) {
    fsiplate_problem *problem = sealed_chamber(steps[s]);
    const exact_run *exact = exact_start(problem, steps[s]);
    for (int m = 0; m < FP_COUNT(all_methods); m++) {
      const simulation run = solver_for(problem, all_methods[m]);
      const double *side =
          side_for(run, FSIPLATE_FIELD_DISPLACEMENT, ramp, constants(-101325, 10, 0), steps[s]);
      assert_fields(problem->model, solve(run, steps[s], side), exact_solve(exact, side), 1e-6);
      fsiplate_stop stop;
      double residual;
      must(fsiplate_gmres_get_result(run.gmres, &stop, NULL, &residual));
      assert_int_equal(stop, FSIPLATE_STOP_CONVERGED);
      assert_small(residual, 1e-8);
    }
  }
  assert_int_equal(warnings_with(""), 0);
}

/* The signal has two digits in the right side. */
static void test_a_signal_that_the_ambient_pressure_drowns(void **state) {
  (void)state;
  for (int m = 0; m < FP_COUNT(all_methods); m++) {
    const simulation run = solver_for(sealed_chamber(1e-3), all_methods[m]);
    const double *side =
        side_for(run, FSIPLATE_FIELD_DISPLACEMENT, ramp, constants(-101325, 1e-9, 0), 1e-3);
    solve(run, 1e-3, side);
    solve(run, 1e-3, side);
    assert_int_equal(warnings_with("of the velocity u"), m + 1);
    assert_int_equal(warnings_with("of the displacement w of plate \"top\""), m + 1);
    assert_int_equal(warnings_with("pressure p"), 0);
  }
}

static void test_a_fluid_at_rest_under_its_weight(void **state) {
  (void)state;
  const box_shape tank = {.cells = {3, 3, 3}, .size = {0.1, 0.1, 0.1}};
  for (int m = 0; m < FP_COUNT(all_methods); m++) {
    const simulation run = solver_for(fluid_in(box_mesh(tank), 998, 1e-3), all_methods[m]);
    const double *solution = solve(
        run, 1, side_for(run, FSIPLATE_FIELD_VELOCITY, uniform, constants(0, 0, -998 * 9.81), 1));
    const fsiplate_space *p = run.problem->model->pressure;
    for (fp_index i = 0; i < p->unknown_count; i++)
      assert_small(solution[run.problem->model->offsets.pressure + i] -
                       998 * 9.81 * (0.05 - p->mesh->points[p->positions[i]][2]),
                   1e-6);
    assert_int_equal(warnings_with("of the velocity u"), m + 1);
    assert_int_equal(warnings_with(""), m + 1);
  }
}

/* The preconditioners hold a rigid cavity's level, which a host's own iteration must still find. */
static void test_a_host_iteration_finds_the_level(void **state) {
  (void)state;
  const double step = 1e-4;
  fsiplate_problem *problem = sealed_chamber(step);
  const exact_run *exact = exact_start(problem, step);
  for (int m = 0; m < METHODS; m++) {
    const simulation run = solver_for(problem, methods[m]);
    const fp_offsets at = problem->model->offsets;
    const double *side =
        side_for(run, FSIPLATE_FIELD_DISPLACEMENT, ramp, constants(0, 10, 0), step);
    fsiplate_operator *inverse;
    must(fsiplate_solver_prepare(run.solver, step));
    if (m != DIRECT) /* its first iteration has six digits in the norm, and five in p */
      must(fsiplate_gmres_set_tolerance(run.gmres, 1e-6));
    must(fsiplate_solver_get_operator(run.solver, FSIPLATE_SOLVER_INVERSE, &inverse));
    double *b = reals(inverse->rows), *solution = reals(at.size);
    must(fsiplate_solver_reduce(run.solver, at.size, side, inverse->rows, b));
    const double *y = product_of(own(inverse), b), *expected = exact_solve(exact, side);
    must(fsiplate_solver_recover(run.solver, at.size, side, inverse->rows, y, solution));
    assert_small(
        relative_gap(at.traction - at.pressure, solution + at.pressure, expected + at.pressure),
        1e-5);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(test_a_signal_over_an_ambient_pressure),
      CASE(test_a_signal_that_the_ambient_pressure_drowns),
      CASE(test_a_fluid_at_rest_under_its_weight),
      CASE(test_a_host_iteration_finds_the_level),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
