/* Meshes on which the plain Taylor–Hood pressure is not determined. A box of five tetrahedra to a
 * brick has corner cells with no free velocity node, or with only one, which lies on the plate. */
#include "support/cases.h"

static const fsiplate_method all_methods[] = {FSIPLATE_METHOD_SCHUR, FSIPLATE_METHOD_COUPLED,
                                              FSIPLATE_METHOD_SCHUR_ITERATIVE};

static fsiplate_problem *lidded_box(box_shape shape, fsiplate_field_fn load, void *user) {
  fsiplate_problem *problem = fluid_in(box_mesh(shape), 1, 0.01);
  put_plate(problem, "top", (plate_kind){.density = 1, .rigidity = 0.1});
  must(fsiplate_problem_set_plate_load(problem, "top", load, user));
  return problem;
}

static void for_each_box(void (*check)(box_shape shape)) {
  for (int n = 1; n <= 4; n++)
    for (int variant = 0; variant < (n > 1 ? 4 : 2); variant++)
      check((box_shape){.cells = {n, n, n}, .five = variant < 2, .tilt = variant % 2 * 0.4});
}

/* The sealed fluid carries a uniform load by its pressure alone, in the corners too. */
static void check_uniform_load(box_shape shape) {
  fsiplate_problem *problem = lidded_box(shape, uniform, constants(-2, 0, 0));
  for (int m = 0; m < FP_COUNT(all_methods); m++) {
    const simulation run = simulate(problem, all_methods[m], FSIPLATE_SCHEME_EULER, 0.01, 2);
    assert_small(error_of(run, FSIPLATE_FIELD_PRESSURE, uniform, constants(2, 0, 0)), 1e-7);
    assert_small(QUANTITY(run, NORM_U), 1e-9);
  }
}

static void test_uniform_load_gives_a_uniform_pressure(void **state) {
  (void)state;
  for_each_box(check_uniform_load);
}

FIELD(uneven_load) {
  value[0] = -2 - at.x - at.y * at.y;
}

/* The pressure stays within the range of the load, from 2 to 4. */
static void check_uneven_load(box_shape shape) {
  fsiplate_problem *problem = lidded_box(shape, uneven_load, NULL);
  const simulation first = simulate(problem, all_methods[0], FSIPLATE_SCHEME_EULER, 0.01, 2);
  const double *pressure = values_of(first, FSIPLATE_FIELD_PRESSURE);
  const int64_t count = count_of(space_of(problem, FSIPLATE_FIELD_PRESSURE), FSIPLATE_SPACE_NODES);
  for (int64_t node = 0; node < count; node++)
    assert_small(pressure[node] - 3, 1);
  assert_small(QUANTITY(first, VOLUME_CHANGE), 1e-12);
  for (int m = 1; m < FP_COUNT(all_methods); m++)
    assert_small(field_gap(simulate(problem, all_methods[m], FSIPLATE_SCHEME_EULER, 0.01, 2), first,
                           FSIPLATE_FIELD_PRESSURE),
                 1e-7);
}

static void test_uneven_load_gives_a_sensible_pressure(void **state) {
  (void)state;
  for_each_box(check_uneven_load);
}

/* A corner between two plates or pressure boundaries has more nodes, but they move along normals.
 */
static void test_corners_between_plates_and_outlets(void **state) {
  (void)state;
  for (int five = 0; five < 2; five++)
    for (int m = 0; m < METHODS; m++) {
      fsiplate_problem *problem =
          lidded_box((box_shape){.cells = {3, 3, 3}, .five = five}, uniform, constants(-2, 0, 0));
      put_plate(problem, "back", (plate_kind){.density = 1, .rigidity = 0.1});
      must(fsiplate_problem_set_plate_load(problem, "back", uniform, constants(-2, 0, 0)));
      put_boundary(problem, "left front", FSIPLATE_BOUNDARY_PRESSURE, uniform, constants(2, 0, 0));
      const simulation run = simulate(problem, methods[m], FSIPLATE_SCHEME_EULER, 0.01, 1);
      assert_small(error_of(run, FSIPLATE_FIELD_PRESSURE, uniform, constants(2, 0, 0)), 1e-7);
    }
}

/* Six tetrahedra around one free node leave eight pressures to four velocities. */
static void test_too_few_velocities_are_named(void **state) {
  (void)state;
  const simulation run = solver_for(lidded_box((box_shape){.cells = {1, 1, 1}}, uneven_load, NULL),
                                    FSIPLATE_METHOD_SCHUR);
  assert_fails(case_context, fsiplate_solver_prepare(run.solver, 0.01), FSIPLATE_ERROR_SINGULAR,
               "refine");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(test_uniform_load_gives_a_uniform_pressure),
      CASE(test_uneven_load_gives_a_sensible_pressure),
      CASE(test_corners_between_plates_and_outlets),
      CASE(test_too_few_velocities_are_named),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
