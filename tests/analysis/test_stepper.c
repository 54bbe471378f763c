/* The start, the volume, and going back to a saved state. */
#include "support/cases.h"

static const double step = 0.05;

/* Its flow rate is (1 + 4t)/6, in the discrete space too. */
FIELD(inflow) {
  value[0] = (1 + 4 * at.t) * at.z * (1 - at.z);
}

static fsiplate_problem *pumped_cavity(fsiplate_multiplier multiplier, int plate_cells) {
  const box_shape shape = {.cells = {4, 4, 2}, .jitter = 0.2, .turned = true};
  fsiplate_problem *problem = fluid_in(box_mesh(shape), 1, 0.1);
  put_plate(problem, "top", (plate_kind){.density = 1, .rigidity = 1});
  put_boundary(problem, "left", FSIPLATE_BOUNDARY_VELOCITY, inflow, NULL);
  put_boundary(problem, "front back", FSIPLATE_BOUNDARY_SLIP, NULL, NULL);
  must(fsiplate_problem_set_multiplier(problem, multiplier));
  if (plate_cells > 0) {
    const box_shape lid = {.cells = {plate_cells, plate_cells}, .turned = true};
    must(fsiplate_problem_set_plate_mesh(problem, "top", lid_mesh(lid)));
  }
  return problem;
}

/* The second-order schemes integrate a linear rate exactly; Euler takes it at each step's end. */
static void check_pumping(fsiplate_problem *problem, int method, fsiplate_scheme scheme) {
  const simulation run = simulate(problem, methods[method], scheme, step, 0);
  for (int i = 1; i <= 4; i++) {
    take_steps(run, 1);
    const double t = i * step, lead = scheme == FSIPLATE_SCHEME_EULER ? step : 0;
    assert_close(flux_through(run, "left"), -(1 + 4 * t) / 6, 1e-13);
    assert_close(flux_through(run, "top"), (1 + 4 * t) / 6, 1e-8);
    assert_close(QUANTITY(run, VOLUME_CHANGE), (t + 2 * t * (t + lead)) / 6, 1e-8);
  }
}

static void test_pumped_volume_is_the_integral_of_w(void **state) {
  static const struct {
    fsiplate_multiplier multiplier;
    int plate_cells;
  } variants[] = {{FSIPLATE_MULTIPLIER_TRACE, 0},
                  {FSIPLATE_MULTIPLIER_TRACE, 3},
                  {FSIPLATE_MULTIPLIER_TRACE, 7},
                  {FSIPLATE_MULTIPLIER_P1, 0},
                  {FSIPLATE_MULTIPLIER_P1, 3}};
  (void)state;
  for (int i = 0; i < FP_COUNT(variants); i += exhaustive() ? 1 : 4) {
    fsiplate_problem *problem = pumped_cavity(variants[i].multiplier, variants[i].plate_cells);
    for (int m = 0; m < METHODS; m++)
      for (int scheme = 0; scheme < SCHEMES; scheme++)
        check_pumping(problem, m, scheme);
  }
}

static fsiplate_state *save(simulation run) {
  fsiplate_state *saved;
  must(fsiplate_stepper_get_state(run.stepper, &saved));
  return own(saved);
}

static void assert_same_run(simulation run, simulation reference) {
  for (int field = 0; field <= FSIPLATE_FIELD_TRACTION; field++)
    if (field != FSIPLATE_FIELD_CURVATURE_RATE)
      assert_small(field_gap(run, reference, field), 1e-7);
  assert_close(QUANTITY(run, TIME), QUANTITY(reference, TIME), 0);
  assert_close(QUANTITY(run, STEPS), QUANTITY(reference, STEPS), 0);
  assert_close(QUANTITY(run, WORK), QUANTITY(reference, WORK), 1e-8);
  assert_close(QUANTITY(run, VISCOUS_LOSS), QUANTITY(reference, VISCOUS_LOSS), 1e-8);
}

