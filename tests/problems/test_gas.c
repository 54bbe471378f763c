/* Air in SI, in every analysis, against closed forms. */
#include "model/model.h"
#include "support/spectra.h"

static const double air_density = 1.2, air_viscosity = 1.8e-5, modulus = 1.4 * 101325;

static fsiplate_problem *air_in(box_shape shape, double viscosity) {
  fsiplate_problem *problem = fluid_in(box_mesh(shape), air_density, viscosity);
  must(fsiplate_problem_set_bulk_modulus(problem, modulus));
  return problem;
}

static simulation steady_run(fsiplate_problem *problem, fsiplate_method method) {
  simulation run = solver_for(problem, method);
  must(fsiplate_stepper_create_steady(run.solver, FSIPLATE_SCHEME_EULER, 1, 0, &run.stepper));
  own(run.stepper);
  return run;
}

/* A hinged square of 1 mm over a sealed gap of 20 µm, which is about as stiff as the plate. */
static void test_sealed_air_is_a_spring(void **state) {
  (void)state;
  const double side = 1e-3, gap = 2e-5, rigidity = 1e-5, load = -100;
  const double compliance = 0.00170251 * pow(side, 6) / rigidity, volume = side * side * gap;
  const double change = compliance * load / (1 + compliance * modulus / volume);
  for (int m = 0; m < METHODS; m++) {
    if (!exhaustive() && m != COUPLED)
      continue;
    fsiplate_problem *problem =
        air_in((box_shape){.cells = {8, 8, 2}, .size = {side, side, gap}}, air_viscosity);
    put_plate(problem, "top", (plate_kind){.density = 0.02, .rigidity = rigidity});
    must(fsiplate_problem_set_plate_load(problem, "top", uniform, constants(load, 0, 0)));
    const simulation runs[] = {steady_run(problem, methods[m]),
                               simulate(problem, methods[m], FSIPLATE_SCHEME_BDF2, 0.1, 3)};
    for (int i = 0; i < FP_COUNT(runs); i++) {
      assert_close(QUANTITY(runs[i], VOLUME_CHANGE), change, 2e-4);
      assert_close(*probe(runs[i], FSIPLATE_FIELD_PRESSURE, 3e-4, 2e-4, 1e-5),
                   -modulus * change / volume, 2e-4);
      assert_close(QUANTITY(runs[i], ENERGY), load * change / 2, 2e-4);
    }
  }
}

/* A piston of 10 g/m² on a column of 20 mm. */
static const double column = 0.02, piston_mass = 0.01;

static fsiplate_problem *piston(int cells, double viscosity) {
  fsiplate_problem *problem =
      air_in((box_shape){.cells = {1, 1, cells}, .size = {4e-4, 4e-4, column}}, viscosity);
  put_boundary(problem, "left right front back", FSIPLATE_BOUNDARY_SLIP, NULL, NULL);
  put_plate(problem, "top",
            (plate_kind){.density = piston_mass, .rigidity = 1e-4, .edge = FSIPLATE_EDGE_SYMMETRY});
  must(fsiplate_problem_set_plate_load(problem, "top", uniform, constants(1, 0, 0)));
  return problem;
}

static double piston_stiffness(double frequency) {
  const double speed = sqrt(modulus / air_density);
  return air_density * speed * frequency / tan(frequency * column / speed) -
         piston_mass * frequency * frequency;
}

/* Each root lies between two poles of the cotangent. */
static double piston_frequency(int mode) {
  const double spacing = FP_PI * sqrt(modulus / air_density) / column;
  double low = mode * spacing, high = low + spacing;
  for (int i = 0; i < 50; i++)
    *(piston_stiffness((low + high) / 2) > 0 ? &low : &high) = (low + high) / 2;
  return low;
}

static void test_a_piston_rings_with_its_column(void **state) {
  (void)state;
  fsiplate_problem *problem = piston(64, air_viscosity), *layered;
  must(fsiplate_problem_cut_layers_for_modes(problem, 3, &layered));
  const double *wet = wet_frequencies(problem, 3);
  const double complex *poles = poles_of(own(layered), FSIPLATE_METHOD_AUTO, 3);
  const double complex *undamped = poles_of(piston(64, 0), FSIPLATE_METHOD_SCHUR, 3);
  for (int k = 0; k < 3; k++) {
    assert_close(wet[k], piston_frequency(k), 1e-4);
    assert_close(cimag(poles[k]), piston_frequency(k), 1e-4);
    assert_near(undamped[k], I * piston_frequency(k), 1e-3);
    assert_true(creal(poles[k]) < 0 && creal(undamped[k]) == 0);
  }
  fsiplate_response *response = response_of(problem, FSIPLATE_METHOD_AUTO, 100, 8000);
  for (int frequency = 100; frequency <= 8000; frequency *= 4)
    assert_near(amplitude_at(response, frequency, FSIPLATE_FIELD_DISPLACEMENT, 0, 0, column),
                1 / piston_stiffness(2 * FP_PI * frequency), 1e-4);
}

