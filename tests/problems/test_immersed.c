/* Plates and baffles inside the fluid, and planes of symmetry through plates. */
#include "support/cases.h"

#include <complex.h>

static const char *middle_plane(const double centre[3]) {
  return centre[2] == 0.5 ? "plate" : NULL;
}

static void put_rubber(fsiplate_problem *problem, const char *patch, fsiplate_edge edge) {
  must(fsiplate_problem_add_plate(problem, patch));
  must(fsiplate_problem_set_plate_material(problem, patch, 2e6, 0.45, 5e-5, 1000));
  must(fsiplate_problem_set_plate_edge(problem, patch, edge));
}

static void point_up(fsiplate_problem *problem, const char *patch) {
  double up[3] = {0, 0, 1};
  turn_from_box(up, false);
  must(fsiplate_problem_set_plate_normal(problem, patch, up));
}

/* A plate on a layer */

FIELD(cosine) {
  value[0] = 1e-3 * cos(FP_PI * at.x);
}

/* Two complex conjugate terms z^n fit four samples. The midpoint rule has z = (2 + s δt)/(2 − s
 * δt). */
static double complex layer_pole(int sides, fsiplate_method method, bool turned) {
  const double step = 0.05;
  const char *patch = sides == 1 ? "top" : "plate";
  const box_shape shape = {.cells = {16, 1, 8 * sides},
                           .size = {1, 1.0 / 16, 0.25 * sides},
                           .inside = sides == 1 ? NULL : middle_plane,
                           .turned = turned};
  fsiplate_problem *problem = fluid_in(box_mesh(shape), 10, 0.1);
  put_boundary(problem, "left right front back", FSIPLATE_BOUNDARY_SLIP, NULL, NULL);
  put_plate(problem, patch,
            (plate_kind){.density = 1, .rigidity = 1, .edge = FSIPLATE_EDGE_SYMMETRY});
  must(fsiplate_problem_set_initial(problem, patch, FSIPLATE_FIELD_DISPLACEMENT, cosine, NULL));
  const simulation run = simulate(problem, method, FSIPLATE_SCHEME_MIDPOINT, step, 60);
  double w[4];
  for (int i = 0; i < 4; i++) {
    take_steps(run, 8);
    w[i] = *probe(run, FSIPLATE_FIELD_DISPLACEMENT, 0, 0.03, 0.25);
  }
  assert_small(budget_defect(run), 1e-7);
  assert_small(QUANTITY(run, MISMATCH), 1e-7);
  const double determinant = w[1] * w[1] - w[0] * w[2];
  const double sum = (w[1] * w[2] - w[0] * w[3]) / determinant;
  const double product = (w[2] * w[2] - w[1] * w[3]) / determinant;
  const double complex z = cpow(sum / 2 + I * sqrt(product - sum * sum / 4), 1.0 / 8);
  return 2 / step * (z - 1) / (z + 1);
}

static void test_a_plate_on_a_layer_decays_at_its_pole(void **state) {
  const double complex poles[] = {-0.6961496 + 3.723091 * I, -0.7269803 + 2.680164 * I};
  (void)state;
  for (int sides = 1; sides <= 2; sides++)
    for (int m = 0; m < METHODS; m++) {
      if (!exhaustive() && (sides == 1 || m != COUPLED))
        continue;
      const double complex pole = layer_pole(sides, methods[m], m == COUPLED);
      assert_close(creal(pole), creal(poles[sides - 1]), 2e-3);
      assert_close(cimag(pole), cimag(poles[sides - 1]), 1e-3);
    }
}

/* A cantilever in water, which is attached to a wall or to nothing */

static const char *lever(const double centre[3]) {
  return centre[2] == 0.5 && centre[0] < 0.5 && fabs(centre[1] - 0.5) < 0.25 ? "plate" : NULL;
}

static const char *island(const double centre[3]) {
  return centre[2] == 0.5 && fmax(fabs(centre[0] - 0.5), fabs(centre[1] - 0.5)) < 0.25 ? "plate"
                                                                                       : NULL;
}

FIELD(shake) {
  value[0] = 100 * sin(4e4 * at.t) * (1 + at.y / 1e-3);
}

FIELD(heat) {
  value[0] = at.x < 3e-4 ? 1e-6 * sin(4e4 * at.t) : 0;
}

