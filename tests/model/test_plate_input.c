/* Edges, materials and plates inside the fluid that must be refused or warned of. */
#include "support/cases.h"

static const char *planes(const double centre[3]) {
  return centre[2] == 0.5 ? "level" : centre[0] == 0.5 ? "upright" : NULL;
}

static fsiplate_problem *box_with(const char *patch) {
  fsiplate_problem *problem =
      fluid_in(box_mesh((box_shape){.cells = {4, 4, 4}, .inside = planes}), 998, 1e-3);
  put_plate(problem, patch, (plate_kind){.density = 1, .rigidity = 1});
  return problem;
}

static fsiplate_status finish(fsiplate_problem *problem) {
  fsiplate_solver *solver = NULL;
  const fsiplate_status status = fsiplate_solver_create(problem, &solver);
  fsiplate_solver_destroy(solver);
  return status;
}

static void add_edge(fsiplate_problem *problem, const char *name, fsiplate_edge edge) {
  must(fsiplate_problem_add_edge(problem, name, edge, NULL, NULL));
}

static void set(fsiplate_problem *problem, fsiplate_plate_constant constant, double value) {
  must(fsiplate_problem_set_plate_constant(problem, "top", constant, value));
}

FIELD(near_left) {
  value[0] = at.x < 0.3;
}

FIELD(thinning) {
  value[0] = 0.6 - at.x;
}

static void test_edges(void **state) {
  (void)state;
  fsiplate_problem *problem = box_with("top");
  assert_refuses(fsiplate_problem_add_edge(problem, "root", FSIPLATE_EDGE_FREE, NULL, NULL),
                 "tagged curve");
  add_edge(problem, "left", FSIPLATE_EDGE_FREE);
  assert_refuses(finish(problem), "free edge that runs along a wall or another plate at (0, ");

  problem = box_with("top");
  add_edge(problem, "bottom", FSIPLATE_EDGE_CLAMPED);
  assert_refuses(finish(problem), "\"bottom\" matches no part");

  problem = box_with("top");
  add_edge(problem, "front", FSIPLATE_EDGE_CLAMPED);
  must(fsiplate_problem_add_edge(problem, "root", FSIPLATE_EDGE_HINGED, near_left, NULL));
  assert_refuses(finish(problem), "\"front\" and \"root\" both claim the rim at (0.125, 0, 1)");
}

static void test_an_element_that_does_not_fit(void **state) {
  (void)state;
  fsiplate_problem *problem = box_with("top");
  add_edge(problem, "front", FSIPLATE_EDGE_CLAMPED);
  assert_refuses(finish(problem), "needs its Poisson's ratio");
  set(problem, FSIPLATE_PLATE_POISSON, 0.3);
  must(fsiplate_problem_set_plate_element(problem, "top", FSIPLATE_ELEMENT_SPLIT));
  assert_refuses(finish(problem), "which the split element lacks");
  must(fsiplate_problem_set_plate_element(problem, "top", FSIPLATE_ELEMENT_AUTO));
  must(fsiplate_problem_set_multiplier(problem, FSIPLATE_MULTIPLIER_P1));
  assert_refuses(finish(problem), "P1 multiplier does not support edges");
  must(fsiplate_problem_set_multiplier(problem, FSIPLATE_MULTIPLIER_TRACE));
  must(finish(problem));
}

static void test_a_plate_that_nothing_holds(void **state) {
  (void)state;
  fsiplate_problem *problem = box_with("top");
  put_boundary(problem, "left right front back", FSIPLATE_BOUNDARY_SLIP, NULL, NULL);
  must(fsiplate_problem_set_plate_edge(problem, "top", FSIPLATE_EDGE_SYMMETRY));
  set(problem, FSIPLATE_PLATE_DENSITY, 0);
  assert_refuses(finish(problem), "nothing holds plate \"top\"");
}

static void test_a_slip_wall_that_leans(void **state) {
  (void)state;
  fsiplate_problem *problem =
      fluid_in(box_mesh((box_shape){.cells = {3, 3, 2}, .tilt = 0.3}), 1, 1);
  put_plate(problem, "top",
            (plate_kind){.density = 1, .rigidity = 1, .edge = FSIPLATE_EDGE_CLAMPED});
  put_boundary(problem, "left", FSIPLATE_BOUNDARY_SLIP, NULL, NULL);
  add_edge(problem, "left", FSIPLATE_EDGE_SYMMETRY);
  assert_refuses(finish(problem), "at a right angle");
}