/* In so long a stage the plate's rounding errors are far larger forces than the viscous ones. */
static void test_a_piston_comes_to_rest_on_its_column(void **state) {
  (void)state;
  for (int cells = 16; cells <= 64; cells += 16)
    assert_close(QUANTITY(steady_run(piston(cells, air_viscosity), FSIPLATE_METHOD_AUTO), MAX_W),
                 column / modulus, cells == 64 ? 1e-6 : 1e-5);
}

/* A pipe that is open at one end, with no plate, sounds at odd quarter waves. */
static void test_a_pipe_has_resonances_of_its_own(void **state) {
  (void)state;
  fsiplate_problem *problem =
      air_in((box_shape){.cells = {1, 1, 64}, .size = {2e-3, 2e-3, 0.1}}, air_viscosity);
  put_boundary(problem, "left right front back", FSIPLATE_BOUNDARY_SLIP, NULL, NULL);
  put_boundary(problem, "top", FSIPLATE_BOUNDARY_PRESSURE, NULL, NULL);
  const double complex *poles = poles_of(problem, FSIPLATE_METHOD_AUTO, 2);
  for (int k = 0; k < 2; k++) {
    const double number = (2 * k + 1) * FP_PI / 2 / 0.1;
    assert_close(cimag(poles[k]), number * sqrt(modulus / air_density), 1e-4);
  }
}

/* Reynolds's equation for a strip of width L that is open at both edges: the mean pressure is
 * −K (w/h) (1 − tanh(a)/a), with a² = 3 μ L² s/(K h²). */
static void test_a_squeeze_film_turns_from_a_damper_into_a_spring(void **state) {
  (void)state;
  const double width = 4e-4, gap = 1e-6, breadth = 2e-5;
  fsiplate_problem *problem =
      air_in((box_shape){.cells = {32, 1, 2}, .size = {width, breadth, gap}}, air_viscosity);
  put_boundary(problem, "front back", FSIPLATE_BOUNDARY_SLIP, NULL, NULL);
  put_boundary(problem, "left right", FSIPLATE_BOUNDARY_PRESSURE, NULL, NULL);
  put_boundary(problem, "top", FSIPLATE_BOUNDARY_VELOCITY, uniform, constants(0, 0, 1e-3));
  fsiplate_response *response = response_of(problem, FSIPLATE_METHOD_AUTO, 100, 1e5);
  int64_t first;
  must(fsiplate_response_add_force(response, "top", &first));
  for (int frequency = 100; frequency <= 100000; frequency *= 10) {
    const double complex s = 2 * FP_PI * frequency * I;
    const double complex a = width / gap * csqrt(3 * air_viscosity * s / modulus);
    double complex force[3];
    must(fsiplate_response_evaluate(response, frequency, 6, (double *)force, NULL));
    assert_near(force[2], -modulus * 1e-3 / s / gap * (1 - ctanh(a) / a) * width * breadth, 5e-3);
  }
}

FIELD(tone) {
  value[0] = 10 + 20 * sin(2e5 * at.t);
}

FIELD(puff) {
  value[0] = 0.05 * cos(3e5 * at.t) * at.y * (1e-3 - at.y) * at.z * (5e-4 - at.z) / 1.6e-14;
}

static fsiplate_problem *microphone(fsiplate_boundary inlet) {
  fsiplate_problem *problem =
      air_in((box_shape){.cells = {4, 3, 2}, .size = {2e-3, 1e-3, 5e-4}}, air_viscosity);
  put_boundary(problem, "left", inlet, inlet == FSIPLATE_BOUNDARY_PRESSURE ? tone : puff, NULL);
  put_plate(problem, "top", (plate_kind){.density = 2e-3, .rigidity = 1e-8, .tension = 10});
  return problem;
}

static void test_the_budget_has_the_energy_of_the_gas(void **state) {
  (void)state;
  const fsiplate_boundary inlets[] = {FSIPLATE_BOUNDARY_PRESSURE, FSIPLATE_BOUNDARY_VELOCITY};
  for (int i = 0; i < FP_COUNT(inlets); i++)
    for (int scheme = 0; scheme < SCHEMES; scheme++) {
      fsiplate_problem *problem = microphone(inlets[i]);
      const simulation run = simulate(problem, FSIPLATE_METHOD_AUTO, scheme, 1e-6, 12);
      assert_small(budget_defect(run), 1e-7);
      const simulation other = simulate(problem, FSIPLATE_METHOD_SCHUR, scheme, 1e-6, 12);
      assert_small(field_gap(other, run, FSIPLATE_FIELD_PRESSURE), 1e-6);
      if (scheme == FSIPLATE_SCHEME_MIDPOINT)
        assert_small(QUANTITY(run, SCHEME_LOSS), 1e-7 * QUANTITY(run, WORK));
    }
}

static void add_product(double factor, fsiplate_operator *op, const double *x, double *y) {
  const double *product = product_of(op, x);
  for (fp_index i = 0; i < op->rows; i++)
    y[i] += factor * product[i];
}

