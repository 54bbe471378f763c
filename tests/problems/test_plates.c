/* Plates against closed forms. A few very long steps of backward Euler give the state of rest. */
#include "support/cases.h"

#include <lapacke.h>
#include <string.h>

static const double accuracy = 3e-3, load = 0.7, rigidity = 1.9, depth = 0.125;

static simulation settle(fsiplate_problem *problem, int method) {
  return simulate(problem, methods[method], FSIPLATE_SCHEME_EULER, 10, 3);
}

/* A plate on a layer of fluid that is free to follow it. */
static fsiplate_problem *open_layer(box_shape shape, double density, plate_kind kind) {
  shape.cells[2] = 1;
  shape.size[2] = depth;
  fsiplate_problem *problem = fluid_in(box_mesh(shape), density, 1e-3 * density);
  put_boundary(problem, "bottom", FSIPLATE_BOUNDARY_TRACTION, NULL, NULL);
  put_plate(problem, "top", kind);
  return problem;
}

static fsiplate_problem *loaded_layer(box_shape shape, fsiplate_edge edge) {
  fsiplate_problem *problem =
      open_layer(shape, 1, (plate_kind){.density = 1, .rigidity = rigidity, .edge = edge});
  must(fsiplate_problem_set_plate_load(problem, "top", uniform, constants(load, 0, 0)));
  return problem;
}

static double deflection(simulation run, double x, double y, double z) {
  return *probe(run, FSIPLATE_FIELD_DISPLACEMENT, x, y, z);
}

static void test_hinged_square(void **state) {
  (void)state;
  for (int m = 0; m < METHODS; m++) {
    const box_shape shape = {.cells = {8, 8}, .size = {2, 2}, .turned = m};
    const simulation run = settle(loaded_layer(shape, FSIPLATE_EDGE_HINGED), m);
    assert_close(deflection(run, 1, 1, depth), 0.00406235 * load * 16 / rigidity, accuracy);
    assert_close(QUANTITY(run, MAX_W), deflection(run, 1, 1, depth), 1e-12);
    assert_close(QUANTITY(run, VOLUME_CHANGE), 0.00170251 * load * 64 / rigidity, accuracy);
    assert_close(QUANTITY(run, ENERGY), load * QUANTITY(run, VOLUME_CHANGE) / 2, 1e-6);
  }
}

static void test_clamped_square(void **state) {
  (void)state;
  for (int m = 0; m < METHODS; m++) {
    const box_shape shape = {.cells = {10, 10}, .size = {2, 2}, .turned = !m};
    const simulation run = settle(loaded_layer(shape, FSIPLATE_EDGE_CLAMPED), m);
    assert_close(deflection(run, 1, 1, depth), 0.00126532 * load * 16 / rigidity, accuracy);
  }
}

/* The radius of the circle with the area of a regular polygon whose corners are at radius 1. */
static double equal_radius(int sides) {
  return sqrt(sides * sin(2 * FP_PI / sides) / (2 * FP_PI));
}

static void test_clamped_disc(void **state) {
  (void)state;
  const box_shape shape = {.cells = {18, 18}, .bends = bend_to_disc};
  assert_close(deflection(settle(loaded_layer(shape, FSIPLATE_EDGE_CLAMPED), COUPLED), 0, 0, depth),
               load * pow(equal_radius(72), 4) / (64 * rigidity), accuracy);
}

static bool outside_hole(const double centre[3]) {
  return fmax(fabs(centre[0] - 0.5), fabs(centre[1] - 0.5)) > 0.2;
}

/* w = q (r⁴ + A r² ln r + B r² + C ln r + E)/(64 D), with w = w' = 0 at both radii. */
static double clamped_ring(double inner, double outer, double r) {
  double matrix[4][4], c[4];
  lapack_int pivots[4];
  for (int i = 0; i < 4; i += 2) {
    const double a = i == 0 ? inner : outer;
    memcpy(matrix[i], (double[]){a * a * log(a), a * a, log(a), 1}, sizeof *matrix);
    memcpy(matrix[i + 1], (double[]){a * (2 * log(a) + 1), 2 * a, 1 / a, 0}, sizeof *matrix);
    c[i] = -pow(a, 4);
    c[i + 1] = -4 * pow(a, 3);
  }
  assert_int_equal(LAPACKE_dgesv(LAPACK_ROW_MAJOR, 4, 1, *matrix, 4, pivots, c, 1), 0);
  return load / (64 * rigidity) *
         (pow(r, 4) + (c[0] * log(r) + c[1]) * r * r + c[2] * log(r) + c[3]);
}

static void test_clamped_disc_with_a_hole(void **state) {
  (void)state;
  if (!exhaustive())
    skip();
  const box_shape shape = {.cells = {30, 30}, .keeps = outside_hole, .bends = bend_to_disc};
  const double r = 11.0 / 15;
  const simulation run = settle(loaded_layer(shape, FSIPLATE_EDGE_CLAMPED), COUPLED);
  assert_close(deflection(run, r, 0, depth),
               clamped_ring(0.4 * equal_radius(48), equal_radius(120), r), accuracy);
  assert_small(deflection(run, 0.4, 0, depth), 1e-15);
}

FIELD(arch) {
  value[0] = sin(FP_PI * at.x) * sin(FP_PI * at.y);
}

