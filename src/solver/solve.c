/* Solving with a prepared solver: reduce, iterate, recover. */
#include "linalg/vector.h"
#include "solver/solver.h"

fsiplate_status fp_solver_solve(fsiplate_solver *solver, const double *right_side,
                                double *solution) {
  FP_OCCUPY(solver);
  fp_method *method = solver->method;
  FP_TRY(method->reduce(method, right_side, method->side));
  FP_TRY(fp_apply(solver->inverse, method->side, method->solution));
  return method->recover(method, right_side, method->solution, solution);
}

static fsiplate_status check_finite(const fsiplate_solver *solver, int64_t length,
                                    const double *array, const char *name) {
  const int64_t bad = fp_find_not_finite(length, array);
  FP_REQUIRE(solver, bad < 0, "entry %lld of the %s is not finite", (long long)bad, name);
  return FSIPLATE_OK;
}

/* The public calls work on a copy, so that a failure leaves the host's array alone. */

fsiplate_status fsiplate_solver_reduce(fsiplate_solver *solver, int64_t length,
                                       const double *right_side, int64_t reduced_length,
                                       double *reduced_side) {
  FP_REQUIRE_PREPARED(solver);
  FP_REQUIRE_ARRAY(solver, right_side, length, solver->problem->model->offsets.size);
  FP_REQUIRE_ARRAY(solver, reduced_side, reduced_length, solver->method->reduced->rows);
  FP_TRY(check_finite(solver, length, right_side, "right side"));
  FP_ACTIVITY(solver, STEPPING);
  FP_SCOPE(scope, solver);
  double *result;
  FP_ARRAY(scope, result, reduced_length);
  FP_OCCUPY(solver);
  FP_TRY(solver->method->reduce(solver->method, right_side, result));
  fp_copy(solver, reduced_length, result, reduced_side);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_solver_recover(fsiplate_solver *solver, int64_t length,
                                        const double *right_side, int64_t reduced_length,
                                        const double *reduced_solution, double *solution) {
  FP_REQUIRE_PREPARED(solver);
  FP_REQUIRE_ARRAY(solver, right_side, length, solver->problem->model->offsets.size);
  FP_REQUIRE_ARRAY(solver, reduced_solution, reduced_length, solver->method->reduced->rows);
  FP_REQUIRE_POINTER(solver, solution);
  FP_TRY(check_finite(solver, length, right_side, "right side"));
  FP_TRY(check_finite(solver, reduced_length, reduced_solution, "reduced solution"));
  FP_ACTIVITY(solver, STEPPING);
  FP_SCOPE(scope, solver);
  double *result;
  FP_ARRAY(scope, result, length);
  FP_OCCUPY(solver);
  FP_TRY(solver->method->recover(solver->method, right_side, reduced_solution, result));
  fp_copy(solver, length, result, solution);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_solver_solve(fsiplate_solver *solver, int64_t length,
                                      const double *right_side, double *solution) {
  FP_REQUIRE_PREPARED(solver);

  FP_REQUIRE_ARRAY(solver, right_side, length, solver->problem->model->offsets.size);
  FP_REQUIRE_POINTER(solver, solution);
  FP_TRY(check_finite(solver, length, right_side, "right side"));
  FP_ACTIVITY(solver, STEPPING);
  FP_SCOPE(scope, solver);
  double *result;
  FP_ARRAY(scope, result, length);
  FP_TRY(fp_solver_solve(solver, right_side, result));
  fp_copy(solver, length, result, solution);
  return FSIPLATE_OK;
}