static fsiplate_problem *immersed(int cells, bool is_attached, bool turned) {
  const box_shape shape = {.cells = {cells, cells, cells},
                           .size = {1e-3, 1e-3, 1e-3},
                           .inside = is_attached ? lever : island,
                           .turned = turned};
  fsiplate_problem *problem = fluid_in(box_mesh(shape), 997, 8.9e-4);
  must(fsiplate_problem_add_plate(problem, "plate"));
  must(fsiplate_problem_set_plate_material(problem, "plate", 169e9, 0.3, 5e-6, 2330));
  must(fsiplate_problem_set_plate_edge(problem, "plate", FSIPLATE_EDGE_FREE));
  must(fsiplate_problem_set_plate_load(problem, "plate", shake, NULL));
  must(fsiplate_problem_set_plate_moment(problem, "plate", heat, NULL));
  point_up(problem, "plate");
  if (is_attached)
    must(fsiplate_problem_add_edge(problem, "left", FSIPLATE_EDGE_CLAMPED, NULL, NULL));
  return problem;
}

static void test_methods_agree_and_budgets_close(void **state) {
  (void)state;
  for (int attached = 0; attached < 2; attached++)
    for (fsiplate_scheme scheme = 0; scheme <= FSIPLATE_SCHEME_MIDPOINT; scheme++) {
      fsiplate_problem *problem = immersed(4, attached, false);
      const simulation coupled = simulate(problem, FSIPLATE_METHOD_COUPLED, scheme, 1e-5, 6);
      const simulation schur = simulate(problem, FSIPLATE_METHOD_SCHUR, scheme, 1e-5, 6);
      for (fsiplate_field field = 0; field <= FSIPLATE_FIELD_SIDE_PRESSURES; field++)
        if (field != FSIPLATE_FIELD_CURVATURE_RATE)
          assert_small(field_gap(coupled, schur, field), 1e-6);
      assert_small(budget_defect(coupled), 1e-7);
      assert_small(budget_defect(schur), 1e-7);
    }
}

static void test_turning_and_renumbering_changes_nothing(void **state) {
  (void)state;
  double figures[2][8];
  for (int turned = 0; turned < 2; turned++) {
    fsiplate_problem *problem = immersed(8, true, turned);
    const simulation run = simulate(problem, FSIPLATE_METHOD_AUTO, FSIPLATE_SCHEME_BDF2, 1e-5, 3);
    const double *sides = probe(run, FSIPLATE_FIELD_SIDE_PRESSURES, 3e-4, 4e-4, 5e-4);
    fsiplate_modes *modes;
    double *all = figures[turned];
    must(fsiplate_modes_create(problem, FSIPLATE_MEDIUM_WET, 2, &modes));
    must(fsiplate_modes_get_frequencies(own(modes), 2, all));
    all[2] = QUANTITY(run, ENERGY);
    all[3] = QUANTITY(run, MAX_STRESS);
    all[4] = *probe(run, FSIPLATE_FIELD_DISPLACEMENT, 5e-4, 3e-4, 5e-4);
    all[5] = force_on(run, "plate")[2];
    all[6] = sides[0];
    all[7] = sides[1];
    assert_close(*probe(run, FSIPLATE_FIELD_PRESSURE, 3e-4, 4e-4, 5e-4), sides[0], 1e-10);
    assert_true(sides[0] * sides[1] < 0);
  }
  for (int i = 0; i < FP_COUNT(figures[0]); i++)
    assert_close(figures[1][i], figures[0][i], 1e-6);
}

static void test_few_iterations_from_zero(void **state) {
  (void)state;
  for (int attached = 0; attached < 2; attached++)
    for (int power = -6; power <= -2; power += 2) {
      if (!exhaustive() && !(attached && power == -4))
        continue;
      const simulation run = simulate(immersed(12, attached, false), FSIPLATE_METHOD_COUPLED,
                                      FSIPLATE_SCHEME_EULER, pow(10, power), 1);
      assert_small(QUANTITY(run, ITERATIONS), 50);
    }
}