/* As in a coupling loop, each step is first tried with another size and another load. */
static void test_a_step_can_be_repeated(void **state) {
  (void)state;
  double *load = constants(1, 0, 0);
  fsiplate_problem *problem = pumped_cavity(FSIPLATE_MULTIPLIER_TRACE, 0);
  must(fsiplate_problem_set_plate_load(problem, "top", uniform, load));
  for (int m = 0; m < METHODS; m++)
    for (int scheme = 0; scheme < SCHEMES; scheme++) {
      if (!exhaustive() && m != scheme % METHODS)
        continue;
      const simulation straight = simulate(problem, methods[m], scheme, step, 3);
      const simulation run = simulate(problem, methods[m], scheme, step, 0);
      for (int i = 0; i < 3; i++) {
        fsiplate_state *saved = save(run);
        *load = -5;
        must(fsiplate_stepper_set_step(run.stepper, i == 1 ? 2 * step : step));
        take_steps(run, 1);
        *load = 1;
        must(fsiplate_stepper_set_state(run.stepper, saved));
        must(fsiplate_stepper_set_step(run.stepper, step));
        take_steps(run, 1);
      }
      assert_same_run(run, straight);
    }
}

static void test_a_state_goes_to_another_stepper_of_its_problem(void **state) {
  (void)state;
  fsiplate_problem *problem = pumped_cavity(FSIPLATE_MULTIPLIER_TRACE, 0);
  const simulation first = simulate(problem, methods[SCHUR], FSIPLATE_SCHEME_BDF2, step, 2);
  const simulation second = simulate(problem, methods[COUPLED], FSIPLATE_SCHEME_BDF2, step, 0);
  must(fsiplate_stepper_set_state(second.stepper, save(first)));
  take_steps(first, 2);
  take_steps(second, 2);
  assert_same_run(second, first);

  const simulation stranger = simulate(pumped_cavity(FSIPLATE_MULTIPLIER_TRACE, 0),
                                       FSIPLATE_METHOD_AUTO, FSIPLATE_SCHEME_EULER, step, 0);
  assert_refuses(fsiplate_stepper_set_state(stranger.stepper, save(first)), "another problem");
}

static void test_a_failed_step_changes_nothing(void **state) {
  (void)state;
  double *load = constants(1, 0, 0);
  fsiplate_problem *problem = pumped_cavity(FSIPLATE_MULTIPLIER_TRACE, 0);
  must(fsiplate_problem_set_plate_load(problem, "top", uniform, load));
  for (int m = 0; m < METHODS; m++) {
    const simulation run = simulate(problem, methods[m], FSIPLATE_SCHEME_BDF2, step, 1);
    *load = NAN;
    assert_fails(case_context, fsiplate_stepper_advance(run.stepper), FSIPLATE_ERROR_CALLBACK,
                 "the load of plate \"top\"");
    *load = 1;
    must(fsiplate_gmres_set_max_iterations(run.gmres, 1));
    assert_int_equal(fsiplate_stepper_advance(run.stepper), FSIPLATE_ERROR_CONVERGENCE);
    must(fsiplate_gmres_set_max_iterations(run.gmres, 1000));
    assert_refuses(fsiplate_stepper_set_step(run.stepper, 0), "time step");
    assert_refuses(fsiplate_stepper_set_step(run.stepper, INFINITY), "time step");
    take_steps(run, 2);
    assert_same_run(run, simulate(problem, methods[m], FSIPLATE_SCHEME_BDF2, step, 3));
  }
}

FIELD(wave) {
  value[0] = at.user[0] * sin(2 * FP_PI * at.x) * sin(FP_PI * at.y);
}

