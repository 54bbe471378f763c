/* Steady states in SI, against closed forms. */
#include "support/cases.h"

static const double side = 1e-3, rigidity = 1e-5;

static fsiplate_problem *lid_on_water(int cells, double gap, double viscosity) {
  const box_shape shape = {.cells = {cells, cells, 2}, .size = {side, side, gap}};
  fsiplate_problem *problem = fluid_in(box_mesh(shape), 998, viscosity);
  put_plate(problem, "top", (plate_kind){.density = 0.02, .rigidity = rigidity});
  return problem;
}

static fsiplate_status find_steady(fsiplate_problem *problem, fsiplate_method method, double time,
                                   simulation *run) {
  *run = solver_for(problem, method);
  const fsiplate_status status = fsiplate_stepper_create_steady(
      run->solver, FSIPLATE_SCHEME_MIDPOINT, 1e-6, time, &run->stepper);
  if (status == FSIPLATE_OK)
    own(run->stepper);
  return status;
}

FIELD(ramp) {
  value[0] = 101325 + 50 * fmin(at.t, 2);
}

/* Behind a gap of 0.1 µm full of oil, the plate takes years to settle. */
static void test_a_plate_settles_however_slowly(void **state) {
  (void)state;
  const double gaps[] = {3e-4, 1e-7, 3e-4}, viscosities[] = {1e-3, 10, 0};
  for (int i = 0; i < FP_COUNT(gaps); i++) {
    fsiplate_problem *problem = lid_on_water(8, gaps[i], viscosities[i]);
    put_boundary(problem, "left", FSIPLATE_BOUNDARY_PRESSURE, ramp, NULL);
    must(fsiplate_problem_set_plate_load(problem, "top", uniform, constants(-101325, 0, 0)));
    simulation run;
    must(find_steady(problem, methods[i > 0], 2, &run));
    const double deflection = QUANTITY(run, MAX_W);
    assert_close(deflection, 0.00406235 * 100 * pow(side, 4) / rigidity, 2e-4);
    assert_close(*probe(run, FSIPLATE_FIELD_PRESSURE, 9e-4, 5e-4, 0), 101425, 1e-10);
    assert_close(QUANTITY(run, TIME), 2, 0);

    take_steps(run, 5);
    assert_close(QUANTITY(run, MAX_W), deflection, 1e-7);
    assert_small(budget_defect(run), 1e-7);
  }
}

static void test_a_plate_that_is_let_go_ends_flat(void **state) {
  (void)state;
  fsiplate_problem *problem = lid_on_water(4, 3e-4, 1e-3);
  put_boundary(problem, "left", FSIPLATE_BOUNDARY_PRESSURE, NULL, NULL);
  must(fsiplate_problem_set_initial(problem, "top", FSIPLATE_FIELD_DISPLACEMENT, uniform,
                                    constants(1e-8, 0, 0)));
  simulation run;
  must(find_steady(problem, FSIPLATE_METHOD_AUTO, 0, &run));
  assert_small(QUANTITY(run, MAX_W), 1e-20);
}

static void test_a_duct_has_its_flow_rate(void **state) {
  (void)state;
  const box_shape shape = {.cells = {2, 8, 8}, .size = {5e-3, 2e-4, 2e-4}};
  fsiplate_problem *problem = fluid_in(box_mesh(shape), 998, 1e-3);
  put_boundary(problem, "left", FSIPLATE_BOUNDARY_PRESSURE, uniform, constants(10, 0, 0));
  put_boundary(problem, "right", FSIPLATE_BOUNDARY_PRESSURE, NULL, NULL);
  simulation run;
  must(find_steady(problem, FSIPLATE_METHOD_AUTO, 0, &run));
  assert_close(flux_through(run, "right"), 0.03514425 * 10 / 5e-3 * pow(2e-4, 4) / 1e-3, 1e-3);
}

FIELD(dome) {
  value[0] = 1e-8 * sin(FP_PI * at.x / side) * sin(FP_PI * at.y / side);
}

FIELD(stream) {
  value[0] = 0.1 * at.y * (side - at.y) * at.z * (3e-4 - at.z) / 5.6e-15;
}

/* The plate holds a millionth of what flows past it in a second. */
static void test_a_sealed_cavity_keeps_its_volume_under_a_stream(void **state) {
  (void)state;
  fsiplate_problem *problem = lid_on_water(6, 3e-4, 1e-3);
  put_boundary(problem, "left right", FSIPLATE_BOUNDARY_VELOCITY, stream, NULL);
  must(fsiplate_problem_set_initial(problem, "top", FSIPLATE_FIELD_DISPLACEMENT, dome, NULL));
  const simulation start = simulate(problem, FSIPLATE_METHOD_AUTO, FSIPLATE_SCHEME_EULER, 0.1, 0);
  const double volume = QUANTITY(start, VOLUME_CHANGE);
  take_steps(start, 8);
  for (int m = 0; m < METHODS; m++) {
    simulation run;
    must(find_steady(problem, methods[m], 0, &run));
    assert_close(QUANTITY(run, VOLUME_CHANGE), volume, 1e-7);
    for (fsiplate_field field = 0; field <= FSIPLATE_FIELD_DISPLACEMENT; field++)
      assert_small(field_gap(run, start, field), 1e-6);
  }
}

static const char *island(const double centre[3]) {
  return centre[2] == 0.5 && fmax(fabs(centre[0] - 0.5), fabs(centre[1] - 0.5)) < 0.25 ? "plate"
                                                                                       : NULL;
}

static void test_a_state_that_does_not_exist_is_refused(void **state) {
  (void)state;
  simulation run;
  fsiplate_problem *filled = lid_on_water(4, 3e-4, 1e-3);
  put_boundary(filled, "left", FSIPLATE_BOUNDARY_VELOCITY, stream, NULL);
  assert_refuses(find_steady(filled, FSIPLATE_METHOD_AUTO, 0, &run), "net inflow");

  const box_shape shape = {.cells = {4, 4, 4}, .size = {side, side, side}, .inside = island};
  fsiplate_problem *loose = fluid_in(box_mesh(shape), 998, 1e-3);
  put_plate(loose, "plate",
            (plate_kind){.density = 0.02, .rigidity = rigidity, .edge = FSIPLATE_EDGE_FREE});
  must(fsiplate_problem_set_plate_constant(loose, "plate", FSIPLATE_PLATE_POISSON, 0.3));
  assert_refuses(find_steady(loose, FSIPLATE_METHOD_AUTO, 0, &run), "nothing holds plate");

  for (int is_viscous = 0; is_viscous < 2; is_viscous++) {
    fsiplate_problem *sliding =
        fluid_in(box_mesh((box_shape){.cells = {2, 2, 2}, .size = {side, side, side}}), 998,
                 1e-3 * is_viscous);
    put_boundary(sliding, "left", FSIPLATE_BOUNDARY_PRESSURE, ramp, NULL);
    put_boundary(sliding, "right", FSIPLATE_BOUNDARY_PRESSURE, uniform, constants(101325, 0, 0));
    if (is_viscous)
      put_boundary(sliding, "front back top bottom", FSIPLATE_BOUNDARY_SLIP, NULL, NULL);
    assert_refuses(find_steady(sliding, FSIPLATE_METHOD_AUTO, 1, &run), "nothing resists");
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {CASE(test_a_plate_settles_however_slowly),
                                     CASE(test_a_plate_that_is_let_go_ends_flat),
                                     CASE(test_a_duct_has_its_flow_rate),
                                     CASE(test_a_sealed_cavity_keeps_its_volume_under_a_stream),
                                     CASE(test_a_state_that_does_not_exist_is_refused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
