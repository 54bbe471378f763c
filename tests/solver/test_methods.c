/* Every way to solve a step's system gives the solution of one monolithic LU factorization. */
#include "linalg/factor/factor.h"
#include "model/model.h"
#include "support/cases.h"

#include <string.h>

static const double step = 0.01;

static fsiplate_problem *small_problem(fsiplate_multiplier multiplier) {
  return slanted_problem((box_shape){.cells = {3, 3, 2}, .jitter = 0.2}, 0.5, multiplier);
}

static fp_block block_of(fsiplate_problem *problem, fsiplate_part part, double factor, fp_index row,
                         fp_index column) {
  const fp_sparse *matrix = part_of(problem, part, step)->matrix;
  return (fp_block){matrix, factor, row, column};
}

static fp_block mirrored(fp_block block) {
  fp_sparse *transpose;
  must(fp_sparse_transpose(case_owner, block.matrix, &transpose));
  return (fp_block){transpose, block.factor, block.column, block.row};
}

static double *solve_monolithic(fsiplate_problem *problem, const double *right_side) {
  const fp_offsets at = problem->model->offsets;
  const fp_block p = block_of(problem, FSIPLATE_PART_DIVERGENCE, -1, at.pressure, 0);
  const fp_block t = block_of(problem, FSIPLATE_PART_TRACE, -1, at.traction, 0);
  const fp_block v = block_of(problem, FSIPLATE_PART_PLATE_TRACE, 1, at.traction, at.plates);
  const fp_block blocks[] = {block_of(problem, FSIPLATE_PART_FLUID_STEP, 1, 0, 0),
                             block_of(problem, FSIPLATE_PART_PLATE_STEP, 1, at.plates, at.plates),
                             p,
                             mirrored(p),
                             t,
                             mirrored(t),
                             v,
                             mirrored(v)};
  fp_sparse *matrix;
  fsiplate_operator *inverse;
  must(fp_sparse_sum(case_owner, at.size, at.size, FP_COUNT(blocks), blocks, &matrix));
  must(fp_lu(case_owner, matrix, &inverse));
  return product_of(inverse, right_side);
}

/* Unless it is `full`, its z and g parts are zero, as a stepper's are. */
static double *random_side(simulation run, bool full) {
  const fp_offsets at = run.problem->model->offsets;
  uint64_t seed = 3;
  double *side = random_reals(&seed, at.size);
  for (fp_index i = at.extras; i < at.size && !full; i++)
    side[i] *= i >= at.pressure && i < at.traction;
  return side;
}

static void assert_solves(simulation run, const double *side, const double *solution) {
  const fp_offsets at = run.problem->model->offsets;
  const fp_index starts[] = {0, at.plates, at.extras, at.pressure, at.traction, at.size};
  const double *expected = solve_monolithic(run.problem, side);
  for (int i = 0; i + 1 < FP_COUNT(starts); i++)
    assert_small(
        relative_gap(starts[i + 1] - starts[i], solution + starts[i], expected + starts[i]), 1e-7);
}

static void check_solver(simulation run, bool full) {
  int64_t size;
  must(fsiplate_solver_get_size(run.solver, &size));
  double *side = random_side(run, full), *solution = reals(size);
  must(fsiplate_solver_prepare(run.solver, step));
  must(fsiplate_solver_solve(run.solver, size, side, solution));
  assert_solves(run, side, solution);
}

static void test_each_method_equals_a_monolithic_solve(void **state) {
  (void)state;
  for (int variant = 0; variant < 4; variant++) {
    fsiplate_problem *problem = small_problem(variant % 2);
    const box_shape lid = {.cells = {2, 3}, .size = {1, 1, 1 - FP_PI / 6}, .tilt = FP_PI / 6};
    if (variant >= 2) {
      must(fsiplate_problem_set_plate_mesh(problem, "top", lid_mesh(lid)));
      must(fsiplate_problem_set_plate_edge(problem, "top", FSIPLATE_EDGE_CLAMPED));
    }
    for (int method = 0; method <= FSIPLATE_METHOD_DIRECT; method++)
      check_solver(solver_for(problem, method), method % 2 == 1);
  }
}

static fsiplate_method method_of(simulation run) {
  fsiplate_method method;
  must(fsiplate_solver_get_method(run.solver, &method));
  return method;
}

static void test_each_preconditioner_equals_a_monolithic_solve(void **state) {
  (void)state;
  for (int multiplier = 0; multiplier <= FSIPLATE_MULTIPLIER_P1; multiplier++)
    for (int kind = FSIPLATE_PRECONDITIONER_GRAM; kind <= FSIPLATE_PRECONDITIONER_NONE; kind++) {
      const simulation run = solver_for(small_problem(multiplier), FSIPLATE_METHOD_AUTO);
      must(fsiplate_solver_set_preconditioner(run.solver, kind));
      check_solver(run, true);
      assert_int_equal(method_of(run), FSIPLATE_METHOD_SCHUR);
    }
}

