/* The condition number of the preconditioned Schur operator. */
#include "linalg/krylov/eigen.h"
#include "solver/solver.h"

static fsiplate_status check_measurable(const fsiplate_solver *solver) {
  const fp_cavities *cavities = solver->problem->model->cavities;
  FP_REQUIRE(solver, fp_is_schur(solver->method->kind),
             "condition numbers are those of the Schur operator, but the solver is prepared for "
             "the coupled method; choose the Schur method");
  for (fp_index i = 0; i < cavities->count; i++)
    if (cavities->floating[i])
      return FP_FAIL(solver, FSIPLATE_ERROR_SINGULAR,
                     "the Schur operator is singular, and has no condition number: nothing sets "
                     "the pressure level of a sealed fluid with no plate; add a plate or an open "
                     "boundary");
  FP_REQUIRE(solver, solver->system->reduced->rows >= 2,
             "the Schur operator has fewer than two eigenvalues; use a finer mesh");
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_solver_measure_condition(fsiplate_solver *solver, double *condition,
                                                  double *effective) {
  FP_REQUIRE_PREPARED(solver);
  FP_REQUIRE_POINTER(solver, condition);
  FP_REQUIRE_POINTER(solver, effective);
  FP_TRY(check_measurable(solver));
  FP_SCOPE(scope, solver);
  const fp_system *system = solver->system;
  const fsiplate_gmres *gmres = solver->gmres;
  FP_TRY(fp_keep(scope, system)); /* the monitor may prepare the solver anew */
  fp_eigenproblem problem = {.a = system->reduced,
                             .b = system->preconditioner,
                             .rank = system->reduced->rows,
                             .tolerance = gmres->tolerance,
                             .max_iterations = gmres->max_iterations,
                             .monitor = gmres->monitor,
                             .monitor_user = gmres->monitor_user};
  if (!problem.b)
    FP_TRY(fp_operator_identity(scope, problem.rank, &problem.b));
  double largest, smallest[2];
  FP_TRY(fp_eigen_solve(&problem, FP_LARGEST, 1, &largest, NULL));
  FP_TRY(fp_eigen_solve(&problem, FP_SMALLEST, FP_COUNT(smallest), smallest, NULL));
  if (!(smallest[0] > FP_EIGEN_ROUNDING * largest))
    return FP_FAIL(scope, FSIPLATE_ERROR_SINGULAR,
                   "the Schur operator is singular to working precision: its eigenvalues run from "
                   "%.3g to %.3g",
                   smallest[0], largest);
  *condition = largest / smallest[0];
  *effective = largest / smallest[1];
  return FSIPLATE_OK;
}