static simulation start_with(fsiplate_field field, double amplitude, fsiplate_edge edge) {
  fsiplate_problem *problem =
      fluid_in(box_mesh((box_shape){.cells = {8, 8, 1}, .jitter = 0.2}), 1, 1);
  put_plate(problem, "top", (plate_kind){.density = 1, .rigidity = 1, .edge = edge});
  must(fsiplate_problem_set_initial(problem, "top", field, wave, constants(amplitude, 0, 0)));
  return simulate(problem, FSIPLATE_METHOD_AUTO, FSIPLATE_SCHEME_EULER, step, 0);
}

static double *unknowns_of(simulation run, fsiplate_field field) {
  const fsiplate_space *space = space_of(run.problem, field);
  const int64_t count = count_of(space, FSIPLATE_SPACE_UNKNOWNS);
  double *unknowns = reals(count);
  must(fsiplate_space_restrict(space, count_of(space, FSIPLATE_SPACE_VALUES), values_of(run, field),
                               count, unknowns));
  return unknowns;
}

static void test_w_and_z_start_consistent(void **state) {
  (void)state;
  for (int edge = 0; edge <= FSIPLATE_EDGE_CLAMPED; edge++)
    for (int field = FSIPLATE_FIELD_DISPLACEMENT; field <= FSIPLATE_FIELD_CURVATURE; field++) {
      const simulation run = start_with(field, 1, edge);
      const double *left = product_of(part_of(run.problem, FSIPLATE_PART_CURVATURE_MASS, 0),
                                      unknowns_of(run, FSIPLATE_FIELD_CURVATURE));
      const double *right = product_of(part_of(run.problem, FSIPLATE_PART_CURVATURE_STIFFNESS, 0),
                                       unknowns_of(run, FSIPLATE_FIELD_DISPLACEMENT));
      const fsiplate_space *space = space_of(run.problem, FSIPLATE_FIELD_CURVATURE);
      assert_small(relative_gap(count_of(space, FSIPLATE_SPACE_UNKNOWNS), left, right), 1e-12);
    }
}

static void test_curvature_and_its_rate_give_w_and_its_rate(void **state) {
  (void)state;
  const double eigenvalue = 5 * FP_PI * FP_PI;
  double *unit = constants(1, 0, 0);
  const simulation bent = start_with(FSIPLATE_FIELD_CURVATURE, eigenvalue, FSIPLATE_EDGE_HINGED);
  assert_small(error_of(bent, FSIPLATE_FIELD_DISPLACEMENT, wave, unit), 5e-3);
  const simulation struck =
      start_with(FSIPLATE_FIELD_CURVATURE_RATE, eigenvalue, FSIPLATE_EDGE_HINGED);
  assert_small(error_of(struck, FSIPLATE_FIELD_PLATE_VELOCITY, wave, unit), 5e-3);
  assert_small(QUANTITY(struck, NORM_W), 0);
}

static void test_a_problem_at_rest_stays_there(void **state) {
  (void)state;
  fsiplate_problem *problem = fluid_in(box_mesh((box_shape){.cells = {2, 2, 2}}), 1, 1);
  put_plate(problem, "top", (plate_kind){.density = 1, .rigidity = 1});
  for (int m = 0; m < METHODS; m++)
    for (int scheme = 0; scheme < SCHEMES; scheme++) {
      const simulation run = simulate(problem, methods[m], scheme, 0.1, 1000);
      assert_close(QUANTITY(run, TIME), 100, 2e-16);
      for (int quantity = FSIPLATE_QUANTITY_ITERATIONS; quantity <= FSIPLATE_QUANTITY_MISMATCH;
           quantity++)
        assert_small(quantity_of(run, quantity), 0);
    }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(test_pumped_volume_is_the_integral_of_w),
      CASE(test_a_step_can_be_repeated),
      CASE(test_a_state_goes_to_another_stepper_of_its_problem),
      CASE(test_a_failed_step_changes_nothing),
      CASE(test_w_and_z_start_consistent),
      CASE(test_curvature_and_its_rate_give_w_and_its_rate),
      CASE(test_a_problem_at_rest_stays_there),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
