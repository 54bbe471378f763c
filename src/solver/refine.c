/* Iterative refinement. No single norm tells whether u, p and w are each accurate: under a load
 * that a stiff plate balances, they differ in size by many orders. So each *pass* computes the true
 * residual of the whole system, has the method solve for a correction to a few digits, and compares
 * that correction with each field. The solve ends in one of three ways:
 *
 *  - the error that the last pass is estimated to leave is within the tolerance;
 *  - the corrections have stalled, and are shown to be rounding errors;
 *  - the passes run out, which is a failure.
 *
 * A factor needs no GMRES: a pass is one substitution, and how much of the error that leaves is
 * known from earlier solves. So after a good guess one pass is enough. */
#include "linalg/krylov/basis.h"
#include "solver/solver.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Enough for an inverse that leaves four fifths of the error in each pass. */
enum { MAX_PASSES = 100 };

/* What a pass is asked to leave of its residual: so little that its correction shows the error,
 * and so much that its own rounding errors cannot matter. Half or twice either changes the
 * iterations of a run by 4% at most. */
static const double shallowest_pass = 0.1, deepest_pass = 1e-6;

/* No pass checks the last one, so that is trusted to leave no less than this of the error. Twice
 * this takes 6% more iterations. The pass before it aims lower by a margin, whose size changes them
 * by 1%. */
static const double trusted_contraction = 1e-3, aiming_margin = 10;

/* The error is only estimated, so one that misses the tolerance by this factor gets no further
 * pass. Half of it takes 5% more iterations in runs, and 35% in steady states. */
static const double leeway = 3;

/* A factor's contraction is measured in one solve of so many at least, and is taken to be no better
 * than this. GMRES takes over if so many substitutions have not been enough. */
enum { CHECK_INTERVAL = 16, MAX_SUBSTITUTIONS = 6 };
static const double best_contraction = 1e-7;

typedef struct {
  fsiplate_solver *solver;
  fp_system *system;
  fp_request request;
  double *solution; /* on the whole system's unknowns, without the levels and an eliminated g */
  double left;      /* the fraction of its residual that the last pass has left */
  bool substitutes; /* the passes are substitutions, with no GMRES */
  bool has_guess;   /* x is not zero before the first pass */
} refinement;

/* The reduction to ask of a pass, if the worst field is thought to have this relative error: to
 * the tolerance if it can be the last, and else well into the range of the one that can. */
