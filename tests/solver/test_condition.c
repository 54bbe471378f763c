/* Condition numbers of the Schur operator, against dense eigenvalues. */
#include "support/check.h"

#include <lapacke.h>
#include <stdlib.h>

typedef struct {
  fsiplate_context *context;
  fsiplate_solver *solver;
} setup;

/* The matrices of the paper's spatial test: a unit cube under a hinged lid, all constants 1. */
static setup create_cube(int64_t cells, bool with_plate) {
  setup cube;
  fsiplate_mesh *mesh;
  fsiplate_problem *problem;
  assert_ok(NULL, fsiplate_context_create(&cube.context));
  assert_ok(cube.context,
            fsiplate_mesh_create_box(cube.context, (int64_t[]){cells, cells, cells},
                                     (double[]){1, 1, 1}, (double[]){0, 0, -1}, 0, &mesh));
  assert_ok(cube.context, fsiplate_problem_create(mesh, 1, 1, &problem));
  assert_ok(cube.context, fsiplate_problem_set_multiplier(problem, FSIPLATE_MULTIPLIER_P1));
  if (with_plate)
    assert_ok(cube.context, fsiplate_problem_add_plate(problem, "top"));
  for (int k = 0; k <= FSIPLATE_PLATE_ROTARY_INERTIA && with_plate; k++)
    assert_ok(cube.context,
              fsiplate_problem_set_plate_constant(problem, "top", (fsiplate_plate_constant)k, 1));
  assert_ok(cube.context, fsiplate_solver_create(problem, &cube.solver));
  assert_ok(cube.context, fsiplate_solver_set_method(cube.solver, FSIPLATE_METHOD_SCHUR));
  fsiplate_problem_destroy(problem);
  fsiplate_mesh_destroy(mesh);
  return cube;
}

static void destroy_cube(setup cube) {
  fsiplate_solver_destroy(cube.solver);
  fsiplate_context_destroy(cube.context);
}

static void prepare(setup cube, int preconditioner) {
  assert_ok(cube.context, fsiplate_solver_set_preconditioner(
                              cube.solver, (fsiplate_preconditioner)preconditioner));
  assert_ok(cube.context, fsiplate_solver_prepare(cube.solver, 1e-4));
}

enum { SIZE = 200 }; /* of S with four cells along an edge */

static double *make_dense(setup cube, fsiplate_solver_part part) {
  fsiplate_operator *op;
  double *matrix = calloc((size_t)SIZE * SIZE, sizeof *matrix);
  assert_non_null(matrix);
  assert_ok(cube.context, fsiplate_solver_get_operator(cube.solver, part, &op));
  for (int j = 0; j < SIZE; j++) {
    double unit[SIZE] = {0};
    unit[j] = 1;
    assert_ok(cube.context, fsiplate_operator_apply(op, SIZE, unit, SIZE, matrix + j * SIZE));
  }
  fsiplate_operator_destroy(op);
  return matrix;
}

static void agrees_with_a_dense_solve(void **state) {
  (void)state;
  const setup cube = create_cube(4, true);
  for (int preconditioner = 0; preconditioner <= FSIPLATE_PRECONDITIONER_NONE; preconditioner++) {
    double values[SIZE], condition, effective;
    prepare(cube, preconditioner);
    double *schur = make_dense(cube, FSIPLATE_SOLVER_OPERATOR);
    double *inverse = make_dense(cube, FSIPLATE_SOLVER_PRECONDITIONER);
    assert_int_equal(
        LAPACKE_dsygv(LAPACK_COL_MAJOR, 3, 'N', 'U', SIZE, schur, SIZE, inverse, SIZE, values), 0);
    free(schur);
    free(inverse);
    assert_ok(cube.context, fsiplate_solver_measure_condition(cube.solver, &condition, &effective));
    assert_close(condition, values[SIZE - 1] / values[0], 1e-6);
    assert_close(effective, values[SIZE - 1] / values[1], 1e-6);
  }
  destroy_cube(cube);
}

