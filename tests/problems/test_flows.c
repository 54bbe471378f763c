/* The fluid's boundaries. Most of these flows lie in the discrete spaces and are linear in time,
 * so every scheme must give them to the solver's tolerance on any mesh. */
#include "support/cases.h"

#include <string.h>

static const double density = 1.3, viscosity = 0.4, exact = 1e-7;

static void assert_vector(const double *vector, double x, double y, double z) {
  assert_small(relative_gap(3, vector, constants(x, y, z)), exact);
}

static void start_from(fsiplate_problem *problem, fsiplate_field_fn velocity) {
  must(fsiplate_problem_set_initial(problem, NULL, FSIPLATE_FIELD_VELOCITY, velocity, NULL));
}

static void check_flow(fsiplate_problem *problem, fsiplate_field_fn velocity,
                       fsiplate_field_fn pressure, void *user) {
  for (int m = 0; m < METHODS; m++)
    for (int scheme = 0; scheme < SCHEMES; scheme++) {
      const simulation run = simulate(problem, methods[m], scheme, 0.1, 3);
      assert_small(error_of(run, FSIPLATE_FIELD_VELOCITY, velocity, NULL), exact);
      assert_small(error_of(run, FSIPLATE_FIELD_PRESSURE, pressure, user), exact);
      assert_small(budget_defect(run), 1e-8);
    }
}

static void test_square_duct(void **state) {
  (void)state;
  const double side = 0.5, length = 2, drop = 3;
  for (int m = 0; m < METHODS; m++) {
    const box_shape shape = {.cells = {4, 6, 6}, .size = {length, side, side}, .turned = m};
    fsiplate_problem *problem = fluid_in(box_mesh(shape), density, viscosity);
    put_boundary(problem, "left", FSIPLATE_BOUNDARY_PRESSURE, uniform, constants(drop, 0, 0));
    put_boundary(problem, "right", FSIPLATE_BOUNDARY_PRESSURE, NULL, NULL);
    const simulation run = simulate(problem, methods[m], FSIPLATE_SCHEME_EULER, 1e3, 2);
    const double rate = 0.03514425 * drop / length * pow(side, 4) / viscosity;
    assert_close(flux_through(run, "right"), rate, 3e-3);
    assert_close(flux_through(run, "left"), -flux_through(run, "right"), 1e-8);
    const double peak = 0.07367135 * drop / length * side * side / viscosity;
    for (int i = 0; i <= 4; i++) {
      const double *u = probe(run, FSIPLATE_FIELD_VELOCITY, i * length / 4, side / 2, side / 2);
      assert_small(relative_gap(3, u, constants(peak, 0, 0)), 3e-3);
    }
  }
}

/* The lower half of a plane channel of length 2. */
FIELD(half_channel) {
  value[0] = at.z * (2 - at.z);
}

FIELD(channel_pressure) {
  value[0] = 1 + 2 * viscosity * (2 - at.x);
}

static const char *join_symmetry_planes(const double centre[3], const char *side) {
  return centre[1] == 0 || centre[1] == 1 || centre[2] == 1 ? "symmetry" : side;
}

static void test_slip_walls_meet_each_other_and_pressure_boundaries(void **state) {
  (void)state;
  for (int turned = 0; turned < 2; turned++) {
    const box_shape shape = {.cells = {3, 3, 2},
                             .size = {2},
                             .jitter = 0.2,
                             .turned = turned,
                             .names = join_symmetry_planes};
    fsiplate_problem *problem = fluid_in(box_mesh(shape), density, viscosity);
    put_boundary(problem, "symmetry", FSIPLATE_BOUNDARY_SLIP, NULL, NULL);
    put_boundary(problem, "left right", FSIPLATE_BOUNDARY_PRESSURE, channel_pressure, NULL);
    start_from(problem, half_channel);
    check_flow(problem, half_channel, channel_pressure, NULL);

    const simulation run = simulate(problem, FSIPLATE_METHOD_AUTO, FSIPLATE_SCHEME_EULER, 0.5, 1);
    assert_close(flux_through(run, "right"), 2.0 / 3, exact);
    assert_small(flux_through(run, "symmetry"), 1e-14);
    assert_vector(force_on(run, "bottom"), 4 * viscosity, 0, -2 - 4 * viscosity);
    assert_vector(force_on(run, "right"), 1, 0, -viscosity);
    assert_close(QUANTITY(run, WORK), 0.5 * 4 * viscosity * 2 / 3, exact);
    assert_close(QUANTITY(run, VISCOUS_LOSS), QUANTITY(run, WORK), exact);
    assert_close(QUANTITY(run, ENERGY), density * 8 / 15, exact);
  }
}

