/* That the search finds each damped mode once, and nothing else. */
#include "support/harmonic.h"
#include "support/spectra.h"

static void put_silicon(fsiplate_problem *problem, const char *patch, double thickness) {
  must(fsiplate_problem_add_plate(problem, patch));
  must(fsiplate_problem_set_plate_material(problem, patch, 169e9, 0.28, thickness, 2330));
}

static fsiplate_problem *lid_on(box_shape shape, double density, double viscosity) {
  fsiplate_problem *problem = fluid_in(box_mesh(shape), density, viscosity);
  put_silicon(problem, "top", 5e-6);
  return problem;
}

static const box_shape chamber = {.cells = {4, 4, 2}, .size = {1e-3, 1e-3, 5e-4}};

static bool is_in_a_chamber(const double centre[3]) {
  return (int)(11 * centre[0]) % 4 != 3;
}

/* Three equal chambers under one patch, which do not feel each other. */
static void test_a_triple_mode_comes_three_times(void **state) {
  (void)state;
  const box_shape row = {
      .cells = {11, 2, 2}, .size = {11e-4, 2e-4, 2e-4}, .keeps = is_in_a_chamber};
  const box_shape one = {.cells = {3, 2, 2}, .size = {3e-4, 2e-4, 2e-4}};
  const double complex *poles = poles_of(lid_on(row, 998, 1e-3), FSIPLATE_METHOD_AUTO, 7);
  const double complex *single = poles_of(lid_on(one, 998, 1e-3), FSIPLATE_METHOD_AUTO, 3);
  for (int k = 0; k < 7; k++)
    assert_near(poles[k], single[k / 3], 1e-5);
}

/* A row of equal, sealed cells of air, each 200 µm square under a clamped lid. */
typedef struct {
  int count, across, down; /* the cells, and the bricks of one */
  double depth, thickness;
} cell_array;

static cell_array array_at_hand;

static bool is_in_a_cell(const double centre[3]) {
  const int pitch = array_at_hand.across + 1;
  return (int)((array_at_hand.count * pitch - 1) * centre[0]) % pitch != pitch - 1;
}

static double complex *poles_of_array(cell_array array) {
  const int bricks = array.count * (array.across + 1) - 1;
  const box_shape shape = {.cells = {bricks, array.across, array.down},
                           .size = {200e-6 * bricks / array.across, 200e-6, array.depth},
                           .keeps = is_in_a_cell};
  array_at_hand = array;
  fsiplate_problem *problem = fluid_in(box_mesh(shape), 1.2, 18e-6);
  must(fsiplate_problem_set_bulk_modulus(problem, 1.4e5));
  put_silicon(problem, "top", array.thickness);
  must(fsiplate_problem_set_plate_edge(problem, "top", FSIPLATE_EDGE_CLAMPED));
  return poles_of(problem, FSIPLATE_METHOD_AUTO, array.count);
}

static void assert_comes_once_for_each_cell(cell_array array) {
  cell_array one = array;
  one.count = 1;
  const double complex *poles = poles_of_array(array), single = *poles_of_array(one);
  for (int k = 0; k < array.count; k++)
    assert_near(poles[k], single, 1e-5);
}

/* The plate's mode has one of the air 0.2% above it. */
static void test_a_copy_does_not_hide_behind_a_close_neighbour(void **state) {
  (void)state;
  assert_comes_once_for_each_cell((cell_array){2, 4, 1, 50e-6, 2e-6});
}

/* Each copy needs a start of its own, and five starts take some 300 solves. */
static void test_a_sharp_mode_comes_once_for_each_cell(void **state) {
  (void)state;
  assert_comes_once_for_each_cell(exhaustive() ? (cell_array){5, 3, 1, 50e-6, 1e-6}
                                               : (cell_array){3, 2, 1, 50e-6, 1e-6});
}

/* Over a squeeze film Q is below 1. */
static void test_a_damped_mode_comes_once_for_each_cell(void **state) {
  (void)state;
  assert_comes_once_for_each_cell(exhaustive() ? (cell_array){5, 3, 2, 5e-6, 1e-6}
                                               : (cell_array){3, 2, 1, 5e-6, 1e-6});
}

