/* Where the model is not the engineer's plate, the host hears of it, once. */
#include "support/cases.h"

static void describe(box_shape shape, fsiplate_edge edge) {
  fsiplate_problem *problem = fluid_in(box_mesh(shape), 1, 1);
  put_plate(problem, "top", (plate_kind){.density = 1, .rigidity = 1, .edge = edge});
  simulate(problem, FSIPLATE_METHOD_AUTO, FSIPLATE_SCHEME_EULER, 0.1, 1);
}

static bool outside_notch(const double centre[3]) {
  return centre[0] < 0.5 || centre[1] < 0.75;
}

static const char *cut_out_the_middle(const double centre[3], const char *side) {
  return fmax(fabs(centre[0] - 0.5), fabs(centre[1] - 0.5)) < 0.25 ? NULL : side;
}

static const box_shape notched = {.cells = {4, 4, 1}, .keeps = outside_notch};
static const box_shape holed = {.cells = {4, 4, 2}, .names = cut_out_the_middle};
static const box_shape disc = {.cells = {4, 4, 1}, .bends = bend_to_disc};

static void test_sound_plates_pass_in_silence(void **state) {
  (void)state;
  describe((box_shape){.cells = {4, 4, 1}, .tilt = 0.5, .jitter = 0.2, .turned = true},
           FSIPLATE_EDGE_HINGED);
  describe(notched, FSIPLATE_EDGE_CLAMPED);
  describe(holed, FSIPLATE_EDGE_CLAMPED);
  describe(disc, FSIPLATE_EDGE_CLAMPED);
  assert_int_equal(warnings_with(""), 0);
}

static void test_reentrant_hinged_corner(void **state) {
  (void)state;
  describe(notched, FSIPLATE_EDGE_HINGED);
  assert_int_equal(warnings_with("\"top\" has a re-entrant hinged corner at (0.5, 0.75, 1)"), 1);
  describe(holed, FSIPLATE_EDGE_HINGED);
  assert_int_equal(warnings_with("re-entrant"), 2);
  assert_int_equal(warnings_with(""), 2);
}

static void test_curved_hinged_edge(void **state) {
  (void)state;
  describe(disc, FSIPLATE_EDGE_HINGED);
  assert_int_equal(warnings_with("\"top\" has a curved hinged edge, near ("), 1);
  assert_int_equal(warnings_with(""), 1);
}

/* Bends a plate of rigidity 1 further at each step, and counts the warnings all along. */
static void check_deflection_limit(double thickness, double limit, const char *phrase) {
  fsiplate_problem *problem = fluid_in(box_mesh((box_shape){.cells = {2, 2, 2}}), 1, 1e-3);
  double *load = constants(0, 0, 0);
  put_plate(problem, "top", (plate_kind){.density = 1, .rigidity = 1});
  put_boundary(problem, "bottom", FSIPLATE_BOUNDARY_PRESSURE, NULL, NULL);
  must(fsiplate_problem_set_plate_load(problem, "top", uniform, load));
  if (thickness > 0)
    must(fsiplate_problem_set_plate_material(problem, "top", 12 / pow(thickness, 3), 0, thickness,
                                             1));
  const simulation run = simulate(problem, FSIPLATE_METHOD_AUTO, FSIPLATE_SCHEME_EULER, 10, 0);
  for (int step = 1; step <= 6; step++) {
    *load = -70 * limit * step;
    take_steps(run, 1);
    assert_int_equal(warnings_with("too large for a linear model"), step >= 4);
    assert_int_equal(warnings_with(phrase), QUANTITY(run, MAX_W) > limit);
  }
}

static void test_deflection_beside_the_thickness(void **state) {
  (void)state;
  check_deflection_limit(0.01, 0.005, "half its thickness");
}

static void test_deflection_beside_the_width(void **state) {
  (void)state;
  check_deflection_limit(0, 0.05, "its width");
}

