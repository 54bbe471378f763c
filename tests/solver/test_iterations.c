/* Iteration counts, from a zero guess to the default tolerance, and what they achieve. */
#include "support/cases.h"

#include <math.h>

static const double step = 1e-3;

/* A shape with a mean as well, so that the pressure of a sealed cavity takes part. */
FIELD(bent) {
  const double x = FP_PI * at.x / at.user[0], y = FP_PI * at.y / at.user[1];
  value[0] = 1e-2 * (sin(2 * x) * sin(2 * y) + sin(x) * sin(y));
}

static const plate_kind plates[] = {
    {.density = 1, .rigidity = 1, .rotary_inertia = 1e-3},
    {.density = 1e-6, .rigidity = 1e-3},
    {.density = 1e-6, .rigidity = 1},
    {.density = 1e-6, .rigidity = 1e6, .edge = FSIPLATE_EDGE_CLAMPED},
    {.density = 1e5, .rigidity = 1},
};

static box_shape slanted(int n) {
  return (box_shape){.cells = {n, n, n}, .size = {1, 1, 1 - FP_PI / 6}, .tilt = FP_PI / 6};
}

/* `reach` is μδt/ρ. */
static fsiplate_problem *released(box_shape shape, double reach, plate_kind plate) {
  fsiplate_problem *problem = fluid_in(box_mesh(shape), 1, reach / step);
  put_plate(problem, "top", plate);
  must(fsiplate_problem_set_initial(problem, "top", FSIPLATE_FIELD_DISPLACEMENT, bent,
                                    constants(shape.size[0], shape.size[1], 0)));
  return problem;
}

static simulation started(fsiplate_problem *problem, fsiplate_method method) {
  simulation run = solver_for(problem, method);
  start_run(&run, FSIPLATE_SCHEME_EULER, step);
  return run;
}

static int64_t next_iterations(simulation run) {
  int64_t iterations;
  take_steps(run, 1);
  must(fsiplate_gmres_get_result(run.gmres, NULL, &iterations, NULL));
  return iterations;
}

/* The Schur method solves another system, with factors. */
static void assert_agrees_with_schur(simulation run) {
  const simulation other = started(run.problem, FSIPLATE_METHOD_SCHUR);
  take_steps(other, (int)QUANTITY(run, STEPS));
  assert_small(field_gap(run, other, FSIPLATE_FIELD_VELOCITY), 1e-6);
  assert_small(field_gap(run, other, FSIPLATE_FIELD_PRESSURE), 1e-6);
}

static simulation step_within(int limit, fsiplate_problem *problem, fsiplate_method method) {
  const simulation run = started(problem, method);
  assert_in_range(next_iterations(run), 1, limit);
  assert_small(budget_defect(run), 1e-8);
  assert_int_equal(warnings_with("rounding"), 0);
  return run;
}

/* Every solve must close the energy budget. A factorization costs more, so it checks a third. */
static void assert_coupled_within_50(fsiplate_problem *problem) {
  static int calls;
  const simulation run = step_within(50, problem, FSIPLATE_METHOD_COUPLED);
  if (calls++ % 3 == 0)
    assert_agrees_with_schur(run);
}

static void coupled_for_any_fluid_and_plate(void **state) {
  (void)state;
  const double reaches[] = {1e-6, 1e-4, 3e-4, 1e-2, 10};
  for (int r = 0; r < FP_COUNT(reaches); r++)
    for (int p = 0; p < FP_COUNT(plates); p++)
      if (exhaustive() || p == r)
        assert_coupled_within_50(released(slanted(8), reaches[r], plates[p]));
}

/* Large enough for two levels of aggregates, and too large to factorize here. */
static void coupled_on_a_finer_mesh(void **state) {
  (void)state;
  if (!exhaustive())
    skip();
  step_within(50, released(slanted(16), 1e-6, plates[1]), FSIPLATE_METHOD_COUPLED);
  step_within(50, released(slanted(16), 10, plates[2]), FSIPLATE_METHOD_COUPLED);
}

static void coupled_with_open_and_slip_boundaries(void **state) {
  (void)state;
  const box_shape channel = {.cells = {60, 6, 3}, .size = {50, 5, 1}};
  const box_shape shapes[] = {slanted(6), channel};
  const double reaches[] = {1e-6, 10};
  for (int i = 0; i < 8; i += exhaustive() ? 1 : 6) {
    fsiplate_problem *problem = released(shapes[i % 2], reaches[i / 2 % 2], plates[1]);
    put_boundary(problem, "left", FSIPLATE_BOUNDARY_PRESSURE, uniform, constants(1, 0, 0));
    put_boundary(problem, "right", i < 4 ? FSIPLATE_BOUNDARY_PRESSURE : FSIPLATE_BOUNDARY_TRACTION,
                 NULL, NULL);
    if (i >= 4)
      put_boundary(problem, "front", FSIPLATE_BOUNDARY_SLIP, NULL, NULL);
    assert_coupled_within_50(problem);
  }
}

