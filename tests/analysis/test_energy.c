/* The energy budget, and stability for any ratio of the masses. */
#include "support/cases.h"

static const double plate_densities[] = {1e-6, 1e-3, 1, 1e2, 1e5};
static const double steps[] = {1e-3, 1e-1};
static const double tolerance = 1e-8;

static simulation release(double plate_density, int method, fsiplate_scheme scheme, double step) {
  const box_shape shape = {.cells = {3, 3, 2}};
  return simulate(slanted_problem(shape, plate_density, FSIPLATE_MULTIPLIER_TRACE), methods[method],
                  scheme, step, 0);
}

static void check_decay(simulation run, fsiplate_scheme scheme) {
  const double initial = QUANTITY(run, ENERGY);
  for (int step = 0; step < 20; step++) {
    const double before = QUANTITY(run, ENERGY);
    take_steps(run, 1);
    assert_true(QUANTITY(run, ENERGY) <= before + tolerance * initial);
    assert_small(budget_defect(run), tolerance);
  }
  assert_small(QUANTITY(run, WORK), 0);
  assert_true(QUANTITY(run, VISCOUS_LOSS) > 0);
  if (scheme == FSIPLATE_SCHEME_MIDPOINT)
    assert_small(QUANTITY(run, SCHEME_LOSS), tolerance * initial);
}

static void test_an_unforced_run_never_gains_energy(void **state) {
  (void)state;
  for (int i = 0; i < FP_COUNT(plate_densities); i++)
    for (int s = 0; s < FP_COUNT(steps); s++)
      for (int scheme = 0; scheme < SCHEMES; scheme++)
        for (int m = 0; m < METHODS; m++)
          if (exhaustive() || (i + s) % SCHEMES == scheme)
            check_decay(release(plate_densities[i], m, scheme, steps[s]), scheme);
}

FIELD(jet) {
  value[0] = sin(FP_PI * at.z);
}

/* BDF2 overshoots a mode that viscosity damps within a step, so its energy can pass through zero
 * and come back a little. What never grows is ‖yⁿ‖² + ‖2yⁿ − yⁿ⁻¹‖², here of a single mode. */
static void test_bdf2_rebounds_only_within_its_own_norm(void **state) {
  (void)state;
  fsiplate_problem *problem = fluid_in(box_mesh((box_shape){.cells = {2, 2, 4}}), 1, 1);
  put_boundary(problem, "left right", FSIPLATE_BOUNDARY_PRESSURE, NULL, NULL);
  put_boundary(problem, "front back", FSIPLATE_BOUNDARY_SLIP, NULL, NULL);
  must(fsiplate_problem_set_initial(problem, NULL, FSIPLATE_FIELD_VELOCITY, jet, NULL));
  const simulation run = simulate(problem, FSIPLATE_METHOD_AUTO, FSIPLATE_SCHEME_BDF2, 0.135, 0);
  double earlier = flux_through(run, "right"), bound = INFINITY;
  for (int step = 0; step < 6; step++) {
    take_steps(run, 1);
    const double now = flux_through(run, "right"), norm = hypot(now, 2 * now - earlier);
    assert_true(norm < bound);
    assert_true(QUANTITY(run, ENERGY) < QUANTITY(run, INITIAL_ENERGY));
    bound = norm;
    earlier = now;
  }
}

FIELD(push) {
  value[0] = at.x * (1 - at.x) * at.y * (1 - at.y);
}

static void test_midpoint_keeps_the_energy_of_an_inviscid_fluid(void **state) {
  (void)state;
  fsiplate_problem *problem = fluid_in(box_mesh((box_shape){.cells = {3, 3, 2}}), 2, 0);
  put_plate(problem, "top", (plate_kind){0.5, 0.1, 1e-3, 2, FSIPLATE_EDGE_CLAMPED});
  put_boundary(problem, "left", FSIPLATE_BOUNDARY_PRESSURE, NULL, NULL);
  must(fsiplate_problem_set_initial(problem, "top", FSIPLATE_FIELD_PLATE_VELOCITY, push, NULL));
  for (int m = 0; m < METHODS; m++) {
    simulation run = solver_for(problem, methods[m]);
    /* Nothing damps here, so the errors of the 50 solves add up. */
    must(fsiplate_gmres_set_tolerance(run.gmres, tolerance / 50));
    start_run(&run, FSIPLATE_SCHEME_MIDPOINT, 0.05);
    take_steps(run, 50);
    assert_close(QUANTITY(run, ENERGY), QUANTITY(run, INITIAL_ENERGY), tolerance);
    assert_small(QUANTITY(run, MISMATCH), tolerance);
  }
}