FIELD(stagnation) {
  value[0] = at.x;
  value[1] = at.y;
  value[2] = -2 * at.z;
}

static double wedge_angle;

static void bend_to_wedge(double point[3]) {
  point[0] += point[1] * cos(wedge_angle);
  point[1] *= sin(wedge_angle);
}

/* A sector of an axisymmetric flow, between planes of symmetry that meet on its axis. */
static void test_slip_walls_meet_at_any_angle(void **state) {
  static const double degrees[] = {10, 30, 45, 90, 120};
  (void)state;
  for (int i = 0; i < FP_COUNT(degrees); i++) {
    wedge_angle = degrees[i] * FP_PI / 180;
    const box_shape shape = {.cells = {2, 2, 2}, .turned = true, .bends = bend_to_wedge};
    fsiplate_problem *problem = fluid_in(box_mesh(shape), density, viscosity);
    put_boundary(problem, "front left bottom", FSIPLATE_BOUNDARY_SLIP, NULL, NULL);
    put_boundary(problem, "back right top", FSIPLATE_BOUNDARY_VELOCITY, stagnation, NULL);
    start_from(problem, stagnation);
    check_flow(problem, stagnation, NULL, NULL);
  }
}

/* Gravity drives the fluid across the wedge, but none may cross a wall, even on the axis. */
static void test_slip_walls_of_a_wedge_are_tight(void **state) {
  static const double degrees[] = {5, 30, 90};
  (void)state;
  for (int i = 0; i < FP_COUNT(degrees); i++) {
    wedge_angle = degrees[i] * FP_PI / 180;
    const box_shape shape = {.cells = {2, 2, 2}, .turned = true, .bends = bend_to_wedge};
    fsiplate_problem *problem = fluid_in(box_mesh(shape), density, viscosity);
    put_boundary(problem, "front left bottom", FSIPLATE_BOUNDARY_SLIP, NULL, NULL);
    put_boundary(problem, "back right top", FSIPLATE_BOUNDARY_TRACTION, NULL, NULL);
    must(fsiplate_problem_set_force(problem, uniform, constants(1, 2, 3)));
    const simulation run = simulate(problem, FSIPLATE_METHOD_AUTO, FSIPLATE_SCHEME_EULER, 0.1, 1);
    const double *on_axis = probe(run, FSIPLATE_FIELD_VELOCITY, 0, 0, 0.5);
    assert_true(on_axis[2] > 0.01);
    assert_small(hypot(on_axis[0], on_axis[1]), 1e-12);
    assert_small(fp_length3(probe(run, FSIPLATE_FIELD_VELOCITY, 0, 0, 0)), 1e-12);
    assert_small(flux_through(run, "front"), 1e-13);
  }
}

FIELD(spin) {
  value[0] = -at.y;
  value[1] = at.x;
}

static void test_a_faceted_slip_wall_lets_the_fluid_spin(void **state) {
  (void)state;
  const box_shape shape = {.cells = {6, 6, 2}, .turned = true, .bends = bend_to_disc};
  fsiplate_problem *problem = fluid_in(box_mesh(shape), density, viscosity);
  put_boundary(problem, "front back left right bottom top", FSIPLATE_BOUNDARY_SLIP, NULL, NULL);
  start_from(problem, spin);
  for (int m = 0; m < METHODS; m++) {
    const simulation run = simulate(problem, methods[m], FSIPLATE_SCHEME_EULER, 0.1, 3);
    assert_small(error_of(run, FSIPLATE_FIELD_VELOCITY, spin, NULL), 2e-2);
    assert_small(flux_through(run, "bottom"), 1e-14);
    assert_small(flux_through(run, "front") + flux_through(run, "back") +
                     flux_through(run, "left") + flux_through(run, "right"),
                 1e-14);
  }
}

FIELD(swirl) {
  value[0] = (1 + at.t) * at.y * at.y;
  value[1] = (1 + at.t) * at.z * at.z;
  value[2] = (1 + at.t) * at.x * at.x;
}

/* Its mean over the unit cube is the user's constant. */
FIELD(swirl_pressure) {
  value[0] = (2 - at.t) * (at.x - 2 * at.y + 0.5) + at.user[0];
}

FIELD(swirl_force) {
  const double friction = 2 * viscosity * (1 + at.t);
  value[0] = density * at.y * at.y - friction + (2 - at.t);
  value[1] = density * at.z * at.z - friction - 2 * (2 - at.t);
  value[2] = density * at.x * at.x - friction;
}

