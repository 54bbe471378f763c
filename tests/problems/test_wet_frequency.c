/* A lightly damped run oscillates at the wet frequency that the modes predict. */
#include "support/cases.h"

typedef struct {
  const fsiplate_space *space;
  int64_t length;
  double *values;
} mode_shape;

static int evaluate_shape(void *user, double time, int64_t count, const double *points,
                          int64_t components, double *values) {
  const mode_shape *shape = user;
  (void)time;
  return (int)fsiplate_space_evaluate(shape->space, shape->length, shape->values, 3 * count, points,
                                      count * components, values);
}

/* The run's angular frequency, from the first two times that the shape's amplitude is zero. */
static double measure_frequency(simulation run, const mode_shape *shape) {
  const double step = QUANTITY(run, STEP_SIZE);
  double crossings[2], before = 1;
  for (int found = 0, steps = 0; found < 2; steps++) {
    assert_true(steps < 100);
    take_steps(run, 1);
    const double now =
        dot_product(shape->length, shape->values, values_of(run, FSIPLATE_FIELD_DISPLACEMENT));
    if (now * before < 0)
      crossings[found++] = QUANTITY(run, TIME) - step * now / (now - before);
    before = now;
  }
  /* The midpoint rule turns a mode by 2 atan(ωτ/2) in a step. */
  return 2 / step * tan(FP_PI / (crossings[1] - crossings[0]) * step / 2);
}

/* The fluid sticks to the lid, and on a uniform mesh drags a whole layer of cells along with it. */
static void crowd_to_the_lid(double point[3]) {
  point[2] = 1 - pow(1 - point[2], 3);
}

static void check_lowest_mode(bool open) {
  mode_shape shape;
  fsiplate_problem *problem =
      fluid_in(box_mesh((box_shape){.cells = {10, 10, 10}, .bends = crowd_to_the_lid}), 10, 1e-5);
  put_plate(problem, "top", (plate_kind){.density = 1, .rigidity = 1});
  put_boundary(problem, "front back left right", FSIPLATE_BOUNDARY_SLIP, NULL, NULL);
  put_boundary(problem, "bottom", open ? FSIPLATE_BOUNDARY_PRESSURE : FSIPLATE_BOUNDARY_SLIP, NULL,
               NULL);
  must(fsiplate_problem_set_initial(problem, "top", FSIPLATE_FIELD_DISPLACEMENT, evaluate_shape,
                                    &shape));
  shape.space = space_of(problem, FSIPLATE_FIELD_DISPLACEMENT);
  shape.length = count_of(shape.space, FSIPLATE_SPACE_VALUES);
  shape.values = reals(shape.length);

  fsiplate_modes *modes;
  double frequency;
  must(fsiplate_modes_create(problem, FSIPLATE_MEDIUM_WET, 1, &modes));
  must(fsiplate_modes_get_frequencies(own(modes), 1, &frequency));
  must(fsiplate_modes_get_shape(modes, 0, shape.length, shape.values));
  const simulation run =
      simulate(problem, FSIPLATE_METHOD_AUTO, FSIPLATE_SCHEME_MIDPOINT, 0.3 / frequency, 0);
  assert_close(measure_frequency(run, &shape), frequency, 3e-3);
  assert_close(QUANTITY(run, ENERGY), QUANTITY(run, INITIAL_ENERGY), 1e-2);
}

static void test_lid_of_a_sealed_cube(void **state) {
  (void)state;
  check_lowest_mode(false);
}

static void test_lid_of_an_open_cube(void **state) {
  (void)state;
  if (!exhaustive())
    skip();
  check_lowest_mode(true);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(test_lid_of_a_sealed_cube),
      CASE(test_lid_of_an_open_cube),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