static double plan_pass(double error, double tolerance) {
  const bool is_last = error * trusted_contraction <= tolerance;
  const double goal = is_last ? tolerance : tolerance / trusted_contraction / aiming_margin;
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
  double *product = pass > 0 || self->has_guess ? system->correction : NULL;
  FP_ACTIVITY(system, PRODUCT);
  if (pass == 0)
    fp_copy(system, system->whole->rows, system->b, system->residual);
  else
    perturb(system, pass, system->b, system->residual);
  if (product)
    FP_TRY(fp_apply(system->whole, system->x, product));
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
  if (self->substitutes) {
    FP_ACTIVITY(solver, PRECONDITIONER);
    return fp_apply(self->system->deflated, side, solution);
  }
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
  const bool is_first = self->solver->pass == 0 && !self->has_guess;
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

/* The ratio of two successive corrections is what a substitution leaves of the error. A poor factor
 * can have a good one by chance, so the worst of a solve counts. */
static fsiplate_status count_substitution(refinement *self, double correction,
                                          double last_correction) {
  fp_system *system = self->system;
  const bool is_first = self->solver->pass == 0;
  if (self->solver->pass == 1) {
    system->contractions[1] = system->solves > 0 ? system->contractions[0] : 0;
    system->contractions[0] = best_contraction;
    system->unchecked_solves = 0;
  }
  if (!is_first) {
    self->left = fmin(fmax(correction / last_correction, system->contractions[0]), 1);
    system->contractions[0] = self->left;
  } else if (system->solves > 0 && ++system->unchecked_solves < CHECK_INTERVAL) {
    self->left = fmin(leeway * fmax(system->contractions[0], system->contractions[1]), 1);
  } else {
    self->left = 1;
  }
  return fp_gmres_count_pass(self->solver->gmres, is_first, correction * self->left / leeway,
                             fp_norm(system, system->whole->rows, system->weights, system->x));
}

/* Replaces `correction` by this pass's: the worst field's, relative to that field. A correction is
 * the error before its pass. That leaves as much of it as of the residual, but no less than the
 * pass before it has. */
static fsiplate_status take_pass(refinement *self, double expected_error, double *correction,
                                 bool *has_converged) {
  fsiplate_solver *solver = self->solver;
  const double tolerance = self->request.tolerance, last_correction = *correction;
  self->substitutes &= ++solver->pass < MAX_SUBSTITUTIONS;
  solver->reduction = self->substitutes ? deepest_pass : plan_pass(expected_error, tolerance);
  FP_TRY(correct(self));
  FP_TRY(measure(self));
  *correction = fp_norms_worst(solver->norms);
  if (self->substitutes)
    FP_TRY(count_substitution(self, *correction, last_correction));
  const double contraction =
      self->substitutes ? self->left
      : solver->pass == 0
          ? INFINITY
          : fmin(fmax(fmax(self->left, trusted_contraction), *correction / last_correction), 1);
  *has_converged =
      (solver->pass == 0 && *correction == 0) ||
      (*correction * contraction <= leeway * tolerance &&
       (solver->host_inverse || fp_gmres_relative_residual(solver->gmres) <= tolerance));
  return FSIPLATE_OK;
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
  double *magnification = &self->system->magnification, correction = 1;
  bool has_converged;
  FP_TRY(take_pass(self, fmax(*magnification, 1), &correction, &has_converged));
  const double first_left = fmax(self->left, DBL_EPSILON);
  double expected = *magnification * first_left;
  while (solver->pass < MAX_PASSES && !has_converged && !*is_rounding) {
    FP_TRY(take_pass(self, expected, &correction, &has_converged));
    if (solver->pass == 1) /* the geometric mean of what was thought and what was seen */
      *magnification = fmax(sqrt(*magnification * correction / first_left), 1e-3);
    const bool has_stalled = !has_converged && !fp_norms_improve(solver->norms, solver->pass == 1);
    expected = has_stalled ? INFINITY : correction * self->left;
    if (has_stalled && !needs_deepest_pass(self))
      FP_TRY(check_stall(self, is_rounding));
  }
  if (has_converged || *is_rounding)
    return FSIPLATE_OK;
  return FP_FAIL(solver, FSIPLATE_ERROR_CONVERGENCE,
                 "%d passes of refinement have left an error of %.1g, as each gains too little; "
                 "use the default method and preconditioner, or a more accurate solver of your own",
                 MAX_PASSES, correction);
}

/* x is linear in b, so the combination of earlier right sides that is nearest to b gives a guess.
 * The history's free pair takes what is left of b, and the guess. */
static void guess(const fp_system *system) {
  fp_recycler *history = system->history;
  fp_copy(system, history->size, system->b, history->images[history->count]);
  fp_recycler_project(history, history->images[history->count]);
  fp_recycler_add_guess(history, system->x);
  fp_copy(system, history->size, system->x, history->corrections[history->count]);
}

static void remember(const fp_system *system) {
  double *correction = system->history->corrections[system->history->count];
  fp_axpby(system, system->history->size, 1, system->x, -1, correction, correction);
  fp_recycler_append(system->history);
}

static fsiplate_status solve(fsiplate_solver *solver, const double *right_side, fp_request request,
                             double *solution) {
  fp_system *system = solver->system;
  const bool substitutes =
      system->is_exact && !solver->host_inverse && fp_solver_has_own_gmres(solver);
  const bool has_history = substitutes && request.recycles && system->history;
  request.recycles &= !substitutes;
  refinement self = {solver,
                     system,
                     request,
                     .solution = solution,
                     .substitutes = substitutes,
                     .has_guess = has_history && system->history->count > 0};
  FP_TRY(fp_method_collect(solver->method, right_side, system->b));
  fp_zero(system, system->whole->rows + system->levels->count, system->x);
  if (has_history)
    guess(system);
  bool is_rounding = false;
  const fsiplate_status status = refine(&self, &is_rounding);
  solver->pass = -1;
  FP_TRY(status);
  if (has_history)
    remember(system);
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

static fsiplate_status solve_and_review(fsiplate_solver *solver, const double *right_side,
                                        fp_request request, double *solution) {
  FP_OCCUPY(solver);
  fp_system *system = solver->system;
  const fsiplate_status status = solve(solver, right_side, request, solution);
  if (status == FSIPLATE_OK && solver->gmres->iterations > 0) {
    const double iterations = (double)solver->gmres->iterations;
    system->recent_iterations +=
        (iterations - system->recent_iterations) / (system->solves++ > 0 ? 3 : 1);
    if (solver->outlook.solves > 0) {
      solver->outlook.solves--;
    } else {
      system->unexpected_solves++;
      system->unexpected_iterations += solver->gmres->iterations;
    }
  }
  system->is_outdated =
      fp_solver_has_own_gmres(solver) && system->review && system->review(solver, status);
  return status;
}

fsiplate_status fp_solver_solve(fsiplate_solver *solver, const double *right_side,
                                fp_request request, double *solution) {
  FP_REQUIRE_IDLE(solver);
  request.tolerance = request.tolerance > 0 ? request.tolerance : solver->gmres->tolerance;
  fsiplate_status status;
  do {
    if (fp_solver_is_outdated(solver))
      FP_TRY(fsiplate_solver_prepare(solver, solver->step));
    status = solve_and_review(solver, right_side, request, solution);
  } while (status != FSIPLATE_OK && fp_solver_is_outdated(solver));
  return status;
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
