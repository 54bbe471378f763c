/* The host's calls to solve with a prepared solver, at once or step by step. */
#include "linalg/vector.h"
#include "solver/solver.h"

/* With the rows of z and g zero, every iterate of the coupled method satisfies them, so its norm
 * need not weigh the plates' extra unknowns. */
fsiplate_status fp_method_collect(const fp_method *method, const double *right_side, double *b) {
  const fp_model *model = method->problem->model;
  bool is_load = fp_plates_is_load(model->plates, right_side + model->offsets.plates);
  for (fp_index i = model->offsets.traction; i < model->offsets.others; i++)
    is_load &= right_side[i] == 0;
  FP_REQUIRE(method, is_load || fp_is_schur(method->kind),
             "the coupled method needs a right side whose z and g parts are zero; solve for the "
             "plate's velocity, or use the Schur method");
  fp_sparse_apply(method->collect, right_side, b);
  return FSIPLATE_OK;
}

static fsiplate_status reduce(fp_system *system, const double *right_side, double *reduced_side) {
  FP_TRY(
      fp_method_collect(system->method, right_side, system->eliminate ? system->b : reduced_side));
  return system->eliminate ? system->eliminate(system, system->b, false, reduced_side)
                           : FSIPLATE_OK;
}

static fsiplate_status recover(fp_system *system, const double *right_side,
                               const double *reduced_solution, double *solution) {
  const fp_method *method = system->method;
  if (system->substitute) {
    fp_sparse_apply(method->collect, right_side, system->b);
    FP_TRY(system->substitute(system, system->b, reduced_solution, system->x));
  }
  fp_sparse_apply(method->spread, system->substitute ? system->x : reduced_solution, solution);
  return method->complete ? method->complete(system, right_side, solution) : FSIPLATE_OK;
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
  FP_REQUIRE_POINTER(solver, right_side);
  FP_REQUIRE_ARRAY(solver, reduced_side, reduced_length, solver->system->reduced->rows);
  FP_TRY(check_finite(solver, length, right_side, "right side"));
  FP_ACTIVITY(solver, STEPPING);
  FP_SCOPE(scope, solver);
  double *result;
  FP_ARRAY(scope, result, reduced_length);
  FP_OCCUPY(solver);
  FP_TRY(reduce(solver->system, right_side, result));
  fp_copy(solver, reduced_length, result, reduced_side);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_solver_recover(fsiplate_solver *solver, int64_t length,
                                        const double *right_side, int64_t reduced_length,
                                        const double *reduced_solution, double *solution) {
  FP_REQUIRE_PREPARED(solver);
  FP_REQUIRE_ARRAY(solver, right_side, length, solver->problem->model->offsets.size);
  FP_REQUIRE_ARRAY(solver, reduced_solution, reduced_length, solver->system->reduced->rows);
  FP_REQUIRE_POINTER(solver, solution);
  FP_TRY(check_finite(solver, length, right_side, "right side"));
  FP_TRY(check_finite(solver, reduced_length, reduced_solution, "reduced solution"));
  FP_ACTIVITY(solver, STEPPING);
  FP_SCOPE(scope, solver);
  double *result;
  FP_ARRAY(scope, result, length);
  FP_OCCUPY(solver);
  FP_TRY(recover(solver->system, right_side, reduced_solution, result));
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
  FP_TRY(fp_solver_solve(solver, right_side, (fp_request){.recycles = true}, result));
  fp_copy(solver, length, result, solution);
  fp_norms_warn(solver->norms, solver->gmres->tolerance, NULL, solver->warned);
  return FSIPLATE_OK;
}
