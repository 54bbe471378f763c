/* Iterative refinement. No single norm tells whether u, p and w are each accurate: under a load
 * that a stiff plate balances, they differ in size by many orders. So each *pass* computes the true
 * residual of the whole system, has the method solve for a correction to a few digits, and compares
 * that correction with each field. The solve ends in one of three ways:
 *
 *  - the error that the last pass is estimated to leave is within the tolerance;
 *  - the corrections have stalled, and are shown to be rounding errors;
 *  - the passes run out, which is a failure. */
#include "linalg/vector.h"
#include "solver/solver.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Enough for an inverse that leaves four fifths of the error in each pass. */
enum { MAX_PASSES = 100 };

/* What a pass is asked to leave of its residual: so little that its correction shows the error,
 * and so much that its own rounding errors cannot matter. */
static const double shallowest_pass = 0.1, deepest_pass = 1e-6;

/* No pass checks the last one, so that is trusted to leave no less than this of the error. */
static const double trusted_contraction = 1e-3;

/* The error is only estimated, so one that misses the tolerance by this factor gets no further
 * pass. */
static const double leeway = 3;

typedef struct {
  fsiplate_solver *solver;
  fp_system *system;
  fp_request request;
  double *solution; /* on the whole system's unknowns, without the levels and an eliminated g */
  double left;      /* the fraction of its residual that the last pass has left */
} refinement;

/* The reduction to ask of a pass, if the worst field is thought to have this relative error: to
 * the tolerance if it can be the last, and else well into the range of the one that can. */
static double plan_pass(double error, double tolerance) {
  const bool is_last = error * trusted_contraction <= tolerance;
  const double goal = is_last ? tolerance : tolerance / trusted_contraction / 10;
  return fmin(fmax(goal / error, deepest_pass), shallowest_pass);
}

/* y = x, with a rounding error in each entry, which is another for each `seed`. */
static void perturb(const fp_system *system, int seed, const double *x, double *y) {
  const int64_t size = system->whole->rows;
  FP_PARALLEL_FOR(system, size)
  for (int64_t i = 0; i < size; i++)
    y[i] = x[i] * (1 + DBL_EPSILON * fp_noise(seed * size + i));
}

/* residual = b − K x, less what the levels take up. With b perturbed, the corrections show how far
 * the solution depends on the digits that the right side does not have. */
static fsiplate_status find_residual(const refinement *self) {
  const fp_system *system = self->system;
  const int pass = self->solver->pass;
  double *product = pass == 0 ? NULL : system->correction;
  if (pass == 0) {
    fp_copy(system, system->whole->rows, system->b, system->residual);
  } else {
    FP_ACTIVITY(system, PRODUCT);
    perturb(system, pass, system->b, system->residual);
    FP_TRY(fp_apply(system->whole, system->x, product));
  }
  return fp_levels_deflate(system->levels, self->request.sources,
                           (fp_with_levels){system->x, system->level_values}, product,
                           system->residual, system->level_changes);
}

static fsiplate_status solve_reduced(refinement *self, const double *side, double *solution) {
  const fsiplate_solver *solver = self->solver;
  fsiplate_gmres *gmres = solver->gmres;
  self->left = solver->reduction;
  if (solver->host_inverse)
    return fp_apply(solver->host_inverse, side, solution);
  FP_REQUIRE(solver, gmres->op && gmres->op->rows == self->system->reduced->rows,
             "the solver's GMRES has been given an operator of another size");
  const bool is_ours = gmres->preconditioner == self->system->preconditioner;
  const fp_gmres_pass pass = {.is_first = solver->pass == 0,
                              .recycles = self->request.recycles,
                              .reduction = solver->reduction,
                              .preconditioner =
                                  is_ours ? self->system->deflated : gmres->preconditioner};
  FP_TRY(fp_gmres_take_pass(gmres, pass, side, solution));
  if (pass.is_first)
    self->left = fp_gmres_relative_residual(gmres);
  return FSIPLATE_OK;
}

/* Finds a correction, and adds it to x and to the levels. */
static fsiplate_status correct(refinement *self) {
  fp_system *system = self->system;
  FP_TRY(find_residual(self));
  if (system->eliminate) {
    FP_TRY(system->eliminate(system, system->residual, true, system->side));
    FP_TRY(solve_reduced(self, system->side, system->solution));
    FP_TRY(system->substitute(system, system->residual, system->solution, system->correction));
  } else {
    FP_TRY(solve_reduced(self, system->residual, system->correction));
  }
  FP_TRY(fp_levels_extract(system->levels, system->correction, system->level_changes));
  fp_axpby(system, system->whole->rows, 1, system->x, 1, system->correction, system->x);
  fp_axpby(system, system->levels->count, 1, system->level_values, 1, system->level_changes,
           system->level_values);
  return FSIPLATE_OK;
}

/* Takes the norms of the correction and of the solution, in each field. */
static fsiplate_status measure(const refinement *self) {
  const fp_system *system = self->system;
  const bool is_first = self->solver->pass == 0;
  fp_sparse_apply(system->method->spread, system->x, self->solution);
  if (!is_first)
    fp_sparse_apply(system->method->spread, system->correction, system->whole_correction);
  return fp_norms_measure(
      self->solver->norms, self->solver->step, self->request.displacement,
      (fp_with_levels){is_first ? self->solution : system->whole_correction, system->level_changes},
      (fp_with_levels){self->solution, system->level_values});
}

/* Takes the last pass again, from the same solution with other last digits. A real error gets the
 * same correction both times, and rounding errors do not. */
