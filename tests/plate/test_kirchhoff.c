/* The Kirchhoff element against Ritz series and closed forms. The plates are silicon, 1 mm wide and
 * 10 µm thick, over air that is open on all other sides. */
#include "support/cases.h"

static const double side = 1e-3, young = 169e9, poisson = 0.3, thickness = 1e-5, density = 2330;
static const double rigidity = 169e9 * 1e-15 / 12 / (1 - 0.3 * 0.3);

static fsiplate_problem *plate_on(box_shape shape) {
  shape.cells[2] = 1;
  fsiplate_problem *problem = fluid_in(box_mesh(shape), 1.2, 1.8e-5);
  put_boundary(problem, "left right front back bottom", FSIPLATE_BOUNDARY_TRACTION, NULL, NULL);
  must(fsiplate_problem_add_plate(problem, "top"));
  must(fsiplate_problem_set_plate_material(problem, "top", young, poisson, thickness, density));
  must(fsiplate_problem_set_plate_constant(problem, "top", FSIPLATE_PLATE_ROTARY_INERTIA, 0));
  must(fsiplate_problem_set_plate_element(problem, "top", FSIPLATE_ELEMENT_KIRCHHOFF));
  return problem;
}

/* The edges are those at x = 0, y = 0, x = 1 and y = 1: clamped, simply supported or free. */
static fsiplate_problem *square(int cells, const char *edges) {
  static const char *const patches[] = {"left", "front", "right", "back"};
  fsiplate_problem *problem = plate_on((box_shape){
      .cells = {cells, cells}, .size = {side, side, side / 8}, .jitter = 0.15, .turned = true});
  for (int i = 0; i < 4; i++)
    must(fsiplate_problem_add_edge(problem, patches[i],
                                   edges[i] == 'C'   ? FSIPLATE_EDGE_CLAMPED
                                   : edges[i] == 'S' ? FSIPLATE_EDGE_HINGED
                                                     : FSIPLATE_EDGE_FREE,
                                   NULL, NULL));
  return problem;
}

static void bend_to_small_disc(double point[3]) {
  bend_to_disc(point);
  for (int c = 0; c < 3; c++)
    point[c] *= c < 2 ? side : side / 8;
}

/* Its radius is `side`, and its cells are a sixteenth of that. */
static fsiplate_problem *disc(fsiplate_edge edge) {
  fsiplate_problem *problem = plate_on((box_shape){.cells = {32, 32}, .bends = bend_to_small_disc});
  must(fsiplate_problem_set_plate_edge(problem, "top", edge));
  return problem;
}

/* Ω = ω a² √(m/D) */
static double *frequencies(fsiplate_problem *problem, int count) {
  fsiplate_modes *modes;
  double *omegas = reals(count), d;
  must(fsiplate_modes_create(problem, FSIPLATE_MEDIUM_DRY, count, &modes));
  must(fsiplate_modes_get_frequencies(own(modes), count, omegas));
  must(fsiplate_problem_get_plate_constant(problem, "top", FSIPLATE_PLATE_RIGIDITY, &d));
  for (int i = 0; i < count; i++)
    omegas[i] *= side * side * sqrt(density * thickness / d);
  return omegas;
}

static simulation settle(fsiplate_problem *problem) {
  return simulate(problem, FSIPLATE_METHOD_AUTO, FSIPLATE_SCHEME_EULER, 0.1, 2);
}

static simulation under_a_pascal(fsiplate_problem *problem) {
  must(fsiplate_problem_set_plate_load(problem, "top", uniform, constants(1, 0, 0)));
  return settle(problem);
}

static double deflection(simulation run, double x, double y) {
  return *probe(run, FSIPLATE_FIELD_DISPLACEMENT, x * side, y * side, side / 8);
}

static const double unit = 1e-12 / (169e9 * 1e-15 / 12 / (1 - 0.3 * 0.3)); /* q a⁴/D */

static void test_frequencies_of_squares(void **state) {
  static const struct {
    const char *edges;
    int count;
    double omegas[6];
  } cases[] = {{"CFFF", 4, {3.4710, 8.5062, 21.2839, 27.1987}},
               {"FFFF", 6, {0, 0, 0, 13.4682, 19.5961, 24.2702}},
               {"CFCF", 3, {22.1655, 26.4022, 43.5907}},
               {"SFSF", 3, {9.6314, 16.1348, 36.7256}}};
  (void)state;
  for (int i = 0; i < FP_COUNT(cases); i++) {
    const double *omegas = frequencies(square(16, cases[i].edges), cases[i].count);
    for (int k = 0; k < cases[i].count; k++)
      assert_close(omegas[k], cases[i].omegas[k], 1e-3);
  }
}