static void coupled_with_a_plate_mesh_of_its_own(void **state) {
  (void)state;
  const int lids[] = {5, 11};
  for (int i = 0; i < 4; i += exhaustive() ? 1 : 3) {
    fsiplate_problem *problem = released(slanted(8), i < 2 ? 1e-6 : 10, plates[0]);
    must(fsiplate_problem_set_plate_mesh(problem, "top", lid_mesh(slanted(lids[i % 2]))));
    assert_coupled_within_50(problem);
  }
}

static void commutator_on_the_papers_cases(void **state) {
  (void)state;
  const plate_kind unit = {.density = 1, .rigidity = 1, .rotary_inertia = 1};
  for (int i = 0; i < (exhaustive() ? 4 : 2); i++) {
    const int n = i < 2 ? 4 : 8;
    const fsiplate_multiplier multiplier =
        i % 2 ? FSIPLATE_MULTIPLIER_P1 : FSIPLATE_MULTIPLIER_TRACE;
    step_within(12, slanted_problem(slanted(n), 1, multiplier), FSIPLATE_METHOD_SCHUR);
    /* The manufactured case's matrix, whose μδt/ρ is 1e-4. */
    fsiplate_problem *cube =
        released((box_shape){.cells = {n, n, n}, .size = {1, 1, 1}}, 1e-4, unit);
    must(fsiplate_problem_set_multiplier(cube, multiplier));
    step_within(12, cube, FSIPLATE_METHOD_SCHUR);
  }
}

static void earlier_steps_halve_the_iterations(void **state) {
  (void)state;
  for (int m = 0; m <= COUPLED; m++) {
    const simulation run =
        started(slanted_problem(slanted(6), 1, FSIPLATE_MULTIPLIER_TRACE), methods[m]);
    const int64_t first = next_iterations(run);
    take_steps(run, 59);
    assert_true(QUANTITY(run, ITERATIONS) / 60 < (double)first / 2);
    assert_small(budget_defect(run), 1e-8);
  }
}

/* Under a heavy plate the static pressure is large and the motion tiny. */
static void a_static_pressure_does_not_hide_the_motion(void **state) {
  (void)state;
  const simulation run = started(released(slanted(4), 1e-6, plates[4]), FSIPLATE_METHOD_COUPLED);
  take_steps(run, 10);
  assert_agrees_with_schur(run);
}

/* The shape has no mean, so the pressure's level is nothing but rounding times the stiffness. */
static void coupled_under_a_nearly_rigid_plate(void **state) {
  (void)state;
  fsiplate_problem *problem = slanted_problem(slanted(8), 1, FSIPLATE_MULTIPLIER_TRACE);
  must(fsiplate_problem_set_plate_constant(problem, "top", FSIPLATE_PLATE_RIGIDITY, 1e9));
  assert_agrees_with_schur(step_within(50, problem, FSIPLATE_METHOD_COUPLED));
}

/* Water in a gap of 10 µm, under a diaphragm 3 mm wide. */
static fsiplate_problem *thin_gap(void) {
  const box_shape gap = {.cells = {12, 12, 4}, .size = {3e-3, 3e-3, 1e-5}, .turned = true};
  fsiplate_problem *problem = fluid_in(box_mesh(gap), 998, 1e-3);
  put_plate(problem, "top", (plate_kind){.density = 0.05, .rigidity = 1e-4});
  put_boundary(problem, "left", FSIPLATE_BOUNDARY_PRESSURE, uniform, constants(10, 0, 0));
  put_boundary(problem, "right", FSIPLATE_BOUNDARY_PRESSURE, NULL, NULL);
  return problem;
}

/* With pointwise smoothers the coupled method takes 100, and so does the commutator. */
static void both_methods_on_cells_of_100_to_1(void **state) {
  (void)state;
  if (!exhaustive())
    skip();
  const simulation run = step_within(60, thin_gap(), FSIPLATE_METHOD_COUPLED);
  step_within(35, run.problem, FSIPLATE_METHOD_SCHUR);
  assert_agrees_with_schur(run);
}

/* Sealed, so that the pressure's level takes part. Lanczos needs a symmetric preconditioner. */
static void schur_where_viscosity_dominates(void **state) {
  (void)state;
  for (int p = 0; p < (exhaustive() ? FP_COUNT(plates) : 1); p++)
    step_within(30, released(slanted(6), 10, plates[p]), FSIPLATE_METHOD_SCHUR);
  double condition, effective;
  const simulation run = started(released(slanted(4), 10, plates[0]), FSIPLATE_METHOD_SCHUR);
  must(fsiplate_solver_measure_condition(run.solver, &condition, &effective));
  assert_true(condition > 1 && condition < 4);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(both_methods_on_cells_of_100_to_1),    CASE(schur_where_viscosity_dominates),
      CASE(coupled_for_any_fluid_and_plate),      CASE(coupled_on_a_finer_mesh),
      CASE(coupled_under_a_nearly_rigid_plate),   CASE(coupled_with_open_and_slip_boundaries),
      CASE(coupled_with_a_plate_mesh_of_its_own), CASE(commutator_on_the_papers_cases),
      CASE(earlier_steps_halve_the_iterations),   CASE(a_static_pressure_does_not_hide_the_motion),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
