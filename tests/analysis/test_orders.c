/* The order in time of u, w and p, from three runs whose steps halve. The mesh is coarse and the
 * plate soft, so that the steps resolve every mode. */
#include "support/cases.h"

static const fsiplate_field fields[] = {FSIPLATE_FIELD_VELOCITY, FSIPLATE_FIELD_DISPLACEMENT,
                                        FSIPLATE_FIELD_PRESSURE};

FIELD(inlet) {
  value[0] = sin(5 * at.t + at.user[0]) * at.y * (1 - at.y) * at.z * (1 - at.z);
}

FIELD(outlet) {
  value[0] = 0.1 * cos(4 * at.t) * (1 + at.z);
}

FIELD(plate_load) {
  value[0] = 0.2 * cos(3 * at.t + 1) * at.x;
}

FIELD(stirring) {
  value[1] = 0.3 * exp(at.t) * at.z * at.x;
}

FIELD(bump) {
  value[0] = 0.02 * sin(FP_PI * at.x) * sin(FP_PI * at.y);
}

/* With a phase other than 0 the inlet is running at the start, while the fluid is at rest. */
static fsiplate_problem *driven_chamber(double phase) {
  fsiplate_problem *problem = fluid_in(box_mesh((box_shape){.cells = {2, 2, 2}}), 1, 0.01);
  put_plate(problem, "top",
            (plate_kind){.density = 1, .rigidity = 1e-3, .rotary_inertia = 1e-3, .tension = 0.02});
  put_boundary(problem, "left", FSIPLATE_BOUNDARY_VELOCITY, inlet, constants(phase, 0, 0));
  put_boundary(problem, "right", FSIPLATE_BOUNDARY_PRESSURE, outlet, NULL);
  must(fsiplate_problem_set_force(problem, stirring, NULL));
  must(fsiplate_problem_set_plate_load(problem, "top", plate_load, NULL));
  must(fsiplate_problem_set_initial(problem, "top", FSIPLATE_FIELD_DISPLACEMENT, bump, NULL));
  return problem;
}

/* Reaches time 0.1 in pairs of steps, the second `ratio` times as long as the first. */
static simulation run_pairs(fsiplate_problem *problem, int scheme, int pairs, double ratio) {
  const double step = 0.1 / pairs / (1 + ratio);
  const simulation run = simulate(problem, FSIPLATE_METHOD_AUTO, scheme, step, 0);
  for (int i = 0; i < 2 * pairs; i++) {
    must(fsiplate_stepper_set_step(run.stepper, i % 2 ? ratio * step : step));
    take_steps(run, 1);
  }
  assert_close(QUANTITY(run, TIME), 0.1, 1e-14);
  return run;
}

static void check_orders(double phase, int pairs, double ratio) {
  fsiplate_problem *problem = driven_chamber(phase);
  for (int scheme = 0; scheme < SCHEMES; scheme++) {
    const int order = scheme == FSIPLATE_SCHEME_EULER ? 1 : 2;
    simulation runs[3];
    for (int i = 0; i < FP_COUNT(runs); i++)
      runs[i] = run_pairs(problem, scheme, pairs << i, ratio);
    for (int f = 0; f < FP_COUNT(fields); f++) {
      const double measured =
          log2(field_gap(runs[0], runs[1], fields[f]) / field_gap(runs[1], runs[2], fields[f]));
      assert_small(measured - order, 0.15);
    }
  }
}

static void test_orders_with_even_steps(void **state) {
  (void)state;
  check_orders(0, 12, 1);
}

static void test_orders_after_a_sudden_start(void **state) {
  (void)state;
  check_orders(1, 24, 1);
}

static void test_orders_with_changing_steps(void **state) {
  (void)state;
  check_orders(0, 8, 2);
}

static void test_orders_with_steps_that_jump(void **state) {
  (void)state;
  check_orders(0, 8, 5);
}

static double distance(simulation run, simulation reference, fsiplate_field field) {
  const int64_t count = count_of(space_of(run.problem, field), FSIPLATE_SPACE_VALUES);
  const double *x = values_of(run, field), *y = values_of(reference, field);
  double square = 0;
  for (int64_t i = 0; i < count; i++)
    square += (x[i] - y[i]) * (x[i] - y[i]);
  return sqrt(square);
}

/* So few steps leave an error of third order in the motion, and of second in the pressure. */
static void test_second_order_from_the_first_step(void **state) {
  (void)state;
  fsiplate_problem *problem = driven_chamber(0);
  for (int scheme = FSIPLATE_SCHEME_BDF2; scheme < SCHEMES; scheme++)
    for (int steps = 1; steps <= 2; steps++) {
      simulation runs[2], references[2];
      for (int i = 0; i < 2; i++) {
        const double step = 0.01 / (1 << i);
        runs[i] = simulate(problem, FSIPLATE_METHOD_AUTO, scheme, step, steps);
        references[i] = simulate(problem, FSIPLATE_METHOD_AUTO, scheme, step / 16, 16 * steps);
      }
      for (int f = 0; f < FP_COUNT(fields); f++) {
        const double measured = log2(distance(runs[0], references[0], fields[f]) /
                                     distance(runs[1], references[1], fields[f]));
        assert_true(measured > (fields[f] == FSIPLATE_FIELD_PRESSURE ? 1.85 : 2.85));
      }
    }
}

/* The fourth difference of a smooth signal is (ωτ)⁴ of it, and that of a zigzag 16 times it. */
static void test_midpoint_pressure_does_not_zigzag(void **state) {
  enum { STEPS = 40 };
  (void)state;
  for (int m = 0; m < METHODS; m++) {
    const simulation run =
        simulate(driven_chamber(1), methods[m], FSIPLATE_SCHEME_MIDPOINT, 0.01, 2);
    double p[STEPS], size = 0;
    for (int i = 0; i < STEPS; i++) {
      take_steps(run, 1);
      p[i] = *probe(run, FSIPLATE_FIELD_PRESSURE, 0.1, 0.5, 0.5);
      size = fmax(size, fabs(p[i]));
    }
    for (int i = 0; i + 4 < STEPS; i++)
      assert_small(p[i] - 4 * p[i + 1] + 6 * p[i + 2] - 4 * p[i + 3] + p[i + 4], 1e-4 * size);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(test_orders_with_even_steps),           CASE(test_orders_after_a_sudden_start),
      CASE(test_orders_with_changing_steps),       CASE(test_orders_with_steps_that_jump),
      CASE(test_second_order_from_the_first_step), CASE(test_midpoint_pressure_does_not_zigzag),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