static void test_deflections_of_squares(void **state) {
  (void)state;
  assert_close(deflection(under_a_pascal(square(16, "CFFF")), 1, 0.5), 0.129075 * unit, 1e-3);
  assert_close(deflection(under_a_pascal(square(16, "CFCF")), 0.5, 0.5), 0.0025598 * unit, 1e-3);
  assert_close(deflection(under_a_pascal(square(16, "SFSF")), 0.5, 0.5), 0.0130937 * unit, 1e-3);
}

static void test_a_hinged_disc(void **state) {
  (void)state;
  if (!exhaustive())
    skip();
  const double *omegas = frequencies(disc(FSIPLATE_EDGE_HINGED), 3);
  assert_close(omegas[0], 4.935149, 5e-3);
  assert_close(omegas[1], 13.898165, 5e-3);
  assert_close(omegas[2], 13.898165, 5e-3);
  assert_close(deflection(under_a_pascal(disc(FSIPLATE_EDGE_HINGED)), 0, 0),
               (5 + poisson) / (64 * (1 + poisson)) * unit, 5e-3);
  assert_int_equal(warnings_with("hinged"), 0);
}

static fsiplate_problem *wafer(double degrees) {
  fsiplate_problem *problem = square(16, "CCCC");
  double axis[3] = {cos(degrees * FP_PI / 180), sin(degrees * FP_PI / 180), 0};
  turn_from_box(axis, false);
  must(fsiplate_problem_set_plate_constant(problem, "top", FSIPLATE_PLATE_POISSON, 0.064));
  must(fsiplate_problem_set_plate_constant(problem, "top", FSIPLATE_PLATE_SHEAR_MODULUS, 50.9e9));
  must(fsiplate_problem_set_plate_axis(problem, "top", axis));
  return problem;
}

/* Along 100 the same crystal has E = 130 GPa, G = 79.6 GPa and ν = 0.28. */
static void test_silicon_along_110(void **state) {
  (void)state;
  const double *omegas = frequencies(wafer(0), 3);
  assert_close(omegas[0], 34.6109, 1e-3);
  assert_close(omegas[1], 70.9334, 1e-3);
  assert_close(omegas[2], 70.9334, 1e-3);
  const double expected = 0.00137435 * unit * (1 - 0.064 * 0.064) / (1 - poisson * poisson);
  assert_close(deflection(under_a_pascal(wafer(0)), 0.5, 0.5), expected, 1e-3);

  const double compliance = 1 / (4 * 50.9e9) + (1 - 0.064) / (2 * young);
  const double constants[][2] = {{FSIPLATE_PLATE_YOUNG, 1 / compliance},
                                 {FSIPLATE_PLATE_POISSON, 1 / (2 * 50.9e9 * compliance) - 1},
                                 {FSIPLATE_PLATE_SHEAR_MODULUS, young / (2 * 1.064)}};
  fsiplate_problem *turned = wafer(45);
  for (int i = 0; i < FP_COUNT(constants); i++)
    must(fsiplate_problem_set_plate_constant(turned, "top", (int)constants[i][0], constants[i][1]));
  assert_close(deflection(under_a_pascal(turned), 0.5, 0.5), expected, 1e-3);
}

/* Huber's formula for a hinged rectangle, ω² m = π⁴ (D₁/a⁴ + 2 (D₁₂ + 2 D₆₆)/a²b² + D₂/b⁴). */
static void test_two_moduli(void **state) {
  (void)state;
  fsiplate_problem *problem =
      plate_on((box_shape){.cells = {16, 16}, .size = {side, side / 2, side / 8}});
  must(fsiplate_problem_set_plate_constant(problem, "top", FSIPLATE_PLATE_YOUNG_ACROSS, young / 5));
  must(
      fsiplate_problem_set_plate_constant(problem, "top", FSIPLATE_PLATE_SHEAR_MODULUS, young / 8));
  const double twisting = poisson / 5 + 2 * (1 - poisson * poisson / 5) / 8;
  assert_close(*frequencies(problem, 1), FP_PI * FP_PI * sqrt(1 + 8 * twisting + 16.0 / 5), 1e-3);
}

