/* A water-filled chamber 100 µm wide under a silicon diaphragm, described in different units. */
#include "support/cases.h"

/* What a metre, a second and a pascal come to. */
typedef struct {
  double metre, second, pascal;
} units;

static const units si = {1, 1, 1}, scaled = {1e4, 1e5, 1e-3}, odd = {3.7e7, 0.013, 2.9e-9};

FIELD(inlet) {
  const double metre = at.user[0], second = at.user[1];
  const double y = at.y / (100e-6 * metre), z = at.z / (40e-6 * metre);
  value[0] = 0.1 * metre / second * sin(2e5 * at.t / second) * y * (1 - y) * z * (1 - z);
}

FIELD(actuator) {
  value[0] = -2e3 * at.user[2] * cos(1e5 * at.t / at.user[1]) * (1 + 1e4 * at.x / at.user[0]);
}

static simulation run_device(units in, fsiplate_method method, double step, int variant) {
  const double width = 100e-6 * in.metre, time = in.second / in.metre;
  const double density = in.pascal * time * time;
  double *user = constants(in.metre, in.second, in.pascal);
  box_shape shape = {.cells = {5, 4, 3}, .size = {width, width, 0.4 * width}};
  fsiplate_problem *problem =
      fluid_in(box_mesh(shape), 1000 * density, 1e-3 * in.pascal * in.second);
  put_plate(problem, "top", (plate_kind){.rigidity = 1, .edge = FSIPLATE_EDGE_CLAMPED});
  must(fsiplate_problem_set_plate_material(problem, "top", 170e9 * in.pascal, 0.28, 1e-6 * in.metre,
                                           2330 * density));
  must(fsiplate_problem_set_plate_load(problem, "top", actuator, user));
  put_boundary(problem, "left", FSIPLATE_BOUNDARY_VELOCITY, inlet, user);
  if (variant == 0) {
    put_boundary(problem, "right", FSIPLATE_BOUNDARY_PRESSURE, NULL, NULL);
    put_boundary(problem, "back", FSIPLATE_BOUNDARY_SLIP, NULL, NULL);
  } else {
    shape.cells[0] = shape.cells[1] = 3;
    must(fsiplate_problem_set_plate_mesh(problem, "top", lid_mesh(shape)));
    must(fsiplate_problem_set_multiplier(problem, variant - 1));
  }
  simulation run = solver_for(problem, method);
  start_run(&run, FSIPLATE_SCHEME_BDF2, step * in.second);
  take_steps(run, 3);
  return run;
}

static void compare(simulation run, units in, simulation reference) {
  const double speed = in.metre / in.second, volume = pow(in.metre, 3), agreement = 1e-7;
  assert_close(QUANTITY(run, ITERATIONS), QUANTITY(reference, ITERATIONS), 0);
  assert_close(QUANTITY(run, MAX_W) / in.metre, QUANTITY(reference, MAX_W), agreement);
  assert_close(QUANTITY(run, NORM_U) / speed / sqrt(volume), QUANTITY(reference, NORM_U),
               agreement);
  assert_close(QUANTITY(run, NORM_P) / in.pascal / sqrt(volume), QUANTITY(reference, NORM_P),
               agreement);
  assert_close(QUANTITY(run, WORK) / in.pascal / volume, QUANTITY(reference, WORK), agreement);
}

static void check_method(fsiplate_method method) {
  static const double steps[] = {1e-7, 1e-4}; /* inertia dominates, and viscosity does */
  for (int s = 0; s < FP_COUNT(steps); s++)
    for (int variant = 0; variant < 3; variant++) {
      const simulation reference = run_device(si, method, steps[s], variant);
      assert_small(budget_defect(reference), 1e-6);
      compare(run_device(scaled, method, steps[s], variant), scaled, reference);
      compare(run_device(odd, method, steps[s], variant), odd, reference);
    }
}

static void test_schur_method_ignores_the_units(void **state) {
  (void)state;
  check_method(FSIPLATE_METHOD_SCHUR);
}

static void test_coupled_method_ignores_the_units(void **state) {
  (void)state;
  check_method(FSIPLATE_METHOD_COUPLED);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(test_schur_method_ignores_the_units),
      CASE(test_coupled_method_ignores_the_units),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
