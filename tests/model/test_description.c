/* Bad descriptions are refused with their cause, and change nothing. */
#include "support/cases.h"

static const box_shape cube = {.cells = {2, 2, 2}};
static const plate_kind plain = {.density = 1, .rigidity = 1};
static const double not_positive[] = {-1, NAN, INFINITY, 0};
enum { NOT_EVEN_ZERO = FP_COUNT(not_positive) - 1 };

static fsiplate_problem *lidded(box_shape shape) {
  fsiplate_problem *problem = fluid_in(box_mesh(shape), 1, 1);
  put_plate(problem, "top", plain);
  return problem;
}

static fsiplate_status fix(fsiplate_problem *problem) {
  fsiplate_space *space = NULL;
  const fsiplate_status status =
      fsiplate_problem_get_space(problem, FSIPLATE_FIELD_VELOCITY, &space);
  fsiplate_space_destroy(space);
  return status;
}

static void test_bad_fluids(void **state) {
  (void)state;
  fsiplate_mesh *mesh = box_mesh(cube);
  fsiplate_problem *problem = NULL;
  for (int i = 0; i < FP_COUNT(not_positive); i++)
    assert_refuses(fsiplate_problem_create(mesh, not_positive[i], 1, &problem), "density");
  for (int i = 0; i < NOT_EVEN_ZERO; i++)
    assert_refuses(fsiplate_problem_create(mesh, 1, not_positive[i], &problem), "viscosity");
  assert_refuses(fsiplate_problem_create(lid_mesh(cube), 1, 1, &problem), "tetrahedra");
  assert_null(problem);
}

static void test_bad_boundaries(void **state) {
  (void)state;
  fsiplate_problem *problem = lidded(cube);
  const fsiplate_boundary slip = FSIPLATE_BOUNDARY_SLIP, pressure = FSIPLATE_BOUNDARY_PRESSURE;
  assert_refuses(fsiplate_problem_add_boundary(problem, "lid", slip, NULL, NULL), "bottom");
  assert_refuses(fsiplate_problem_add_boundary(problem, "top", slip, NULL, NULL), "already");
  assert_refuses(fsiplate_problem_add_boundary(problem, "left", slip, uniform, NULL), "no data");
  assert_refuses(fsiplate_problem_add_boundary(problem, "left", 9, NULL, NULL), "kind");
  assert_refuses(
      fsiplate_problem_add_boundary(problem, "left", FSIPLATE_BOUNDARY_SHARED, NULL, NULL),
      "partition");
  must(fsiplate_problem_add_boundary(problem, "left", pressure, NULL, NULL));
  assert_refuses(fsiplate_problem_add_boundary(problem, "left", slip, NULL, NULL), "already");
  assert_refuses(fsiplate_problem_add_plate(problem, "left"), "already");
  must(fix(problem));
}

static const char *fold_top(const double centre[3], const char *side) {
  return centre[0] == 1 ? "top" : side;
}

static void test_patches_that_cannot_carry_a_plate(void **state) {
  (void)state;
  fsiplate_mesh *mesh = box_mesh((box_shape){.cells = {1, 1, 1}, .names = fold_top});
  must(fsiplate_mesh_add_patch(mesh, 20, "baffle", 6, (int64_t[]){0, 1, 7, 0, 1, 5}));
  must(fsiplate_mesh_add_patch(mesh, 21, "nothing", 0, NULL));
  must(fsiplate_mesh_add_patch(mesh, 22, "sliver", 3, (int64_t[]){0, 1, 3}));
  fsiplate_problem *problem = fluid_in(mesh, 1, 1);
  assert_refuses(fsiplate_problem_add_plate(problem, "top"), "not planar");
  assert_refuses(fsiplate_problem_add_plate(problem, "baffle"), "partly inside the fluid");
  assert_refuses(fsiplate_problem_add_plate(problem, "nothing"), "no faces");
  put_plate(problem, "sliver", plain);
  assert_refuses(fsiplate_problem_add_plate(problem, "bottom"), "\"sliver\"");
  assert_refuses(fix(problem), "cannot move");
}