FIELD(actuator) {
  value[0] = hypot(at.x, at.y) < 0.4 * side ? 1e-6 : 0;
}

static void test_an_actuator_on_a_clamped_disc(void **state) {
  (void)state;
  if (!exhaustive())
    skip();
  fsiplate_problem *problem = disc(FSIPLATE_EDGE_CLAMPED);
  must(fsiplate_problem_set_plate_moment(problem, "top", actuator, NULL));
  assert_close(deflection(settle(problem), 0, 0),
               1e-6 * pow(0.4 * side, 2) * log(1 / 0.4) / (2 * rigidity), 5e-3);
}

static void test_stress_at_the_rim_and_centre_of_a_disc(void **state) {
  (void)state;
  if (!exhaustive())
    skip();
  const simulation run = under_a_pascal(disc(FSIPLATE_EDGE_CLAMPED));
  assert_close(QUANTITY(run, MAX_STRESS), 0.75 * pow(side / thickness, 2), 0.02);
  assert_close(*probe(run, FSIPLATE_FIELD_STRESS, 0, 0, side / 8),
               6 * (1 + poisson) / 16 * pow(side / thickness, 2), 0.02);
  assert_close(*probe(run, FSIPLATE_FIELD_CURVATURE, 0, 0, side / 8), side * side / (8 * rigidity),
               0.02);
}

FIELD(sine_load) {
  value[0] = sin(FP_PI * at.x / side) * sin(FP_PI * at.y / side);
}

FIELD(sine_deflection) {
  value[0] = sin(FP_PI * at.x / side) * sin(FP_PI * at.y / side) * unit / (4 * pow(FP_PI, 4));
}

FIELD(sine_curvature) {
  value[0] =
      sin(FP_PI * at.x / side) * sin(FP_PI * at.y / side) * unit / (2 * pow(FP_PI * side, 2));
}

static void test_orders_of_convergence(void **state) {
  (void)state;
  if (!exhaustive())
    skip();
  double errors[2][3];
  for (int level = 0; level < 2; level++) {
    const box_shape shape = {.cells = {16 << level, 16 << level}, .size = {side, side, side / 8}};
    fsiplate_problem *problem = plate_on(shape);
    must(fsiplate_problem_set_plate_load(problem, "top", sine_load, NULL));
    const simulation run = settle(problem);
    errors[level][0] = error_of(run, FSIPLATE_FIELD_DISPLACEMENT, sine_deflection, NULL);
    errors[level][1] = error_of(run, FSIPLATE_FIELD_CURVATURE, sine_curvature, NULL);
    errors[level][2] = fabs(*frequencies(problem, 1) - 2 * FP_PI * FP_PI);
  }
  const double orders[] = {3, 2, 4};
  for (int k = 0; k < 3; k++)
    assert_true(log2(errors[0][k] / errors[1][k]) > orders[k] - 0.2);
}

FIELD(stepped) {
  value[0] = at.x < side / 2 ? 2 * thickness : thickness;
}

/* With ν = 0 it is a beam, whose tip moves by ∫ q (a − x)³/2D. */
static void test_a_stepped_cantilever(void **state) {
  (void)state;
  fsiplate_problem *problem =
      plate_on((box_shape){.cells = {16, 4}, .size = {side, side / 4, side / 8}, .turned = true});
  must(fsiplate_problem_set_plate_constant(problem, "top", FSIPLATE_PLATE_POISSON, 0));
  must(fsiplate_problem_vary_plate_constant(problem, "top", FSIPLATE_PLATE_THICKNESS, stepped,
                                            NULL));
  must(fsiplate_problem_set_plate_edge(problem, "top", FSIPLATE_EDGE_FREE));
  must(fsiplate_problem_add_edge(problem, "left", FSIPLATE_EDGE_CLAMPED, NULL, NULL));
  const simulation run = under_a_pascal(problem);
  assert_close(deflection(run, 1, 0.125), (15.0 / 8 + 1) / 128 * unit / (1 - poisson * poisson),
               1e-3);
  assert_close(*probe(run, FSIPLATE_FIELD_STRESS, side / 2, side / 8, side / 8),
               0.75 * pow(side / thickness, 2), 0.02);
}

FIELD(ribbed) {
  value[0] = at.y < side / 64 ? 4 * thickness : thickness;
}