FIELD(swirl_traction) {
  swirl_pressure_at(at, value);
  value[0] = -value[0];
  value[1] = 2 * viscosity * (1 + at.t) * at.y;
  value[2] = 2 * viscosity * (1 + at.t) * at.x;
}

static fsiplate_problem *swirl_problem(const char *driven) {
  const box_shape shape = {.cells = {2, 3, 2}, .jitter = 0.2, .turned = true};
  fsiplate_problem *problem = fluid_in(box_mesh(shape), density, viscosity);
  put_boundary(problem, driven, FSIPLATE_BOUNDARY_VELOCITY, swirl, NULL);
  must(fsiplate_problem_set_force(problem, swirl_force, NULL));
  start_from(problem, swirl);
  return problem;
}

static void test_traction_boundary(void **state) {
  (void)state;
  fsiplate_problem *problem = swirl_problem("front back left bottom top");
  put_boundary(problem, "right", FSIPLATE_BOUNDARY_TRACTION, swirl_traction, constants(3, 0, 0));
  check_flow(problem, swirl, swirl_pressure, constants(3, 0, 0));
}

static void test_sealed_pressure_has_mean_zero(void **state) {
  (void)state;
  check_flow(swirl_problem("front back left right bottom top"), swirl, swirl_pressure,
             constants(0, 0, 0));
}

/* S is singular here, which each of its solvers has to bear. */
static void test_every_schur_variant_solves_a_sealed_cavity(void **state) {
  (void)state;
  fsiplate_problem *problem = swirl_problem("front back left right bottom top");
  for (int kind = 0; kind <= FSIPLATE_PRECONDITIONER_NONE; kind++) {
    simulation run =
        solver_for(problem, kind == 0 ? FSIPLATE_METHOD_SCHUR_ITERATIVE : FSIPLATE_METHOD_SCHUR);
    must(fsiplate_solver_set_preconditioner(run.solver, kind));
    start_run(&run, FSIPLATE_SCHEME_BDF2, 0.1);
    take_steps(run, 3);
    assert_small(error_of(run, FSIPLATE_FIELD_PRESSURE, swirl_pressure, constants(0, 0, 0)), exact);
  }
}

FIELD(late_inflow) {
  value[0] = at.t > 0.15;
}

static void test_sealed_cavity_refuses_a_net_inflow(void **state) {
  (void)state;
  fsiplate_problem *problem = fluid_in(box_mesh((box_shape){.cells = {2, 2, 2}}), 1, 1);
  put_boundary(problem, "left", FSIPLATE_BOUNDARY_VELOCITY, late_inflow, NULL);
  for (int m = 0; m < METHODS; m++)
    for (int scheme = 0; scheme < SCHEMES; scheme++) {
      const simulation run = simulate(problem, methods[m], scheme, 0.1, 1);
      assert_refuses(fsiplate_stepper_advance(run.stepper), "net inflow");
      assert_close(QUANTITY(run, TIME), 0.1, 0);
    }
}

static void test_driven_lid_brings_no_inflow(void **state) {
  (void)state;
  const box_shape shape = {.cells = {3, 3, 3}, .jitter = 0.2, .turned = true};
  fsiplate_problem *problem = fluid_in(box_mesh(shape), density, viscosity);
  put_boundary(problem, "top", FSIPLATE_BOUNDARY_VELOCITY, uniform, constants(1, 0, 0));
  const simulation schur = simulate(problem, methods[0], FSIPLATE_SCHEME_BDF2, 0.1, 3);
  const simulation coupled = simulate(problem, methods[1], FSIPLATE_SCHEME_BDF2, 0.1, 3);
  assert_small(field_gap(coupled, schur, FSIPLATE_FIELD_PRESSURE), exact);
  assert_true(force_on(coupled, "top")[0] < 0);
  assert_small(fp_length3(probe(coupled, FSIPLATE_FIELD_VELOCITY, 0, 0.5, 1)), 1e-12);
}

FIELD(shear) {
  value[0] = 1 - at.z;
}

FIELD(hydrostatic) {
  value[0] = 5 - 2 * at.z;
}