FIELD(gusts) {
  value[0] = cos(7 * at.t) * (1 + at.y);
  value[1] = sin(3 * at.t) * at.z;
  value[2] = at.x * at.t;
}

FIELD(pulse) {
  value[0] = (1 + at.y) * cos(9 * at.t + at.z);
}

static fsiplate_problem *with_every_load(fsiplate_multiplier multiplier, bool own_mesh) {
  fsiplate_problem *problem =
      fluid_in(box_mesh((box_shape){.cells = {4, 4, 2}, .tilt = 0.3, .jitter = 0.2}), 2, 0.1);
  put_plate(problem, "top", (plate_kind){0.5, 0.1, 1e-3, 2, FSIPLATE_EDGE_CLAMPED});
  put_boundary(problem, "left", FSIPLATE_BOUNDARY_VELOCITY, gusts, NULL);
  put_boundary(problem, "right", FSIPLATE_BOUNDARY_PRESSURE, pulse, NULL);
  put_boundary(problem, "front", FSIPLATE_BOUNDARY_TRACTION, gusts, NULL);
  put_boundary(problem, "back", FSIPLATE_BOUNDARY_SLIP, NULL, NULL);
  must(fsiplate_problem_set_force(problem, gusts, NULL));
  must(fsiplate_problem_set_plate_load(problem, "top", pulse, NULL));
  must(fsiplate_problem_set_initial(problem, "top", FSIPLATE_FIELD_CURVATURE, push, NULL));
  must(fsiplate_problem_set_multiplier(problem, multiplier));
  if (own_mesh)
    must(fsiplate_problem_set_plate_mesh(problem, "top",
                                         lid_mesh((box_shape){.cells = {3, 2}, .tilt = 0.3})));
  return problem;
}

static void test_budget_closes_under_every_load(void **state) {
  (void)state;
  for (int variant = 0; variant < 4; variant++) {
    fsiplate_problem *problem = with_every_load(variant % 2, variant / 2);
    for (int scheme = 0; scheme < SCHEMES; scheme++) {
      const simulation run = simulate(problem, methods[(variant + scheme) % 2], scheme, 0.02, 0);
      for (int step = 0; step < 6; step++) {
        must(fsiplate_stepper_set_step(run.stepper, step < 3 ? 0.02 : 0.035));
        take_steps(run, 1);
        assert_small(budget_defect(run), tolerance);
      }
      assert_true(fabs(QUANTITY(run, WORK)) > 0.01 * QUANTITY(run, ENERGY));
    }
  }
}

/* A step of backward Euler loses the energy of the change that it makes; from rest, as much as it
 * stores. */
static void test_scheme_loss_of_a_step_from_rest(void **state) {
  (void)state;
  fsiplate_problem *problem = fluid_in(box_mesh((box_shape){.cells = {3, 3, 2}}), 2, 0.1);
  put_plate(problem, "top", (plate_kind){0.5, 0.1, 1e-3, 2, FSIPLATE_EDGE_HINGED});
  must(fsiplate_problem_set_plate_load(problem, "top", pulse, NULL));
  const simulation run = simulate(problem, FSIPLATE_METHOD_AUTO, FSIPLATE_SCHEME_EULER, 0.1, 1);
  assert_close(QUANTITY(run, SCHEME_LOSS), QUANTITY(run, ENERGY), 1e-12);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(test_an_unforced_run_never_gains_energy),
      CASE(test_bdf2_rebounds_only_within_its_own_norm),
      CASE(test_midpoint_keeps_the_energy_of_an_inviscid_fluid),
      CASE(test_budget_closes_under_every_load),
      CASE(test_scheme_loss_of_a_step_from_rest),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