static void test_bad_constants(void **state) {
  static const char *const names[] = {"density", "rigidity", "rotary inertia", "tension"};
  (void)state;
  fsiplate_problem *problem = lidded(cube);
  for (int constant = 0; constant < FP_COUNT(names); constant++)
    for (int i = 0; i < NOT_EVEN_ZERO + (constant == FSIPLATE_PLATE_RIGIDITY); i++)
      if (constant != FSIPLATE_PLATE_TENSION || !isfinite(not_positive[i]))
        assert_refuses(
            fsiplate_problem_set_plate_constant(problem, "top", constant, not_positive[i]),
            names[constant]);
  for (int i = 0; i < FP_COUNT(not_positive); i++) {
    const double bad = not_positive[i];
    assert_refuses(fsiplate_problem_set_plate_material(problem, "top", bad, 0.3, 1, 1), "Young");
    assert_refuses(fsiplate_problem_set_plate_material(problem, "top", 1, 0.3, bad, 1),
                   "thickness");
    assert_refuses(fsiplate_problem_set_plate_material(problem, "top", 1, bad + 1.6, 1, 1),
                   "Poisson");
  }
  assert_refuses(fsiplate_problem_set_plate_material(problem, "top", 1, -1, 1, 1), "Poisson");
  assert_refuses(fsiplate_problem_set_plate_material(problem, "top", 1, 0, 1, -1), "density");
  assert_refuses(fsiplate_problem_set_plate_material(problem, "top", 1, 0, 1e200, 1), "rigidity");
  assert_refuses(fsiplate_problem_set_plate_constant(problem, "top", 10, 1), "constant");
  assert_refuses(fsiplate_problem_set_plate_edge(problem, "top", 4), "edge");
  assert_refuses(fsiplate_problem_set_multiplier(problem, 2), "multiplier");
  assert_refuses(fsiplate_problem_set_plate_edge(problem, "left", 0), "has no plate");
  assert_refuses(fsiplate_problem_set_plate_load(problem, "left", NULL, NULL), "has no plate");

  uint64_t seed = 1;
  const double *x = random_reals(&seed, 18); /* w and z at nine nodes */
  assert_small(relative_gap(18, product_of(part_of(problem, FSIPLATE_PART_PLATE_STEP, 1), x),
                            product_of(part_of(lidded(cube), FSIPLATE_PART_PLATE_STEP, 1), x)),
               0);
}

static void test_an_incomplete_plate_can_be_completed(void **state) {
  (void)state;
  fsiplate_problem *problem = fluid_in(box_mesh(cube), 1, 1);
  must(fsiplate_problem_add_plate(problem, "top"));
  must(fsiplate_problem_set_plate_constant(problem, "top", FSIPLATE_PLATE_RIGIDITY, 1));
  assert_refuses(fix(problem), "lacks its density");
  must(fsiplate_problem_set_plate_constant(problem, "top", FSIPLATE_PLATE_DENSITY, 0));
  must(fix(problem));
}

static fsiplate_status set_initial(fsiplate_problem *problem, const char *patch, int field) {
  return fsiplate_problem_set_initial(problem, patch, field, uniform, constants(0, 0, 0));
}

static void test_bad_initial_values(void **state) {
  (void)state;
  fsiplate_problem *problem = lidded(cube);
  assert_refuses(set_initial(problem, NULL, FSIPLATE_FIELD_PRESSURE), "no initial value");
  assert_refuses(set_initial(problem, "top", FSIPLATE_FIELD_TRACTION), "no initial value");
  assert_refuses(set_initial(problem, "top", FSIPLATE_FIELD_VELOCITY), "pass NULL");
  assert_refuses(set_initial(problem, NULL, FSIPLATE_FIELD_DISPLACEMENT), "NULL");
  must(set_initial(problem, "top", FSIPLATE_FIELD_DISPLACEMENT));
  must(set_initial(problem, "top", FSIPLATE_FIELD_CURVATURE_RATE));
  assert_refuses(set_initial(problem, "top", FSIPLATE_FIELD_CURVATURE), "both");
  assert_refuses(set_initial(problem, "top", FSIPLATE_FIELD_PLATE_VELOCITY), "both");
  must(fsiplate_problem_set_initial(problem, "top", FSIPLATE_FIELD_DISPLACEMENT, NULL, NULL));
  must(set_initial(problem, "top", FSIPLATE_FIELD_CURVATURE));
}

static fsiplate_status fix_with_lid(fsiplate_problem *problem, box_shape lid) {
  must(fsiplate_problem_set_plate_mesh(problem, "top", lid_mesh(lid)));
  return fix(problem);
}

static void test_bad_plate_meshes(void **state) {
  (void)state;
  fsiplate_problem *problem = lidded(cube);
  assert_refuses(fsiplate_problem_set_plate_mesh(problem, "top", box_mesh(cube)), "triangles");
  assert_refuses(fix_with_lid(problem, (box_shape){.cells = {3, 3}, .size = {1, 1, 1.01}}),
                 "off the plane");
  assert_refuses(fix_with_lid(problem, (box_shape){.cells = {3, 3}, .size = {0.9}}), "in common");
  assert_refuses(fix_with_lid(problem, (box_shape){.cells = {3, 3}, .size = {1.1}}), "in common");
  must(fix_with_lid(problem, (box_shape){.cells = {3, 3}}));
}