/* In air each lies just beside a wet mode, which has other elements for the fluid. */
static void test_none_is_missed(void **state) {
  (void)state;
  enum { COUNT = 10 };
  if (!exhaustive())
    skip();
  for (int open = 0; open < 2; open++) {
    fsiplate_problem *problem =
        lid_on((box_shape){.cells = {6, 5, 3}, .size = {1e-3, 8e-4, 3e-4}}, 1.2, 1.8e-5);
    if (open)
      put_boundary(problem, "left", FSIPLATE_BOUNDARY_PRESSURE, NULL, NULL);
    const double complex *poles = poles_of(problem, methods[open], COUNT);
    const double *wet = wet_frequencies(problem, COUNT);
    for (int k = 0; k < COUNT; k++)
      assert_close(cimag(poles[k]), wet[k], 1.5e-2);
  }
}

static bool is_chamber_or_channel(const double centre[3]) {
  return centre[0] < 4.0 / 16 || (centre[1] < 0.4 && centre[2] < 0.7);
}

static const char *lid_or_outlet(const double centre[3], const char *side) {
  return centre[0] == 1 ? "outlet" : centre[2] == 1 ? side : NULL;
}

/* The channel is a metre long. */
static void stretch_channel(double point[3]) {
  point[0] += point[0] > 1.01e-2 ? 33 * (point[0] - 1e-2) : 0;
}

static void test_a_long_channel_s_mode_is_found_far_below_the_plate_s(void **state) {
  (void)state;
  const box_shape shape = {.cells = {16, 5, 3},
                           .size = {4e-2, 1e-2, 5e-3},
                           .keeps = is_chamber_or_channel,
                           .names = lid_or_outlet,
                           .bends = stretch_channel};
  fsiplate_problem *problem = fluid_in(box_mesh(shape), 998, 1e-3);
  put_silicon(problem, "top", 1e-4);
  put_boundary(problem, "outlet", FSIPLATE_BOUNDARY_PRESSURE, NULL, NULL);
  const double complex *poles = poles_of(problem, FSIPLATE_METHOD_AUTO, 2);
  assert_true(cimag(poles[1]) > 50 * cimag(poles[0]));
  harmonic *exact = harmonic_start(problem);
  for (int k = 0; k < (exhaustive() ? 2 : 1); k++)
    assert_near(poles[k], harmonic_pole(exact, poles[k]), 1e-5);
}

static void test_a_high_q_is_right(void **state) {
  (void)state;
  fsiplate_problem *problem = lid_on(chamber, 1.2e-2, 1e-7);
  put_boundary(problem, "bottom", FSIPLATE_BOUNDARY_PRESSURE, NULL, NULL);
  const double complex pole = *poles_of(problem, FSIPLATE_METHOD_AUTO, 1);
  assert_true(cimag(pole) > -1e5 * creal(pole));
  assert_close(creal(pole), creal(harmonic_pole(harmonic_start(problem), pole)), 1e-3);
}

static void test_a_shape_moves_as_its_pole_says(void **state) {
  (void)state;
  fsiplate_problem *problem = lid_on(chamber, 998, 1e-3);
  fsiplate_resonances *resonances;
  double complex poles[3];
  must(
      fsiplate_resonances_create(solver_for(problem, FSIPLATE_METHOD_AUTO).solver, 3, &resonances));
  must(fsiplate_resonances_get_poles(own(resonances), 6, (double *)poles));
  const int64_t count =
      count_of(space_of(problem, FSIPLATE_FIELD_DISPLACEMENT), FSIPLATE_SPACE_VALUES);
  double complex *w = items(count, sizeof *w), *rate = items(count, sizeof *rate);
  for (int k = 0; k < 3; k++) {
    must(fsiplate_resonances_get_field(resonances, k, FSIPLATE_FIELD_DISPLACEMENT, 2 * count,
                                       (double *)w));
    must(fsiplate_resonances_get_field(resonances, k, FSIPLATE_FIELD_PLATE_VELOCITY, 2 * count,
                                       (double *)rate));
    double peak = 0;
    for (int64_t i = 0; i < count; i++) {
      peak = fmax(peak, cabs(w[i]));
      assert_small(cabs(rate[i] / poles[k] - w[i]), 2e-3);
      assert_small(cimag(w[i]), 0.1);
    }
    assert_close(peak, 1, 1e-12);
  }
}