/* The plate's load holds it against the pressure, so it stays flat while the fluid drags at it. */
static void test_traction_on_a_plate(void **state) {
  (void)state;
  for (int multiplier = 0; multiplier <= FSIPLATE_MULTIPLIER_P1; multiplier++) {
    const box_shape shape = {.cells = {4, 4, 2}, .jitter = 0.2, .turned = true};
    fsiplate_problem *problem = fluid_in(box_mesh(shape), density, viscosity);
    put_plate(problem, "top", (plate_kind){.density = 1, .rigidity = 0.1});
    put_boundary(problem, "bottom", FSIPLATE_BOUNDARY_VELOCITY, shear, NULL);
    put_boundary(problem, "front back", FSIPLATE_BOUNDARY_SLIP, NULL, NULL);
    put_boundary(problem, "left right", FSIPLATE_BOUNDARY_PRESSURE, hydrostatic, NULL);
    must(fsiplate_problem_set_force(problem, uniform, constants(0, 0, -2)));
    must(fsiplate_problem_set_plate_load(problem, "top", uniform, constants(-3, 0, 0)));
    must(fsiplate_problem_set_multiplier(problem, multiplier));
    start_from(problem, shear);
    for (int m = 0; m < METHODS; m++) {
      const simulation run = simulate(problem, methods[m], FSIPLATE_SCHEME_MIDPOINT, 0.1, 2);
      assert_small(error_of(run, FSIPLATE_FIELD_VELOCITY, shear, NULL), exact);
      assert_small(error_of(run, FSIPLATE_FIELD_TRACTION, uniform, constants(-viscosity, 0, -3)),
                   exact);
      assert_small(QUANTITY(run, MAX_W), 1e-9);
      assert_vector(force_on(run, "top"), viscosity, 0, 3);
    }
  }
}

static bool outside_dividers(const double centre[3]) {
  return (int)(8 * centre[0]) % 3 != 2;
}

static const char *name_cavities(const double centre[3], const char *side) {
  return strcmp(side, "top") == 0 && centre[0] > 0.3 ? "rigid" : side;
}

/* Three cavities under gravity: one with a plate, one rigid and sealed, and one open. */
static void test_each_cavity_has_its_own_pressure_level(void **state) {
  (void)state;
  const box_shape shape = {
      .cells = {8, 2, 2}, .size = {4}, .keeps = outside_dividers, .names = name_cavities};
  fsiplate_problem *problem = fluid_in(box_mesh(shape), density, viscosity);
  put_plate(problem, "top", (plate_kind){.density = 1, .rigidity = 1});
  put_boundary(problem, "right", FSIPLATE_BOUNDARY_PRESSURE, hydrostatic, NULL);
  must(fsiplate_problem_set_force(problem, uniform, constants(0, 0, -2)));
  must(fsiplate_problem_set_plate_load(problem, "top", uniform, constants(7, 0, 0)));
  for (int m = 0; m < METHODS; m++) {
    const simulation run = simulate(problem, methods[m], FSIPLATE_SCHEME_BDF2, 0.1, 3);
    assert_small(QUANTITY(run, NORM_U), 1e-8);
    assert_close(*probe(run, FSIPLATE_FIELD_PRESSURE, 0.5, 0.5, 0), -5, exact);
    assert_close(*probe(run, FSIPLATE_FIELD_PRESSURE, 2, 0.5, 0), 1, exact);
    assert_close(*probe(run, FSIPLATE_FIELD_PRESSURE, 3.5, 0.5, 0), 5, exact);
  }
}

/* What enters one sealed cavity cannot leave through another, nor go into another's plate. */
static void test_each_cavity_must_balance(void **state) {
  (void)state;
  const box_shape shape = {
      .cells = {8, 2, 2}, .size = {4}, .keeps = outside_dividers, .names = name_cavities};
  fsiplate_problem *problem = fluid_in(box_mesh(shape), density, viscosity);
  put_plate(problem, "top", (plate_kind){.density = 1, .rigidity = 1});
  put_boundary(problem, "left right", FSIPLATE_BOUNDARY_VELOCITY, uniform, constants(1, 0, 0));
  const simulation run = simulate(problem, FSIPLATE_METHOD_AUTO, FSIPLATE_SCHEME_EULER, 0.1, 0);
  assert_refuses(fsiplate_stepper_advance(run.stepper), "net inflow");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(test_square_duct),
      CASE(test_slip_walls_meet_each_other_and_pressure_boundaries),
      CASE(test_slip_walls_meet_at_any_angle),
      CASE(test_slip_walls_of_a_wedge_are_tight),
      CASE(test_a_faceted_slip_wall_lets_the_fluid_spin),
      CASE(test_traction_boundary),
      CASE(test_sealed_pressure_has_mean_zero),
      CASE(test_every_schur_variant_solves_a_sealed_cavity),
      CASE(test_sealed_cavity_refuses_a_net_inflow),
      CASE(test_driven_lid_brings_no_inflow),
      CASE(test_traction_on_a_plate),
      CASE(test_each_cavity_has_its_own_pressure_level),
      CASE(test_each_cavity_must_balance),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