static void test_p1_multiplier_loses_rank_on_a_fine_plate(void **state) {
  (void)state;
  fsiplate_problem *problem = lidded((box_shape){.cells = {4, 4, 1}});
  must(fsiplate_problem_set_multiplier(problem, FSIPLATE_MULTIPLIER_P1));
  assert_refuses(fix_with_lid(problem, (box_shape){.cells = {12, 12}}), "loses rank");
  /* Fewer vertices than the fluid has nodes, but crowded along one axis. */
  assert_refuses(fix_with_lid(problem, (box_shape){.cells = {20, 1}}), "loses rank");
  must(fix_with_lid(problem, (box_shape){.cells = {5, 5}}));
}

static void test_a_problem_in_use_is_fixed(void **state) {
  (void)state;
  fsiplate_problem *problem = lidded(cube);
  must(fix(problem));
  assert_refuses(fsiplate_problem_set_force(problem, NULL, NULL), "in use");
  assert_refuses(fsiplate_problem_add_boundary(problem, "left", 0, NULL, NULL), "in use");
  assert_refuses(fsiplate_problem_add_plate(problem, "left"), "in use");
  assert_refuses(fsiplate_problem_set_plate_constant(problem, "top", 0, 1), "in use");
  assert_refuses(fsiplate_problem_set_plate_material(problem, "top", 1, 0, 1, 1), "in use");
  assert_refuses(fsiplate_problem_set_plate_edge(problem, "top", 0), "in use");
  assert_refuses(fsiplate_problem_set_plate_load(problem, "top", NULL, NULL), "in use");
  assert_refuses(fsiplate_problem_set_plate_mesh(problem, "top", lid_mesh(cube)), "in use");
  assert_refuses(fsiplate_problem_set_multiplier(problem, 0), "in use");
  assert_refuses(set_initial(problem, NULL, FSIPLATE_FIELD_VELOCITY), "in use");
}

static void test_bad_steps(void **state) {
  (void)state;
  const simulation run = solver_for(lidded(cube), FSIPLATE_METHOD_AUTO);
  fsiplate_operator *op;
  fsiplate_stepper *stepper;
  for (int i = 0; i < FP_COUNT(not_positive); i++) {
    const double step = not_positive[i];
    assert_refuses(
        fsiplate_problem_create_operator(run.problem, FSIPLATE_PART_FLUID_STEP, step, &op),
        "time step");
    assert_refuses(fsiplate_solver_prepare(run.solver, step), "time step");
    assert_refuses(fsiplate_stepper_create(run.solver, 0, step, &stepper), "time step");
  }
}

static void test_constants_can_be_read_back(void **state) {
  (void)state;
  fsiplate_problem *problem = fluid_in(box_mesh((box_shape){.cells = {2, 2, 2}}), 998, 1e-3);
  double density, viscosity, value;
  must(fsiplate_problem_get_fluid(problem, &density, &viscosity));
  assert_true(density == 998 && viscosity == 1e-3);
  must(fsiplate_problem_add_plate(problem, "top"));
  assert_refuses(
      fsiplate_problem_get_plate_constant(problem, "top", FSIPLATE_PLATE_RIGIDITY, &value), "top");
  must(fsiplate_problem_set_plate_material(problem, "top", 72e9, 0.2, 1e-4, 2500));
  must(fsiplate_problem_get_plate_constant(problem, "top", FSIPLATE_PLATE_RIGIDITY, &value));
  assert_close(value, 6.25e-3, 1e-14);
  must(fsiplate_problem_get_plate_constant(problem, "top", FSIPLATE_PLATE_DENSITY, &value));
  assert_close(value, 0.25, 1e-14);
  assert_refuses(
      fsiplate_problem_get_plate_constant(problem, "left", FSIPLATE_PLATE_DENSITY, &value), "left");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(test_bad_fluids),
      CASE(test_bad_boundaries),
      CASE(test_patches_that_cannot_carry_a_plate),
      CASE(test_bad_constants),
      CASE(test_constants_can_be_read_back),
      CASE(test_an_incomplete_plate_can_be_completed),
      CASE(test_bad_initial_values),
      CASE(test_bad_plate_meshes),
      CASE(test_p1_multiplier_loses_rank_on_a_fine_plate),
      CASE(test_a_problem_in_use_is_fixed),
      CASE(test_bad_steps),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