static void test_a_host_can_take_each_step_of_a_solve(void **state) {
  (void)state;
  for (int m = 0; m < METHODS; m++) {
    const simulation run = solver_for(small_problem(FSIPLATE_MULTIPLIER_TRACE), methods[m]);
    const int64_t size = run.problem->model->offsets.size;
    fsiplate_operator *reduced, *inverse;
    assert_refuses(fsiplate_solver_get_operator(run.solver, 0, &reduced), "prepare");
    must(fsiplate_gmres_set_tolerance(run.gmres, 1e-10)); /* no refinement follows */
    must(fsiplate_solver_prepare(run.solver, step));
    must(fsiplate_solver_get_operator(run.solver, FSIPLATE_SOLVER_OPERATOR, &reduced));
    must(fsiplate_solver_get_operator(run.solver, FSIPLATE_SOLVER_INVERSE, &inverse));
    double *side = random_side(run, false), *b = reals(reduced->rows), *solution = reals(size);
    must(fsiplate_solver_reduce(run.solver, size, side, reduced->rows, b));
    const double *y = product_of(own(inverse), b);
    assert_small(relative_gap(reduced->rows, product_of(own(reduced), y), b), 1e-7);
    must(fsiplate_solver_recover(run.solver, size, side, reduced->rows, y, solution));
    assert_solves(run, side, solution);
  }
}

static void test_coupled_method_refuses_what_it_cannot_solve(void **state) {
  (void)state;
  const simulation run = solver_for(small_problem(FSIPLATE_MULTIPLIER_TRACE), methods[COUPLED]);
  const int64_t size = run.problem->model->offsets.size;
  must(fsiplate_solver_prepare(run.solver, step));
  assert_refuses(fsiplate_solver_solve(run.solver, size, random_side(run, true), reals(size)),
                 "Schur method");
}

typedef struct {
  fsiplate_problem *problem;
  fsiplate_part part;
  int calls;
} host_solver;

static int factorize_part(void *user, double tau, fsiplate_operator **inverse) {
  host_solver *host = user;
  host->calls++;
  return (int)fsiplate_operator_factorize(part_of(host->problem, host->part, tau),
                                          FSIPLATE_FACTORIZATION_LU, inverse);
}

static void test_host_solvers_replace_ours(void **state) {
  (void)state;
  const simulation run = solver_for(small_problem(FSIPLATE_MULTIPLIER_TRACE), FSIPLATE_METHOD_AUTO);
  host_solver fluid = {run.problem, FSIPLATE_PART_FLUID_STEP, 0};
  host_solver plate = {run.problem, FSIPLATE_PART_PLATE_STEP, 0};
  must(fsiplate_solver_set_factory(run.solver, FSIPLATE_BLOCK_FLUID, factorize_part, &fluid));
  must(fsiplate_solver_set_factory(run.solver, FSIPLATE_BLOCK_PLATE, factorize_part, &plate));
  must(fsiplate_solver_prepare(run.solver, 2 * step));
  check_solver(run, true);
  check_solver(run, false);
  assert_int_equal(method_of(run), FSIPLATE_METHOD_SCHUR);
  assert_int_equal(fluid.calls, 2);
  assert_int_equal(plate.calls, 2);

  plate.part = FSIPLATE_PART_PLATE_MASS;
  assert_refuses(fsiplate_solver_prepare(run.solver, 3 * step), "plate block is 25 by 25");
  plate.part = FSIPLATE_PART_FLUID_STEP_KERNEL;
  assert_fails(case_context, fsiplate_solver_prepare(run.solver, step), FSIPLATE_ERROR_CALLBACK,
               "plate block");
  must(fsiplate_solver_set_factory(run.solver, FSIPLATE_BLOCK_PLATE, NULL, NULL));
  check_solver(run, true);
  must(fsiplate_solver_set_method(run.solver, FSIPLATE_METHOD_COUPLED));
  assert_refuses(fsiplate_solver_prepare(run.solver, step), "Schur method");
}

static int create_flexible_gmres(void *user, double tau, fsiplate_operator **inverse) {
  fsiplate_operator *reduced, *preconditioner;
  fsiplate_gmres *gmres;
  assert_close(tau, step, 0);
  must(fsiplate_solver_get_operator(user, FSIPLATE_SOLVER_OPERATOR, &reduced));
  must(fsiplate_solver_get_operator(user, FSIPLATE_SOLVER_PRECONDITIONER, &preconditioner));
  must(fsiplate_gmres_create(case_context, &gmres));
  must(fsiplate_gmres_set_operators(own(gmres), own(reduced), own(preconditioner),
                                    FSIPLATE_SIDE_FLEXIBLE));
  must(fsiplate_gmres_set_tolerance(gmres, 1e-11));
  return (int)fsiplate_gmres_get_inverse(gmres, inverse);
}