static void test_initial_shape_that_misses_the_rim(void **state) {
  (void)state;
  simulate(slanted_problem((box_shape){.cells = {3, 3, 1}}, 1, FSIPLATE_MULTIPLIER_TRACE),
           FSIPLATE_METHOD_AUTO, FSIPLATE_SCHEME_EULER, 0.1, 0);
  assert_int_equal(warnings_with(""), 0);
  fsiplate_problem *problem = fluid_in(box_mesh((box_shape){.cells = {2, 2, 2}}), 1, 1);
  put_plate(problem, "top", (plate_kind){.density = 1, .rigidity = 1});
  must(fsiplate_problem_set_initial(problem, "top", FSIPLATE_FIELD_DISPLACEMENT, uniform,
                                    constants(0.01, 0, 0)));
  simulate(problem, FSIPLATE_METHOD_AUTO, FSIPLATE_SCHEME_EULER, 0.1, 0);
  assert_int_equal(warnings_with("reaches 0.01 on its rim"), 1);
}

FIELD(hinged_shape) {
  value[0] = 1e-6 * sin(FP_PI * at.x) * sin(FP_PI * at.y);
}

FIELD(clamped_shape) {
  value[0] = 1e-6 * pow(sin(FP_PI * at.x) * sin(FP_PI * at.y), 2);
}

FIELD(clamped_disc_shape) {
  value[0] = 1e-6 * pow(1 - at.x * at.x - at.y * at.y, 2);
}

static void release(box_shape shape, fsiplate_edge edge, fsiplate_field_fn w0) {
  fsiplate_problem *problem = fluid_in(box_mesh(shape), 1, 1);
  put_plate(problem, "top", (plate_kind){.density = 1, .rigidity = 1, .edge = edge});
  must(fsiplate_problem_set_initial(problem, "top", FSIPLATE_FIELD_DISPLACEMENT, w0, NULL));
  simulate(problem, FSIPLATE_METHOD_AUTO, FSIPLATE_SCHEME_EULER, 0.1, 0);
}

static void test_initial_shape_that_slopes_at_a_clamped_rim(void **state) {
  (void)state;
  release(disc, FSIPLATE_EDGE_CLAMPED, clamped_disc_shape);
  for (int n = 2; n <= 8; n += 3) {
    release((box_shape){.cells = {n, n, 1}}, FSIPLATE_EDGE_CLAMPED, clamped_shape);
    release((box_shape){.cells = {n, n, 1}}, FSIPLATE_EDGE_HINGED, hinged_shape);
  }
  assert_int_equal(warnings_with(""), 0);
  for (int n = 2; n <= 8; n += 3)
    release((box_shape){.cells = {n, n, 1}}, FSIPLATE_EDGE_CLAMPED, hinged_shape);
  assert_int_equal(warnings_with("at its clamped rim"), 3);
}

static void test_an_absurd_layer_depth(void **state) {
  (void)state;
  const box_shape chamber = {.cells = {2, 2, 1}, .size = {1e-3, 1e-3, 1e-4}};
  fsiplate_problem *problem = fluid_in(box_mesh(chamber), 998, 1e-3), *layered;
  assert_refuses(fsiplate_problem_cut_layers(problem, 1e-15, &layered), "absurdly thin");
  must(fsiplate_problem_cut_layers(problem, 5e-6, &layered));
  own(layered);
  assert_int_equal(warnings_with("absurdly"), 0);
  must(fsiplate_problem_cut_layers(problem, 5, &layered));
  own(layered);
  assert_int_equal(warnings_with("absurdly deep"), 1);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(test_an_absurd_layer_depth),
      CASE(test_sound_plates_pass_in_silence),
      CASE(test_reentrant_hinged_corner),
      CASE(test_curved_hinged_edge),
      CASE(test_deflection_beside_the_thickness),
      CASE(test_deflection_beside_the_width),
      CASE(test_initial_shape_that_misses_the_rim),
      CASE(test_initial_shape_that_slopes_at_a_clamped_rim),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