/* The figures are dense eigenvalues of an independent model of the same discretization. */
static void agrees_with_an_independent_model(void **state) {
  (void)state;
  const int preconditioners[] = {FSIPLATE_PRECONDITIONER_NONE, FSIPLATE_PRECONDITIONER_GRAM,
                                 FSIPLATE_PRECONDITIONER_BLOCK_JACOBI};
  const double expected[][3][2] = {
      {{5566.322, 1445.344}, {786.3557, 14.89133}, {1526.900, 22.39281}},
      {{14269.81, 1830.915}, {1453.604, 24.43633}, {3187.562, 37.24138}},
  };
  for (int level = 0; level < 2; level++) {
    const setup cube = create_cube(2 << level, true);
    for (int k = 0; k < 3; k++) {
      double condition, effective;
      prepare(cube, preconditioners[k]);
      assert_ok(cube.context,
                fsiplate_solver_measure_condition(cube.solver, &condition, &effective));
      assert_close(condition, expected[level][k][0], 1e-5);
      assert_close(effective, expected[level][k][1], 1e-5);
    }
    destroy_cube(cube);
  }
}

static int cancel_at_five(void *user, int64_t iteration, double residual) {
  assert_int_equal(iteration, (*(int64_t *)user)++);
  assert_true(residual >= 0);
  return iteration == 5;
}

static void obeys_the_limit_and_the_monitor_of_gmres(void **state) {
  (void)state;
  const setup cube = create_cube(2, true);
  fsiplate_gmres *gmres;
  double condition = 0, effective = 0;
  int64_t calls = 0;
  prepare(cube, FSIPLATE_PRECONDITIONER_NONE);
  assert_ok(cube.context, fsiplate_solver_get_gmres(cube.solver, &gmres));
  assert_ok(cube.context, fsiplate_gmres_set_max_iterations(gmres, 9));
  assert_fails(cube.context, fsiplate_solver_measure_condition(cube.solver, &condition, &effective),
               FSIPLATE_ERROR_CONVERGENCE, "in 9 iterations");
  assert_ok(cube.context, fsiplate_gmres_set_monitor(gmres, cancel_at_five, &calls));
  assert_fails(cube.context, fsiplate_solver_measure_condition(cube.solver, &condition, &effective),
               FSIPLATE_ERROR_CANCELLED, "iteration 5");
  assert_true(condition == 0 && effective == 0);
  fsiplate_gmres_destroy(gmres);
  destroy_cube(cube);
}

static void says_when_there_is_no_condition_number(void **state) {
  (void)state;
  const setup cube = create_cube(3, false);
  double condition, effective;
  assert_fails(cube.context, fsiplate_solver_measure_condition(cube.solver, &condition, &effective),
               FSIPLATE_ERROR_INPUT, "prepare");
  prepare(cube, FSIPLATE_PRECONDITIONER_COMMUTATOR);
  assert_fails(cube.context, fsiplate_solver_measure_condition(cube.solver, &condition, &effective),
               FSIPLATE_ERROR_SINGULAR, "sealed fluid with no plate");
  assert_ok(cube.context, fsiplate_solver_set_method(cube.solver, FSIPLATE_METHOD_COUPLED));
  prepare(cube, FSIPLATE_PRECONDITIONER_COMMUTATOR);
  assert_fails(cube.context, fsiplate_solver_measure_condition(cube.solver, &condition, &effective),
               FSIPLATE_ERROR_INPUT, "choose the Schur method");
  destroy_cube(cube);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(agrees_with_a_dense_solve),
      cmocka_unit_test(agrees_with_an_independent_model),
      cmocka_unit_test(obeys_the_limit_and_the_monitor_of_gmres),
      cmocka_unit_test(says_when_there_is_no_condition_number),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