/* It follows the recipe of loads.h. */
static void test_a_host_s_own_loop_gives_the_stepper_s_pressure(void **state) {
  (void)state;
  enum { STEPS = 5 };
  const double step = 1e-6;
  fsiplate_problem *problem = microphone(FSIPLATE_BOUNDARY_PRESSURE);
  const simulation run =
      simulate(problem, FSIPLATE_METHOD_AUTO, FSIPLATE_SCHEME_EULER, step, STEPS);
  fsiplate_operator *mass = part_of(problem, FSIPLATE_PART_FLUID_MASS, 0);
  fsiplate_operator *inertia = part_of(problem, FSIPLATE_PART_PLATE_INERTIA, 0);
  fsiplate_operator *gas = part_of(problem, FSIPLATE_PART_PRESSURE_MASS, 0);
  int64_t size;
  must(fsiplate_solver_get_size(run.solver, &size));
  double *solution = reals(size), *side = reals(size), *d = reals(inertia->rows);
  double *p = reals(gas->rows), *ambient = reals(gas->rows);
  const double *x = solution + mass->rows, *y = x + inertia->rows;
  for (int n = 1; n <= STEPS; n++) {
    fsiplate_loads *loads;
    must(fsiplate_loads_create(problem, n * step, &loads));
    must(fsiplate_loads_get_right_side(own(loads), step, size, side));
    must(fsiplate_loads_get_prescribed(loads, FSIPLATE_FIELD_PRESSURE, gas->rows, ambient));
    add_product(1, mass, solution, side);
    add_product(1, inertia, x, side + mass->rows);
    add_product(-step, part_of(problem, FSIPLATE_PART_PLATE_ELASTICITY, 0), d, side + mass->rows);
    add_product(-problem->compressibility / step, gas, p, side + (y - solution));
    add_product(problem->compressibility / step, gas, ambient, side + (y - solution));
    must(fsiplate_solver_solve(run.solver, size, side, solution));
    for (fp_index i = 0; i < inertia->rows; i++)
      d[i] += step * x[i];
    for (fp_index i = 0; i < gas->rows; i++)
      p[i] = ambient[i] + y[i] / step;
  }
  assert_small(relative_gap(gas->rows, p, values_of(run, FSIPLATE_FIELD_PRESSURE)), 1e-6);
}

static void test_a_checkpoint_has_the_pressure_of_the_gas(void **state) {
  (void)state;
  const char *path = path_in(temporary_folder(), "gas.chk");
  for (int scheme = 0; scheme < SCHEMES; scheme++) {
    const simulation whole =
        simulate(microphone(FSIPLATE_BOUNDARY_PRESSURE), FSIPLATE_METHOD_AUTO, scheme, 1e-6, 4);
    const simulation rest =
        simulate(microphone(FSIPLATE_BOUNDARY_PRESSURE), FSIPLATE_METHOD_AUTO, scheme, 1e-6, 0);
    fsiplate_state *saved;
    must(fsiplate_stepper_get_state(whole.stepper, &saved));
    must(fsiplate_state_write(own(saved), path));
    must(fsiplate_state_read(rest.problem, path, &saved));
    must(fsiplate_stepper_set_state(rest.stepper, own(saved)));
    take_steps(whole, 4);
    take_steps(rest, 4);
    assert_small(field_gap(rest, whole, FSIPLATE_FIELD_PRESSURE), 1e-6);
    assert_small(field_gap(rest, whole, FSIPLATE_FIELD_VELOCITY), 1e-6);
  }
  fsiplate_problem *liquid = microphone(FSIPLATE_BOUNDARY_PRESSURE);
  fsiplate_state *refused;
  must(fsiplate_problem_set_bulk_modulus(liquid, INFINITY));
  assert_refuses(fsiplate_state_read(liquid, path, &refused), "has a gas");
}

static void test_absolute_pressures_get_a_warning(void **state) {
  (void)state;
  fsiplate_problem *problem =
      air_in((box_shape){.cells = {2, 2, 2}, .size = {1e-3, 1e-3, 1e-3}}, air_viscosity);
  put_boundary(problem, "left", FSIPLATE_BOUNDARY_PRESSURE, uniform, constants(101325, 0, 0));
  simulate(problem, FSIPLATE_METHOD_AUTO, FSIPLATE_SCHEME_EULER, 1e-3, 2);
  assert_int_equal(warnings_with("give gauge pressures"), 1);
}

int main(void) {
  const struct CMUnitTest tests[] = {CASE(test_sealed_air_is_a_spring),
                                     CASE(test_a_piston_rings_with_its_column),
                                     CASE(test_a_piston_comes_to_rest_on_its_column),
                                     CASE(test_a_pipe_has_resonances_of_its_own),
                                     CASE(test_a_squeeze_film_turns_from_a_damper_into_a_spring),
                                     CASE(test_the_budget_has_the_energy_of_the_gas),
                                     CASE(test_a_host_s_own_loop_gives_the_stepper_s_pressure),
                                     CASE(test_a_checkpoint_has_the_pressure_of_the_gas),
                                     CASE(test_absolute_pressures_get_a_warning)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