static const double arch_eigenvalue = 2 * FP_PI * FP_PI; /* of −Δ */

static void test_tension_stiffens(void **state) {
  (void)state;
  const plate_kind kind = {.rigidity = rigidity, .tension = 50};
  for (int m = 0; m < METHODS; m++) {
    fsiplate_problem *problem = open_layer((box_shape){.cells = {8, 8}}, 1, kind);
    must(fsiplate_problem_set_plate_load(problem, "top", arch, NULL));
    assert_close(deflection(settle(problem, m), 0.5, 0.5, depth),
                 1 / (arch_eigenvalue * (rigidity * arch_eigenvalue + kind.tension)), accuracy);
  }
}

/* Without a fluid to speak of, one step from rest divides a mode by 1 + ω²τ². */
static void test_material_gives_the_frequency(void **state) {
  (void)state;
  const double young = 900, poisson = 0.3, h = 0.4, density = 5, tension = 20, step = 0.02;
  const double stiffness = young * pow(h, 3) / (12 * (1 - poisson * poisson)) * arch_eigenvalue;
  const double omega_squared = (stiffness + tension) * arch_eigenvalue /
                               (density * h + density * pow(h, 3) / 12 * arch_eigenvalue);
  for (int m = 0; m < METHODS; m++) {
    fsiplate_problem *problem = open_layer((box_shape){.cells = {8, 8}}, 1e-5,
                                           (plate_kind){.rigidity = 1, .tension = tension});
    must(fsiplate_problem_set_plate_material(problem, "top", young, poisson, h, density));
    must(fsiplate_problem_set_initial(problem, "top", FSIPLATE_FIELD_DISPLACEMENT, arch, NULL));
    const simulation run = simulate(problem, methods[m], FSIPLATE_SCHEME_EULER, step, 1);
    assert_close(deflection(run, 0.5, 0.5, depth), 1 / (1 + omega_squared * step * step), accuracy);
  }
}

/* Three plates on a sealed cube; the right one shares a rim with each of the others. The pressure
 * settles where their volumes cancel: Σ (q + p)/D = 0. */
static void test_plates_share_a_sealed_cube(void **state) {
  (void)state;
  const double pressure = -load / (1 + 1.0 / 2 + 1.0 / 4), centre = 0.00406235;
  for (int m = 0; m < METHODS; m++) {
    fsiplate_problem *problem =
        fluid_in(box_mesh((box_shape){.cells = {6, 6, 6}, .turned = true}), 1, 1e-3);
    put_plate(problem, "top", (plate_kind){.density = 1, .rigidity = 1});
    put_plate(problem, "right", (plate_kind){.density = 2, .rigidity = 2});
    put_plate(problem, "bottom", (plate_kind){.density = 0, .rigidity = 4});
    must(fsiplate_problem_set_plate_load(problem, "top", uniform, constants(load, 0, 0)));
    const simulation run = settle(problem, m);
    assert_close(*probe(run, FSIPLATE_FIELD_PRESSURE, 0.3, 0.4, 0.5), pressure, 1e-6);
    assert_close(deflection(run, 0.5, 0.5, 1), centre * (load + pressure), accuracy);
    assert_close(deflection(run, 1, 0.5, 0.5), centre * pressure / 2, accuracy);
    assert_close(deflection(run, 0.5, 0.5, 0), centre * pressure / 4, accuracy);
    assert_small(deflection(run, 1, 0.5, 1), 1e-15);
    assert_close(probe(run, FSIPLATE_FIELD_TRACTION, 1, 0.5, 0.5)[0], -pressure, 1e-6);
    assert_close(probe(run, FSIPLATE_FIELD_TRACTION, 0.5, 0.5, 0)[2], pressure, 1e-6);
    assert_small(QUANTITY(run, VOLUME_CHANGE), 1e-8 * centre);
  }
}

static const char *split_top(const double centre[3], const char *side) {
  return strcmp(side, "top") == 0 && centre[0] > 0.5 ? "second" : side;
}

static void test_plates_side_by_side_keep_their_own_edges(void **state) {
  (void)state;
  if (!exhaustive())
    skip();
  const box_shape shape = {.cells = {20, 10}, .size = {2}, .names = split_top};
  for (int m = 0; m < METHODS; m++) {
    fsiplate_problem *problem = loaded_layer(shape, FSIPLATE_EDGE_HINGED);
    put_plate(problem, "second", (plate_kind){.rigidity = 3, .edge = FSIPLATE_EDGE_CLAMPED});
    must(fsiplate_problem_set_plate_load(problem, "second", uniform, constants(-1, 0, 0)));
    const simulation run = settle(problem, m);
    assert_close(deflection(run, 0.5, 0.5, depth), 0.00406235 * load / rigidity, accuracy);
    assert_close(deflection(run, 1.5, 0.5, depth), -0.00126532 / 3, accuracy);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(test_hinged_square),
      CASE(test_clamped_square),
      CASE(test_clamped_disc),
      CASE(test_clamped_disc_with_a_hole),
      CASE(test_tension_stiffens),
      CASE(test_material_gives_the_frequency),
      CASE(test_plates_share_a_sealed_cube),
      CASE(test_plates_side_by_side_keep_their_own_edges),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
