/* Iterative refinement. No single norm tells whether u, p and w are each accurate: under a load
 * that a stiff plate balances, they differ in size by many orders. So each pass computes the true
 * residual of the whole system, and has the method solve for a correction to a few digits. The
 * passes end when the correction to every field is small beside that field, or when the corrections
 * have stopped shrinking and are shown to be rounding errors. */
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

/* No pass checks the last one, so that is trusted to gain only this much. */
static const double trusted_gain = 1e-3;

/* The error is only estimated, so one that misses the tolerance by this factor gets no further
 * pass. */
static const double leeway = 3;

/* The reduction to ask of a pass, if the worst field is thought to have this relative error: to
 * the tolerance if it can be the last, and else well into the range of the one that can. */
static double plan_pass(double error, double tolerance) {
  const bool is_last = error * trusted_gain <= tolerance;
  const double goal = is_last ? tolerance : tolerance / trusted_gain / 10;
  return fmin(fmax(goal / error, deepest_pass), shallowest_pass);
}

/* Moves each entry of the right side by a rounding error, another in each pass. The corrections
 * then show how far the solution depends on the digits that the right side does not have. */
static void perturb(const fp_system *system, int pass, double *residual) {
  const int64_t size = system->whole->rows;
  FP_PARALLEL_FOR(system, size)
  for (int64_t i = 0; i < size; i++)
    residual[i] = system->b[i] * (1 + DBL_EPSILON * fp_noise(pass * size + i));
}

static fsiplate_status find_residual(const fp_system *system, int pass) {
  if (pass == 0) {
    fp_copy(system, system->whole->rows, system->b, system->residual);
  } else {
    FP_ACTIVITY(system, PRODUCT);
    perturb(system, pass, system->residual);
    FP_TRY(fp_apply(system->whole, system->x, system->correction));
  }
  return fp_levels_deflate(system->levels, system->x, pass == 0 ? NULL : system->correction,
                           system->level_values, system->residual, system->level_changes);
}

/* Solves the reduced system, and gives the share of its residual that is left. */
static fsiplate_status iterate(const fsiplate_solver *solver, const double *side, double *solution,
                               double *left) {
  fsiplate_gmres *gmres = solver->gmres;
  *left = solver->reduction;
  if (solver->host_inverse)
    return fp_apply(solver->host_inverse, side, solution);
  FP_REQUIRE(solver, gmres->op && gmres->op->rows == solver->system->reduced->rows,
             "the solver's GMRES has been given an operator of another size");
  if (solver->pass > 0)
    return fp_gmres_correct(gmres, side, solver->reduction, solution);
  FP_TRY(fp_gmres_begin(gmres, side, solver->reduction, solution));
  *left = fp_gmres_relative_residual(gmres);
  return FSIPLATE_OK;
}

static fsiplate_status run_pass(const fsiplate_solver *solver, double *left) {
  fp_system *system = solver->system;
  FP_TRY(find_residual(system, solver->pass));
  if (system->eliminate) {
    FP_TRY(system->eliminate(system, system->residual, system->side));
    FP_TRY(iterate(solver, system->side, system->solution, left));
    FP_TRY(system->substitute(system, system->residual, system->solution, system->correction));
  } else {
    FP_TRY(iterate(solver, system->residual, system->correction, left));
  }
  FP_TRY(fp_levels_extract(system->levels, system->correction, system->level_changes));
  fp_axpby(system, system->whole->rows, 1, system->x, 1, system->correction, system->x);
  fp_axpby(system, system->levels->count, 1, system->level_values, 1, system->level_changes,
           system->level_values);
  return FSIPLATE_OK;
}

/* Leaves the whole system's unknowns in `solution`, without the levels and an eliminated g. */
static fsiplate_status measure(const fsiplate_solver *solver, const double *displacement,
                               double *solution) {
  const fp_system *system = solver->system;
  const double *correction = solver->pass == 0 ? solution : system->whole_correction;
  fp_sparse_apply(solver->method->spread, system->x, solution);
  if (solver->pass > 0)
    fp_sparse_apply(solver->method->spread, system->correction, system->whole_correction);
  return fp_accuracy_measure(solver->accuracy, solver->step, displacement,
                             (fp_gauged){correction, system->level_changes},
                             (fp_gauged){solution, system->level_values});
}

static bool residual_is_small(const fsiplate_solver *solver) {
  return solver->host_inverse || fp_gmres_relative_residual(solver->gmres) <= solver->tolerance;
}

/* At the level of rounding a pass solves for noise, and what it leaves of that can be far more than
 * the noise itself causes. In w it would stay for good: a loose plate could end percents off. */
static bool needs_deepest_pass(const fsiplate_solver *solver) {
  return solver->reduction > deepest_pass &&
         fp_accuracy_worst_in(solver->accuracy, FP_GAUGE_DISPLACEMENT) > leeway * solver->tolerance;
}

/* Takes the last pass again, from the same solution with other last digits. A real error gets the
 * same correction both times, and rounding errors do not. */
