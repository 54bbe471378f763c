/* A plate with triangles of its own. */
#include "support/cases.h"

/* A manufactured solution: a steady flow through a layer lifts the plate as w = t φ, with
 * φ = sin πx sin πy. The flow's profile h(z) has h = 1 and h' = 0 on the plate. */
static const double depth = 1.0 / 3, viscosity = 5e-4, rigidity = 1e-2, bend = -8;

static double arch(place at) {
  return sin(FP_PI * at.x) * sin(FP_PI * at.y);
}

FIELD(velocity) {
  const double below = at.z - depth;
  value[0] = bend * below * cos(FP_PI * at.x) * sin(FP_PI * at.y) / FP_PI;
  value[2] = (1 + bend * below * below / 2) * arch(at);
}

FIELD(pressure) {
  value[0] = 1 + 2 * at.x + at.y;
}

FIELD(force) {
  velocity_at(at, value);
  for (int c = 0; c < 3; c++)
    value[c] *= 2 * FP_PI * FP_PI * viscosity;
  value[0] += 2;
  value[1] += 1;
  value[2] -= viscosity * bend * arch(at);
}

FIELD(bottom_traction) {
  const double h = 1 + bend * depth * depth / 2, slope = -bend * depth;
  pressure_at(at, value + 2);
  value[0] = -viscosity * (bend / FP_PI + h * FP_PI) * cos(FP_PI * at.x) * sin(FP_PI * at.y);
  value[1] = -viscosity * h * FP_PI * sin(FP_PI * at.x) * cos(FP_PI * at.y);
  value[2] -= 2 * viscosity * slope * arch(at);
}

FIELD(plate_velocity) {
  value[0] = arch(at);
}

FIELD(displacement) {
  value[0] = at.t * arch(at);
}

FIELD(load) {
  pressure_at(at, value);
  value[0] = 4 * pow(FP_PI, 4) * rigidity * at.t * arch(at) - value[0];
}

static fsiplate_problem *lifted_plate(int fluid_cells, int layers, int plate_cells) {
  box_shape shape = {.cells = {fluid_cells, fluid_cells, layers}, .size = {1, 1, depth}};
  shape.turned = true;
  fsiplate_problem *problem = fluid_in(box_mesh(shape), 1, viscosity);
  put_plate(problem, "top", (plate_kind){.density = 0.1, .rigidity = rigidity});
  put_boundary(problem, "front back left right", FSIPLATE_BOUNDARY_VELOCITY, velocity, NULL);
  put_boundary(problem, "bottom", FSIPLATE_BOUNDARY_TRACTION, bottom_traction, NULL);
  must(fsiplate_problem_set_force(problem, force, NULL));
  must(fsiplate_problem_set_plate_load(problem, "top", load, NULL));
  must(fsiplate_problem_set_initial(problem, NULL, FSIPLATE_FIELD_VELOCITY, velocity, NULL));
  must(fsiplate_problem_set_initial(problem, "top", FSIPLATE_FIELD_PLATE_VELOCITY, plate_velocity,
                                    NULL));
  shape.cells[0] = shape.cells[1] = plate_cells;
  must(fsiplate_problem_set_plate_mesh(problem, "top", lid_mesh(shape)));
  return problem;
}

/* From a third of the cells to all of them. */
static void check_orders(int fluid_cells, int plate_cells) {
  const fsiplate_field fields[] = {FSIPLATE_FIELD_VELOCITY, FSIPLATE_FIELD_DISPLACEMENT,
                                   FSIPLATE_FIELD_PRESSURE};
  const fsiplate_field_fn exact[] = {velocity, displacement, pressure};
  const double orders[] = {3, 3, 2};
  const simulation coarse = simulate(lifted_plate(fluid_cells / 3, 1, plate_cells / 3),
                                     FSIPLATE_METHOD_AUTO, FSIPLATE_SCHEME_EULER, 0.1, 1);
  const simulation fine = simulate(lifted_plate(fluid_cells, 3, plate_cells), FSIPLATE_METHOD_AUTO,
                                   FSIPLATE_SCHEME_EULER, 0.1, 1);
  for (int f = 0; f < FP_COUNT(fields); f++) {
    const double gain =
        error_of(coarse, fields[f], exact[f], NULL) / error_of(fine, fields[f], exact[f], NULL);
    assert_true(log(gain) / log(3) > orders[f] - 0.25);
  }
  assert_close(flux_through(fine, "top") * 0.1, QUANTITY(fine, VOLUME_CHANGE), 1e-9);
}

static void test_order_with_a_finer_plate(void **state) {
  (void)state;
  check_orders(9, 21);
}

static void test_order_with_a_coarser_plate(void **state) {
  (void)state;
  if (!exhaustive())
    skip();
  check_orders(21, 9);
}

/* Across the other diagonal the fluid cannot follow the plate exactly, and the mismatch says so. */
static void test_mismatch_between_two_meshes(void **state) {
  (void)state;
  fsiplate_problem *problem = lifted_plate(3, 1, 3);
  const simulation run = simulate(problem, FSIPLATE_METHOD_SCHUR, FSIPLATE_SCHEME_EULER, 0.1, 1);
  enum { SAMPLES = 40 };
  double gap = 0, speed = 0;
  for (int i = 0; i < SAMPLES; i++)
    for (int j = 0; j < SAMPLES; j++) {
      const double x = (i + 0.5) / SAMPLES, y = (j + 0.5) / SAMPLES;
      const double rate = *probe(run, FSIPLATE_FIELD_PLATE_VELOCITY, x, y, depth);
      gap += pow(probe(run, FSIPLATE_FIELD_VELOCITY, x, y, depth)[2] - rate, 2);
      speed += rate * rate;
    }
  assert_close(QUANTITY(run, MISMATCH), sqrt(gap / speed), 1e-2);
}

static void mirror(double point[3]) {
  point[0] = 1 - point[0];
}

/* Mirrored, the lid has the very triangles of the fluid's faces. */
static void test_a_copy_of_the_patch_changes_nothing(void **state) {
  (void)state;
  simulation runs[1 + METHODS];
  for (int i = 0; i < FP_COUNT(runs); i++) {
    box_shape shape = {.cells = {3, 4, 2}, .turned = true};
    fsiplate_problem *problem = fluid_in(box_mesh(shape), 1, viscosity);
    put_plate(problem, "top", (plate_kind){1, 1, 0, 0, FSIPLATE_EDGE_CLAMPED});
    put_plate(problem, "left", (plate_kind){.density = 1, .rigidity = 1});
    must(fsiplate_problem_set_plate_load(problem, "top", pressure, NULL));
    shape.bends = mirror;
    if (i > 0)
      must(fsiplate_problem_set_plate_mesh(problem, "top", lid_mesh(shape)));
    runs[i] = simulate(problem, methods[i % METHODS], FSIPLATE_SCHEME_BDF2, 0.01, 3);
    assert_small(field_gap(runs[i], runs[0], FSIPLATE_FIELD_VELOCITY), 1e-7);
    assert_small(field_gap(runs[i], runs[0], FSIPLATE_FIELD_TRACTION), 1e-7);
    assert_close(QUANTITY(runs[i], NORM_W), QUANTITY(runs[0], NORM_W), 1e-8);
    assert_small(QUANTITY(runs[i], MISMATCH), 1e-6);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(test_order_with_a_finer_plate),
      CASE(test_order_with_a_coarser_plate),
      CASE(test_mismatch_between_two_meshes),
      CASE(test_a_copy_of_the_patch_changes_nothing),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