static fsiplate_status check_stall(refinement *self, bool *is_rounding) {
  FP_SCOPE(scope, self->solver);
  fp_system *system = self->system;
  fp_field_norms *norms = self->solver->norms;
  const fp_index size = system->whole->rows, cavities = system->levels->count;
  double *first, *first_changes;
  fp_field_norm *errors;
  FP_ARRAY(scope, first, size);
  FP_ARRAY(scope, first_changes, cavities);
  FP_ARRAY(scope, errors, norms->starts[FP_NORM_KINDS]);
  fp_copy(system, size, system->correction, first);
  fp_copy(system, cavities, system->level_changes, first_changes);
  memcpy(errors, norms->each, norms->starts[FP_NORM_KINDS] * sizeof *errors);

  fp_axpby(system, size, 1, system->x, -1, first, system->x);
  fp_axpby(system, cavities, 1, system->level_values, -1, first_changes, system->level_values);
  perturb(system, 0, system->x, system->x);
  self->solver->pass++;
  FP_TRY(correct(self));
  fp_axpby(system, size, 1, system->correction, -1, first, system->correction);
  fp_axpby(system, cavities, 1, system->level_changes, -1, first_changes, system->level_changes);
  FP_TRY(measure(self));
  *is_rounding = fp_norms_explain(norms, errors, leeway * self->request.tolerance);
  return FSIPLATE_OK;
}

/* Gives the worst field's correction, relative to that field. */
static fsiplate_status take_pass(refinement *self, double expected_error, double *correction) {
  self->solver->pass++;
  self->solver->reduction = plan_pass(expected_error, self->request.tolerance);
  FP_TRY(correct(self));
  FP_TRY(measure(self));
  *correction = fp_norms_worst(self->solver->norms);
  return FSIPLATE_OK;
}

/* A correction is the error before its pass. That leaves as much of it as of the residual, but no
 * less than the pass before it has. */
static bool has_converged(const refinement *self, double correction, double last_correction) {
  const fsiplate_solver *solver = self->solver;
  const double tolerance = self->request.tolerance;
  const double contraction =
      fmax(fmax(self->left, trusted_contraction), correction / last_correction);
  return correction * fmin(contraction, 1) <= leeway * tolerance &&
         (solver->host_inverse || fp_gmres_relative_residual(solver->gmres) <= tolerance);
}

/* At the level of rounding a pass solves for noise, and what it leaves of that can be far more than
 * the noise itself causes. In w it would stay for good: a loose plate could end percents off. */
static bool needs_deepest_pass(const refinement *self) {
  return self->solver->reduction > deepest_pass &&
         fp_norms_worst_in(self->solver->norms, FP_NORM_DISPLACEMENT) >
             leeway * self->request.tolerance;
}

static fsiplate_status refine(refinement *self, bool *is_rounding) {
  fsiplate_solver *solver = self->solver;
  double *magnification = &self->system->magnification, correction;
  FP_TRY(take_pass(self, fmax(*magnification, 1), &correction));
  if (correction == 0)
    return FSIPLATE_OK;
  const double first_left = fmax(self->left, DBL_EPSILON);
  double expected = *magnification * first_left;
  while (solver->pass < MAX_PASSES && !*is_rounding) {
    const double last_correction = correction;
    FP_TRY(take_pass(self, expected, &correction));
    if (solver->pass == 1) /* the geometric mean of what was thought and what was seen */
      *magnification = fmax(sqrt(*magnification * correction / first_left), 1e-3);
    if (has_converged(self, correction, last_correction))
      return FSIPLATE_OK;
    const bool has_stalled = !fp_norms_improve(solver->norms, solver->pass == 1);
    expected = has_stalled ? INFINITY : correction * self->left;
    if (has_stalled && !needs_deepest_pass(self))
      FP_TRY(check_stall(self, is_rounding));
  }
  if (*is_rounding)
    return FSIPLATE_OK;
  return FP_FAIL(solver, FSIPLATE_ERROR_CONVERGENCE,
                 "%d passes of refinement have left an error of %.1g, as each gains too little; "
                 "use the default method and preconditioner, or a more accurate solver of your own",
                 MAX_PASSES, correction);
}

fsiplate_status fp_solver_solve(fsiplate_solver *solver, const double *right_side,
                                fp_request request, double *solution) {
  FP_OCCUPY(solver);
  fp_system *system = solver->system;
  request.tolerance = request.tolerance > 0 ? request.tolerance : solver->gmres->tolerance;
  FP_TRY(fp_method_collect(solver->method, right_side, system->b));
  fp_zero(system, system->whole->rows, system->x);
  fp_zero(system, system->levels->count, system->level_values);
  bool is_rounding = false;
  const fsiplate_status status =
      refine(&(refinement){solver, system, request, .solution = solution}, &is_rounding);
  solver->pass = -1;
  FP_TRY(status);
  for (fp_index i = 0; i < solver->norms->starts[FP_NORM_KINDS] && !is_rounding; i++)
    solver->norms->each[i].error = 0;
  if (!solver->host_inverse)
    fp_gmres_end(solver->gmres, request.recycles);
  if (solver->method->complete)
    FP_TRY(solver->method->complete(system, right_side, solution));
  fp_sparse_transpose_add(solver->problem->model->cavities->uniform, 1, system->level_values,
                          solution);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_solver_get_pass(const fsiplate_solver *solver, int64_t *pass,
                                         double *reduction) {
  FP_REQUIRE_HANDLE(solver);
  FP_REQUIRE_POINTER(solver, pass);
  FP_REQUIRE_POINTER(solver, reduction);
  *pass = FP_MAX(solver->pass, 0);
  *reduction = solver->pass < 0 ? solver->gmres->tolerance : solver->reduction;
  return FSIPLATE_OK;
}