static fsiplate_status check_stall(fsiplate_solver *solver, const double *displacement,
                                   double *solution, bool *is_rounding) {
  FP_SCOPE(scope, solver);
  fp_system *system = solver->system;
  const fp_index size = system->whole->rows, cavities = system->levels->count;
  double *first, *first_changes, left;
  fp_gauge *gauges;
  FP_ARRAY(scope, first, size);
  FP_ARRAY(scope, first_changes, cavities);
  FP_ARRAY(scope, gauges, solver->accuracy->starts[FP_GAUGE_FIELDS]);
  fp_copy(system, size, system->correction, first);
  fp_copy(system, cavities, system->level_changes, first_changes);
  memcpy(gauges, solver->accuracy->gauges,
         solver->accuracy->starts[FP_GAUGE_FIELDS] * sizeof *gauges);

  for (fp_index i = 0; i < size; i++)
    system->x[i] = (system->x[i] - first[i]) * (1 + DBL_EPSILON * fp_noise(i));
  fp_axpby(system, cavities, 1, system->level_values, -1, first_changes, system->level_values);
  solver->pass++;
  FP_TRY(run_pass(solver, &left));
  fp_axpby(system, size, 1, system->correction, -1, first, system->correction);
  fp_axpby(system, cavities, 1, system->level_changes, -1, first_changes, system->level_changes);
  FP_TRY(measure(solver, displacement, solution));
  *is_rounding = fp_accuracy_explains(solver->accuracy, gauges, leeway * solver->tolerance);
  return FSIPLATE_OK;
}

static fsiplate_status run_passes(fsiplate_solver *solver, const double *displacement,
                                  double *solution) {
  fp_system *system = solver->system;
  const double tolerance = solver->tolerance;
  double expected = fmax(system->magnification, 1), first_left = 1, last_error = 1;
  for (solver->pass = 0; solver->pass < MAX_PASSES; solver->pass++) {
    double left;
    solver->reduction = plan_pass(expected, tolerance);
    FP_TRY(run_pass(solver, &left));
    FP_TRY(measure(solver, displacement, solution));
    const double error = fp_accuracy_worst(solver->accuracy);
    solver->is_limited = false;
    if (solver->pass == 0) {
      if (error == 0)
        return FSIPLATE_OK;
      first_left = fmax(left, DBL_EPSILON);
      expected = system->magnification * first_left;
      continue;
    }
    if (solver->pass == 1)
      system->magnification = fmax(sqrt(system->magnification * error / first_left), 1e-3);
    const double gain = fmax(fmax(left, trusted_gain), error / last_error);
    if (error * fmin(gain, 1) <= leeway * tolerance && residual_is_small(solver))
      return FSIPLATE_OK;
    const bool improves = fp_accuracy_improves(solver->accuracy, solver->pass == 1);
    if (!improves && !needs_deepest_pass(solver))
      FP_TRY(check_stall(solver, displacement, solution, &solver->is_limited));
    if (solver->is_limited)
      return FSIPLATE_OK;
    expected = improves ? error * left : INFINITY;
    last_error = error;
  }
  return FP_FAIL(
      solver, FSIPLATE_ERROR_CONVERGENCE,
      "%d passes of refinement have left an error of %.1g, as each gains too little; use "
      "the default method and preconditioner, or a more accurate solver of your own",
      MAX_PASSES, fp_accuracy_worst(solver->accuracy));
}

fsiplate_status fp_solver_solve(fsiplate_solver *solver, const double *right_side,
                                fp_request request, double *solution) {
  FP_OCCUPY(solver);
  fp_system *system = solver->system;
  FP_TRY(fp_method_collect(solver->method, right_side, system->b));
  fp_zero(system, system->whole->rows, system->x);
  fp_zero(system, system->levels->count, system->level_values);
  system->levels->are_separate = true;
  system->levels->sources = request.sources;
  solver->gmres->is_novel = request.is_novel;
  solver->tolerance = request.tolerance > 0 ? request.tolerance : solver->gmres->tolerance;
  const fsiplate_status status = run_passes(solver, request.displacement, solution);
  system->levels->are_separate = false;
  solver->pass = -1;
  if (status == FSIPLATE_OK && !solver->host_inverse)
    fp_gmres_end(solver->gmres);
  solver->gmres->is_novel = false;
  FP_TRY(status);
  if (solver->method->complete)
    FP_TRY(solver->method->complete(system, right_side, solution));
  fp_sparse_transpose_add(solver->problem->model->cavities->uniform, 1, system->level_values,
                          solution);
  return FSIPLATE_OK;
}

void fp_solver_warn_of_rounding(const fsiplate_solver *solver, const double *peaks,
                                bool warned[FP_GAUGE_FIELDS]) {
  const double share = fmin(1e4 * solver->tolerance, FP_NOTICEABLE_ROUNDING);
  if (solver->is_limited)
    fp_accuracy_warn(solver->accuracy, share, peaks, warned);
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