static void test_a_plate_that_creeps_has_no_resonance(void **state) {
  (void)state;
  fsiplate_problem *problem =
      lid_on((box_shape){.cells = {2, 2, 2}, .size = {1e-3, 1e-3, 1e-5}}, 1260, 1.4);
  fsiplate_solver *solver = solver_for(problem, FSIPLATE_METHOD_AUTO).solver;
  fsiplate_resonances *resonances;
  assert_refuses(fsiplate_resonances_create(solver, 10, &resonances), "at most 9");
  assert_refuses(fsiplate_resonances_create(solver, 1, &resonances), "only 0 modes swing");
  assert_int_equal(warnings_with("creeps"), 1);
}

static const char *raft(const double centre[3]) {
  return centre[2] == 0.5 && fabs(centre[0] - 0.5) < 0.25 && fabs(centre[1] - 0.5) < 0.25 ? "raft"
                                                                                          : NULL;
}

/* Makes the raft's last row of cells 20 µm wide. */
static void squeeze_rim(double point[3]) {
  point[0] = fabs(point[0] - 0.3375) < 1e-3 ? 0.405 - 2e-5 : point[0];
}

/* The rounding errors of its stiffness are large enough to hold the plate, or to push it. */
static void test_a_free_plate_with_a_fine_rim_has_no_false_mode(void **state) {
  (void)state;
  if (!exhaustive())
    skip();
  const box_shape tank = {
      .cells = {8, 4, 2}, .size = {0.54, 0.3, 0.3}, .inside = raft, .bends = squeeze_rim};
  fsiplate_problem *problem = fluid_in(box_mesh(tank), 1.2, 1.8e-5);
  must(fsiplate_problem_add_plate(problem, "raft"));
  must(fsiplate_problem_set_plate_material(problem, "raft", 208.8e9, 0.3, 9e-3, 7797));
  must(fsiplate_problem_set_plate_edge(problem, "raft", FSIPLATE_EDGE_FREE));
  assert_close(cimag(*poles_of(problem, FSIPLATE_METHOD_AUTO, 1)), wet_frequencies(problem, 4)[3],
               3e-3);
  assert_int_equal(warnings_with("in their stiffness"), 1);
}

static void test_more_than_exist_are_refused(void **state) {
  (void)state;
  fsiplate_problem *problem =
      lid_on((box_shape){.cells = {2, 2, 2}, .size = {1e-3, 1e-3, 1e-3}}, 998, 1e-3);
  fsiplate_resonances *resonances;
  assert_true(cimag(poles_of(problem, FSIPLATE_METHOD_AUTO, 8)[7]) > 0);
  assert_refuses(
      fsiplate_resonances_create(solver_for(problem, FSIPLATE_METHOD_AUTO).solver, 9, &resonances),
      "only 8 modes swing");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(test_a_triple_mode_comes_three_times),
      CASE(test_a_copy_does_not_hide_behind_a_close_neighbour),
      CASE(test_a_sharp_mode_comes_once_for_each_cell),
      CASE(test_a_damped_mode_comes_once_for_each_cell),
      CASE(test_none_is_missed),
      CASE(test_a_long_channel_s_mode_is_found_far_below_the_plate_s),
      CASE(test_a_high_q_is_right),
      CASE(test_a_shape_moves_as_its_pole_says),
      CASE(test_a_plate_that_creeps_has_no_resonance),
      CASE(test_a_free_plate_with_a_fine_rim_has_no_false_mode),
      CASE(test_more_than_exist_are_refused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