/* A narrow beam bends as one, so the rib has the largest stress: E κ h/2, with κ = q a² b/(2 E I).
 */
static void test_stress_in_a_rib(void **state) {
  (void)state;
  fsiplate_problem *problem =
      plate_on((box_shape){.cells = {32, 4}, .size = {side, side / 32, side / 8}});
  must(fsiplate_problem_set_plate_constant(problem, "top", FSIPLATE_PLATE_POISSON, 0));
  must(
      fsiplate_problem_vary_plate_constant(problem, "top", FSIPLATE_PLATE_THICKNESS, ribbed, NULL));
  must(fsiplate_problem_set_plate_edge(problem, "top", FSIPLATE_EDGE_FREE));
  must(fsiplate_problem_add_edge(problem, "left", FSIPLATE_EDGE_CLAMPED, NULL, NULL));
  assert_close(QUANTITY(under_a_pascal(problem), MAX_STRESS), 24.0 / 65 * pow(side / thickness, 2),
               0.02);
}

/* In steps so short that w stays put, the stress under a sudden moment must stay put too. */
static void test_a_sudden_moment_does_not_zigzag(void **state) {
  (void)state;
  fsiplate_problem *problem = square(8, "CFFF");
  must(fsiplate_problem_set_plate_moment(problem, "top", uniform, constants(1e-6, 0, 0)));
  const simulation run =
      simulate(problem, FSIPLATE_METHOD_AUTO, FSIPLATE_SCHEME_MIDPOINT, 1e-11, 2);
  const double stress = QUANTITY(run, MAX_STRESS);
  take_steps(run, 1);
  assert_true(stress > 0);
  assert_close(QUANTITY(run, MAX_STRESS), stress, 1e-3);
  assert_small(budget_defect(run), 1e-7);
}

/* A hinged square has Ω² = 4π⁴ + 2π² N a²/D, and so buckles at N = −2π² D/a². */
static void test_prestress_up_to_buckling(void **state) {
  (void)state;
  const double critical = -2 * FP_PI * FP_PI * rigidity / (side * side);
  fsiplate_problem *sound = square(16, "SSSS"), *buckled = square(16, "SSSS");
  fsiplate_solver *solver;
  must(fsiplate_problem_set_plate_constant(sound, "top", FSIPLATE_PLATE_TENSION, 0.75 * critical));
  assert_close(*frequencies(sound, 1), FP_PI * FP_PI, 1e-3);
  must(
      fsiplate_problem_set_plate_constant(buckled, "top", FSIPLATE_PLATE_TENSION, 1.01 * critical));
  assert_refuses(fsiplate_solver_create(buckled, &solver), "buckles");
}

/* Navier's series gives 0.0116008 F a²/D at the centre. */
static void test_a_point_force(void **state) {
  (void)state;
  if (!exhaustive())
    skip();
  fsiplate_problem *problem = square(32, "SSSS");
  double point[3] = {side / 2, side / 2, side / 8}, total;
  turn_from_box(point, true);
  must(fsiplate_problem_add_point_force(problem, point, uniform, constants(1e-6, 0, 0)));
  const simulation run = settle(problem);
  assert_close(deflection(run, 0.5, 0.5), 0.0116008 * unit, 2e-3);
  must(fsiplate_stepper_get_plate_load(run.stepper, "top", &total));
  assert_close(total, 1e-6, 1e-12);
}

static void test_a_plate_on_one_hinge_has_one_rigid_mode(void **state) {
  (void)state;
  const double *omegas = frequencies(square(16, "SFFF"), 2);
  assert_true(omegas[0] == 0);
  assert_close(omegas[1], 6.648, 2e-3); /* Leissa's upper bound */
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(test_frequencies_of_squares),
      CASE(test_deflections_of_squares),
      CASE(test_a_hinged_disc),
      CASE(test_silicon_along_110),
      CASE(test_two_moduli),
      CASE(test_an_actuator_on_a_clamped_disc),
      CASE(test_stress_at_the_rim_and_centre_of_a_disc),
      CASE(test_orders_of_convergence),
      CASE(test_a_stepped_cantilever),
      CASE(test_stress_in_a_rib),
      CASE(test_a_sudden_moment_does_not_zigzag),
      CASE(test_prestress_up_to_buckling),
      CASE(test_a_point_force),
      CASE(test_a_plate_on_one_hinge_has_one_rigid_mode),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