static void test_a_free_plate_has_three_rigid_modes_when_wet(void **state) {
  (void)state;
  fsiplate_problem *problem = immersed(8, false, true);
  double omegas[2][4];
  for (fsiplate_medium medium = 0; medium < 2; medium++) {
    fsiplate_modes *modes;
    must(fsiplate_modes_create(problem, medium, 4, &modes));
    must(fsiplate_modes_get_frequencies(own(modes), 4, omegas[medium]));
    assert_true(omegas[medium][2] == 0 && omegas[medium][3] > 0);
  }
  assert_true(omegas[1][3] < 0.6 * omegas[0][3]);
}

/* A membrane between two chambers */

static fsiplate_problem *chambers(fsiplate_element element) {
  const box_shape shape = {
      .cells = {8, 8, 4}, .size = {2e-3, 2e-3, 1e-3}, .inside = middle_plane, .turned = true};
  fsiplate_problem *problem = fluid_in(box_mesh(shape), 998, 1e-3);
  put_rubber(problem, "plate", FSIPLATE_EDGE_CLAMPED);
  must(fsiplate_problem_set_plate_element(problem, "plate", element));
  point_up(problem, "plate");
  return problem;
}

static void test_a_differential_sensor_under_the_atmosphere(void **state) {
  const double rigidity = 2e6 * pow(5e-5, 3) / 12 / (1 - 0.45 * 0.45);
  (void)state;
  for (int m = 0; m < METHODS; m++) {
    fsiplate_problem *problem =
        chambers(m == SCHUR ? FSIPLATE_ELEMENT_KIRCHHOFF : FSIPLATE_ELEMENT_AUTO);
    put_boundary(problem, "bottom", FSIPLATE_BOUNDARY_PRESSURE, uniform, constants(101325.5, 0, 0));
    put_boundary(problem, "top", FSIPLATE_BOUNDARY_PRESSURE, uniform, constants(101325, 0, 0));
    simulation run = simulate(problem, methods[m], FSIPLATE_SCHEME_EULER, 10, 1);
    const double flow = flux_through(run, "plate");
    assert_close(flux_through(run, "top"), flow, 1e-7);
    assert_close(flux_through(run, "bottom"), -flow, 1e-7);
    take_steps(run, 2);
    assert_close(QUANTITY(run, MAX_W), 0.00126532 * 0.5 * pow(2e-3, 4) / rigidity, 3e-3);
    assert_close(force_on(run, "plate")[2], 0.5 * 4e-6, 1e-6);
    assert_close(probe(run, FSIPLATE_FIELD_SIDE_PRESSURES, 1e-3, 1e-3, 5e-4)[1], 101325, 1e-12);
  }
}

/* Neither chamber can change its volume, so their pressures take the load, with a mean of zero. */
static void test_two_sealed_chambers_share_one_level(void **state) {
  (void)state;
  for (int m = 0; m < METHODS; m++) {
    fsiplate_problem *problem = chambers(FSIPLATE_ELEMENT_KIRCHHOFF);
    must(fsiplate_problem_set_plate_load(problem, "plate", uniform, constants(10, 0, 0)));
    const simulation run = simulate(problem, methods[m], FSIPLATE_SCHEME_BDF2, 1e-3, 3);
    assert_close(*probe(run, FSIPLATE_FIELD_PRESSURE, 3e-4, 7e-4, 1e-4), -5, 1e-8);
    assert_close(*probe(run, FSIPLATE_FIELD_PRESSURE, 3e-4, 7e-4, 9e-4), 5, 1e-8);
    assert_small(QUANTITY(run, MAX_W), 1e-16);
  }
}

/* Two equal plates in a row sweep the same volume, so the chamber between them has half the load.
 */
static void test_a_sealed_chamber_passes_pressure_on(void **state) {
  (void)state;
  if (!exhaustive())
    skip();
  for (int m = 0; m < METHODS; m++) {
    fsiplate_problem *problem = chambers(FSIPLATE_ELEMENT_AUTO);
    put_rubber(problem, "top", FSIPLATE_EDGE_CLAMPED);
    put_rubber(problem, "bottom", FSIPLATE_EDGE_CLAMPED);
    must(fsiplate_problem_set_plate_load(problem, "top", uniform, constants(-101325, 0, 0)));
    must(fsiplate_problem_set_plate_load(problem, "bottom", uniform, constants(-101328, 0, 0)));
    const simulation run = simulate(problem, methods[m], FSIPLATE_SCHEME_EULER, 10, 3);
    const double *sides = probe(run, FSIPLATE_FIELD_SIDE_PRESSURES, 1e-3, 1e-3, 5e-4);
    assert_close(sides[0] - 101325, 2, 1e-6);
    assert_close(sides[1] - 101325, 1, 1e-6);
  }
}