static void test_a_host_iteration_replaces_gmres(void **state) {
  (void)state;
  for (int m = 0; m < METHODS; m++) {
    const simulation run = solver_for(small_problem(FSIPLATE_MULTIPLIER_TRACE), methods[m]);
    must(fsiplate_solver_set_factory(run.solver, FSIPLATE_BLOCK_REDUCED, create_flexible_gmres,
                                     run.solver));
    check_solver(run, false);
    fsiplate_stop stop;
    must(fsiplate_gmres_get_result(run.gmres, &stop, NULL, NULL));
    assert_int_equal(stop, FSIPLATE_STOP_NONE);
  }
}

enum { READINGS = 4 };

static void read_run(bool turned, int multiplier, int method, double readings[READINGS][3]) {
  static const fsiplate_field fields[READINGS] = {FSIPLATE_FIELD_VELOCITY, FSIPLATE_FIELD_PRESSURE,
                                                  FSIPLATE_FIELD_DISPLACEMENT,
                                                  FSIPLATE_FIELD_TRACTION};
  const box_shape shape = {.cells = {3, 4, 2}, .jitter = 0.2, .turned = turned};
  fsiplate_problem *problem = slanted_problem(shape, 1, multiplier);
  put_boundary(problem, "front bottom", FSIPLATE_BOUNDARY_SLIP, NULL, NULL);
  put_boundary(problem, "left", FSIPLATE_BOUNDARY_PRESSURE, NULL, NULL);
  const simulation run = simulate(problem, methods[method], FSIPLATE_SCHEME_EULER, step, 5);
  const double top = 1 - FP_PI / 6 + 0.3 * tan(FP_PI / 6);
  for (int f = 0; f < READINGS; f++)
    memcpy(readings[f], probe(run, fields[f], 0.3, 0.2, f < 2 ? top / 2 : top), sizeof *readings);
  if (multiplier == FSIPLATE_MULTIPLIER_TRACE)
    assert_small(QUANTITY(run, MISMATCH), 1e-9);
}

static void test_turning_and_renumbering_changes_nothing(void **state) {
  (void)state;
  for (int multiplier = 0; multiplier <= FSIPLATE_MULTIPLIER_P1; multiplier++)
    for (int m = 0; m < METHODS; m++) {
      double straight[READINGS][3], turned[READINGS][3];
      read_run(false, multiplier, m, straight);
      read_run(true, multiplier, m, turned);
      for (int f = 0; f < READINGS; f++)
        assert_small(relative_gap(3, turned[f], straight[f]), 1e-7);
    }
}

/* The steps go from inertial to viscous flow and back, so every kept level is used again. */
static void test_a_solver_that_had_other_steps_equals_a_new_one(void **state) {
  (void)state;
  static const double steps[] = {1e-4, 1e3, 2e-4, 10, 1e-3};
  fsiplate_problem *problem = small_problem(FSIPLATE_MULTIPLIER_TRACE);
  for (int m = 0; m <= COUPLED; m++) {
    const simulation used = solver_for(problem, methods[m]);
    const fp_offsets at = problem->model->offsets;
    uint64_t seed = 7;
    double *side = reals(at.size), *solutions[] = {reals(at.size), reals(at.size)};
    memcpy(side, random_reals(&seed, at.extras), at.extras * sizeof *side);
    for (int i = 0; i < FP_COUNT(steps); i++) {
      const simulation runs[] = {used, solver_for(problem, methods[m])};
      int64_t iterations[2];
      for (int r = 0; r < 2; r++) {
        must(fsiplate_solver_prepare(runs[r].solver, steps[i]));
        must(fsiplate_solver_solve(runs[r].solver, at.size, side, solutions[r]));
        must(fsiplate_gmres_get_result(runs[r].gmres, NULL, &iterations[r], NULL));
      }
      assert_int_equal(iterations[0], iterations[1]);
      assert_memory_equal(solutions[0], solutions[1], at.size * sizeof *side);
    }
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(test_each_method_equals_a_monolithic_solve),
      CASE(test_each_preconditioner_equals_a_monolithic_solve),
      CASE(test_a_host_can_take_each_step_of_a_solve),
      CASE(test_coupled_method_refuses_what_it_cannot_solve),
      CASE(test_host_solvers_replace_ours),
      CASE(test_a_host_iteration_replaces_gmres),
      CASE(test_a_solver_that_had_other_steps_equals_a_new_one),
      CASE(test_turning_and_renumbering_changes_nothing),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
