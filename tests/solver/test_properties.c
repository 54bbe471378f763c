/* What must hold for any mesh and parameters, on problems that are drawn from a seed. */
#include "model/problem.h"
#include "support/cases.h"

static uint64_t seed_count(void) {
  return exhaustive() ? 30 : 6;
}

static double random_scale(uint64_t *seed, double low, double high) {
  return exp(random_real(seed, log(low), log(high)));
}

FIELD(ripple) {
  value[0] = 1e-3 * sin(5 * at.x + 1) * cos(3 * at.y - at.z);
}

FIELD(eddies) {
  value[0] = sin(4 * at.y + at.z);
  value[1] = cos(3 * at.x * at.z);
  value[2] = at.x - at.y;
}

static void draw_plate(uint64_t *seed, fsiplate_problem *problem, const char *patch) {
  plate_kind kind;
  kind.density = random_scale(seed, 1e-4, 1e3);
  kind.rigidity = random_scale(seed, 1e-4, 1e2);
  kind.rotary_inertia = kind.density * random_real(seed, 0, 1e-2);
  kind.tension = fmax(random_real(seed, -10, 10), 0);
  kind.edge = (fsiplate_edge)random_below(seed, 2);
  put_plate(problem, patch, kind);
  must(fsiplate_problem_set_initial(problem, patch, FSIPLATE_FIELD_CURVATURE, ripple, NULL));
}

/* Each side is a wall, a plate or a boundary without data, so nothing forces the motion. */
static fsiplate_problem *draw_problem(uint64_t *seed) {
  static const char *const sides[] = {"top", "bottom", "left", "right", "front", "back"};
  box_shape shape = {.jitter = 0.2, .seed = *seed};
  for (int c = 0; c < 3; c++) {
    shape.cells[c] = 2 + (int)random_below(seed, 3);
    shape.size[c] = random_scale(seed, 0.4, 2.5);
  }
  shape.tilt = random_real(seed, 0, 0.5);
  shape.turned = random_below(seed, 2);
  shape.five = random_below(seed, 3) == 0;
  const double density = random_scale(seed, 0.1, 10), viscosity = random_scale(seed, 1e-4, 10);
  fsiplate_problem *problem = fluid_in(box_mesh(shape), density, viscosity);
  for (int i = 0; i < FP_COUNT(sides); i++) {
    const int64_t kind = random_below(seed, 8);
    if (kind <= FSIPLATE_BOUNDARY_PRESSURE && i > 0)
      put_boundary(problem, sides[i], (fsiplate_boundary)kind, NULL, NULL);
    else if (kind == 7 || i == 0)
      draw_plate(seed, problem, sides[i]);
  }
  if (!shape.five && random_below(seed, 3) == 0)
    must(fsiplate_problem_set_multiplier(problem, FSIPLATE_MULTIPLIER_P1));
  must(fsiplate_problem_set_initial(problem, NULL, FSIPLATE_FIELD_VELOCITY, eddies, NULL));
  return problem;
}

static void check_symmetric_and_positive(uint64_t *seed, fsiplate_operator *op) {
  int64_t size;
  must(fsiplate_operator_get_size(op, &size, NULL, NULL));
  const double *x = random_reals(seed, size), *y = random_reals(seed, size);
  const double *ax = product_of(op, x), *ay = product_of(op, y);
  const double xx = dot_product(size, x, ax), yy = dot_product(size, y, ay);
  assert_true(xx > 0 && yy > 0);
  assert_small(dot_product(size, x, ay) - dot_product(size, y, ax), 1e-10 * sqrt(xx * yy));
}

static void test_operators_are_symmetric_and_definite(void **state) {
  static const fsiplate_part parts[] = {FSIPLATE_PART_FLUID_MASS,     FSIPLATE_PART_FLUID_STEP,
                                        FSIPLATE_PART_PLATE_MASS,     FSIPLATE_PART_PLATE_STIFFNESS,
                                        FSIPLATE_PART_CURVATURE_MASS, FSIPLATE_PART_PRESSURE_MASS};
  (void)state;
  for (uint64_t first = 1; first <= seed_count(); first++) {
    uint64_t seed = first;
    const simulation run = solver_for(draw_problem(&seed), FSIPLATE_METHOD_SCHUR);
    const double step = random_scale(&seed, 1e-4, 1);
    fsiplate_operator *op;
    for (int i = 0; i < FP_COUNT(parts); i++) {
      fsiplate_operator *part = part_of(run.problem, parts[i], step);
      check_symmetric_and_positive(&seed, part);
      must(fsiplate_operator_factorize(part, FSIPLATE_FACTORIZATION_CHOLESKY, &op));
      own(op);
    }
    check_symmetric_and_positive(&seed, part_of(run.problem, FSIPLATE_PART_FLUID_STIFFNESS, 0));
    must(fsiplate_solver_prepare(run.solver, step));
    for (int part = FSIPLATE_SOLVER_OPERATOR; part <= FSIPLATE_SOLVER_PRECONDITIONER; part++) {
      must(fsiplate_solver_get_operator(run.solver, part, &op));
      check_symmetric_and_positive(&seed, own(op));
    }
  }
}

static simulation decay(fsiplate_problem *problem, int method, int scheme, double step) {
  const simulation run = simulate(problem, methods[method], scheme, step, 0);
  const double initial = QUANTITY(run, ENERGY);
  for (int i = 0; i < 3; i++) {
    const double bound = scheme == FSIPLATE_SCHEME_BDF2 ? initial : QUANTITY(run, ENERGY);
    take_steps(run, 1);
    assert_true(QUANTITY(run, ENERGY) <= bound + 1e-8 * initial);
  }
  assert_small(budget_defect(run), 1e-8);
  return run;
}

static void check_agreement(simulation run, simulation reference) {
  for (int field = 0; field <= FSIPLATE_FIELD_TRACTION; field++)
    if (field != FSIPLATE_FIELD_CURVATURE_RATE)
      assert_small(field_gap(run, reference, field), 1e-6);
}

static void test_energy_decays_and_the_methods_agree(void **state) {
  (void)state;
  for (uint64_t first = 1; first <= seed_count(); first++) {
    uint64_t seed = first;
    fsiplate_problem *problem = draw_problem(&seed);
    const double step = random_scale(&seed, 1e-4, 1);
    const simulation schur = decay(problem, SCHUR, (int)(first % SCHEMES), step);
    const simulation coupled = decay(problem, COUPLED, (int)(first % SCHEMES), step);
    check_agreement(coupled, schur);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(test_operators_are_symmetric_and_definite),
      CASE(test_energy_decays_and_the_methods_agree),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