/* A baffle along a channel makes two of half the height, each with an eighth of Poiseuille's flow.
 */
static void test_a_baffle(void **state) {
  (void)state;
  const box_shape shape = {
      .cells = {4, 2, 4}, .size = {4e-3, 1e-3, 1e-3}, .inside = middle_plane, .turned = true};
  fsiplate_problem *problem = fluid_in(box_mesh(shape), 998, 1e-3);
  put_boundary(problem, "plate", FSIPLATE_BOUNDARY_VELOCITY, NULL, NULL);
  put_boundary(problem, "front back", FSIPLATE_BOUNDARY_SLIP, NULL, NULL);
  put_boundary(problem, "left", FSIPLATE_BOUNDARY_PRESSURE, uniform, constants(1, 0, 0));
  put_boundary(problem, "right", FSIPLATE_BOUNDARY_PRESSURE, NULL, NULL);
  const simulation run = simulate(problem, FSIPLATE_METHOD_AUTO, FSIPLATE_SCHEME_EULER, 100, 3);
  assert_close(flux_through(run, "right"), 1e-3 * 1e-9 / (12 * 1e-3 * 4e-3) / 4, 1e-6);
  assert_close(force_on(run, "plate")[0], 0.5e-6, 1e-6);
}

/* Planes of symmetry */

/* Five tetrahedra to a brick make a mesh that is its own mirror image. */
static simulation pump_chamber(int halvings) {
  const int x = halvings > 0 ? 1 : 2, y = halvings > 1 ? 1 : 2;
  const box_shape shape = {
      .cells = {4 * x, 4 * y, 2}, .size = {1e-3 * x, 1e-3 * y, 5e-4}, .five = true};
  fsiplate_problem *problem = fluid_in(box_mesh(shape), 998, 1e-3);
  put_rubber(problem, "top", FSIPLATE_EDGE_HINGED);
  must(fsiplate_problem_set_plate_element(problem, "top", FSIPLATE_ELEMENT_KIRCHHOFF));
  put_boundary(problem, "bottom", FSIPLATE_BOUNDARY_PRESSURE, uniform, constants(1, 0, 0));
  for (int i = 0; i < halvings; i++) {
    put_boundary(problem, i ? "back" : "right", FSIPLATE_BOUNDARY_SLIP, NULL, NULL);
    must(fsiplate_problem_add_edge(problem, i ? "back" : "right", FSIPLATE_EDGE_SYMMETRY, NULL,
                                   NULL));
  }
  return simulate(problem, methods[halvings % METHODS], FSIPLATE_SCHEME_MIDPOINT, 1e-3, 5);
}

static void test_half_and_quarter_models_equal_the_whole(void **state) {
  (void)state;
  const simulation whole = pump_chamber(0);
  for (int halvings = 1; halvings <= 2; halvings++) {
    const simulation part = pump_chamber(halvings);
    assert_close(QUANTITY(part, MAX_W), QUANTITY(whole, MAX_W), 1e-7);
    assert_close(QUANTITY(part, MAX_STRESS), QUANTITY(whole, MAX_STRESS), 1e-6);
    assert_close(QUANTITY(part, ENERGY) * (1 << halvings), QUANTITY(whole, ENERGY), 1e-7);
  }
  assert_int_equal(warnings_with("slip"), 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(test_a_plate_on_a_layer_decays_at_its_pole),
      CASE(test_methods_agree_and_budgets_close),
      CASE(test_turning_and_renumbering_changes_nothing),
      CASE(test_few_iterations_from_zero),
      CASE(test_a_free_plate_has_three_rigid_modes_when_wet),
      CASE(test_a_differential_sensor_under_the_atmosphere),
      CASE(test_two_sealed_chambers_share_one_level),
      CASE(test_a_sealed_chamber_passes_pressure_on),
      CASE(test_a_baffle),
      CASE(test_half_and_quarter_models_equal_the_whole),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