static void test_surfaces_inside_the_fluid(void **state) {
  (void)state;
  fsiplate_problem *problem = box_with("level");
  assert_refuses(
      fsiplate_problem_add_boundary(problem, "level", FSIPLATE_BOUNDARY_VELOCITY, NULL, NULL),
      "already carry");
  assert_refuses(
      fsiplate_problem_add_boundary(problem, "upright", FSIPLATE_BOUNDARY_SLIP, NULL, NULL),
      "only be a wall");
  assert_refuses(fsiplate_problem_set_plate_normal(problem, "level", (double[]){1, 0, 0}),
                 "along or against");
  put_plate(problem, "upright", (plate_kind){.density = 1, .rigidity = 1});
  assert_refuses(finish(problem), "crosses or meets plate");
  assert_refuses(fsiplate_problem_set_plate_normal(box_with("top"), "top", (double[]){0, 0, -1}),
                 "out of the fluid");
}

static void test_materials_and_forces(void **state) {
  (void)state;
  fsiplate_problem *problem = box_with("top");
  double value;
  must(fsiplate_problem_set_plate_material(problem, "top", 1e9, 0.3, 0.01, 1000));
  must(fsiplate_problem_vary_plate_constant(problem, "top", FSIPLATE_PLATE_THICKNESS, thinning,
                                            NULL));
  assert_refuses(
      fsiplate_problem_get_plate_constant(problem, "top", FSIPLATE_PLATE_ROTARY_INERTIA, &value),
      "varies");
  assert_refuses(finish(problem), "the thickness of plate \"top\" must be finite and above 0");
  set(problem, FSIPLATE_PLATE_THICKNESS, 0.01);
  set(problem, FSIPLATE_PLATE_YOUNG_ACROSS, 2e10);
  assert_refuses(finish(problem), "the shear modulus");
  set(problem, FSIPLATE_PLATE_SHEAR_MODULUS, 1e9);
  assert_refuses(finish(problem), "Poisson's ratio is too large");
  set(problem, FSIPLATE_PLATE_YOUNG_ACROSS, 2e9);
  must(fsiplate_problem_set_plate_axis(problem, "top", (double[]){0, 0, 1}));
  assert_refuses(finish(problem), "nearly along its normal");
  must(fsiplate_problem_set_plate_axis(problem, "top", (double[]){1, 1, 0}));
  must(fsiplate_problem_add_point_force(problem, (double[]){0.5, 0.5, 0.9}, near_left, NULL));
  assert_refuses(finish(problem), "(0.5, 0.5, 0.9) is on no plate");
}

static bool is_in_the_ell(const double centre[3]) {
  return centre[0] < 0.5 || centre[1] < 0.5;
}

static void test_an_unresolved_corner(void **state) {
  (void)state;
  fsiplate_problem *problem =
      fluid_in(box_mesh((box_shape){.cells = {4, 4, 1}, .keeps = is_in_the_ell}), 1, 1);
  put_plate(problem, "top", (plate_kind){.density = 1, .rigidity = 1});
  set(problem, FSIPLATE_PLATE_POISSON, 0.3);
  must(fsiplate_problem_set_plate_element(problem, "top", FSIPLATE_ELEMENT_KIRCHHOFF));
  must(finish(problem));
  assert_int_equal(warnings_with("(0.5, 0.5, 1) that the mesh does not resolve"), 1);
}

static void test_half_a_plane_of_symmetry(void **state) {
  (void)state;
  for (int is_slip = 0; is_slip < 2; is_slip++) {
    fsiplate_problem *problem = box_with("top");
    set(problem, FSIPLATE_PLATE_POISSON, 0.3);
    put_boundary(problem, "left right front back",
                 is_slip ? FSIPLATE_BOUNDARY_SLIP : FSIPLATE_BOUNDARY_PRESSURE, NULL, NULL);
    must(fsiplate_problem_set_plate_edge(problem, "top",
                                         is_slip ? FSIPLATE_EDGE_FREE : FSIPLATE_EDGE_SYMMETRY));
    must(finish(problem));
    assert_int_equal(warnings_with(is_slip ? "free along a slip" : "not mirrored"), 1);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(test_edges),
      CASE(test_an_element_that_does_not_fit),
      CASE(test_a_plate_that_nothing_holds),
      CASE(test_a_slip_wall_that_leans),
      CASE(test_surfaces_inside_the_fluid),
      CASE(test_materials_and_forces),
      CASE(test_an_unresolved_corner),
      CASE(test_half_a_plane_of_symmetry),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
