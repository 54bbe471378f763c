/* A solve by GMRES: its start, its cycles, and the reasons to stop. With B = M⁻¹A and c = M⁻¹b on
 * the left, and B = A and c = b otherwise, the residual that counts is c − B x. */
#include "linalg/krylov/basis.h"
#include "linalg/krylov/gmres_cycle.h"
#include "linalg/krylov/recycle.h"

#include <float.h>
#include <math.h>

enum { FIRST_HISTORY = 16384 };

/* Rounding keeps one cycle from reducing the residual by more. */
static const double deepest_reduction = 1e-15;

/* A cycle that gains less than this share of the residual has stagnated. */
static const double least_progress = 1e-9;

typedef struct {
  fsiplate_gmres *gmres;
  int64_t size;
  const double *b;
  bool is_correction; /* it goes on with the last solve */
  bool recycles;
  bool verifies; /* only a residual that is computed from x can end it */
  double reduction;
  double residual, target; /* ‖c − B x‖, and the value at which it has converged */
  double goal;             /* the estimate at which a cycle ends */
  bool is_estimate;        /* the residual comes from a recurrence, or from recycled images */
  bool at_rounding_level;
} solve_state;

static fp_recycler *active_recycler(const solve_state *state) {
  return state->recycles ? state->gmres->recycler : NULL;
}

static fsiplate_status create_recycler(fsiplate_gmres *gmres) {
  const int64_t size = gmres->op->rows;
  const int64_t affordable = FP_MAX(1, fp_basis_affordable(gmres, 2 * size, 0.5));
  FP_SCOPE(scope, gmres);
  fp_recycler *recycler;
  FP_TRY(fp_recycler_create(scope, size, gmres->weights, (int)FP_MIN(gmres->recycling, affordable),
                            &recycler));
  FP_TRY(fp_keep(gmres, recycler));
  gmres->recycler = recycler;
  return FSIPLATE_OK;
}

/* Makes room for so many more residuals. */
static fsiplate_status extend_history(fsiplate_gmres *gmres, int count) {
  const int64_t needed = gmres->iterations + count + 1;
  if (needed > gmres->history_capacity) {
    const int64_t capacity = FP_MAX(2 * needed, FIRST_HISTORY);
    FP_RESIZE(gmres, gmres->history, capacity);
    gmres->history_capacity = capacity;
  }
  return FSIPLATE_OK;
}

static double relative(const fsiplate_gmres *gmres, double residual) {
  return residual == 0 ? 0 : residual / gmres->reference;
}

/* Notes the residual of the present iteration, and tells the monitor. */
static void record(fsiplate_gmres *gmres, double residual) {
  const double ratio = relative(gmres, residual);
  gmres->history[gmres->iterations] = ratio;
  if (!isfinite(ratio))
    gmres->stop = FSIPLATE_STOP_NOT_FINITE;
  else if (fp_is_interrupted(gmres) ||
           (gmres->monitor && gmres->monitor(gmres->monitor_user, gmres->iterations, ratio) != 0))
    gmres->stop = FSIPLATE_STOP_CANCELLED;
}

/* Puts r, or M⁻¹r on the left, at the head of the basis. */
static fsiplate_status set_residual(solve_state *state, const double *r) {
  const fsiplate_gmres *gmres = state->gmres;
  double *head = gmres->arnoldi->basis[0];
  if (gmres->side == FSIPLATE_SIDE_LEFT)
    FP_TRY(fp_gmres_precondition(gmres, r, head));
  else
    fp_copy(gmres, state->size, r, head);
  state->residual = fp_norm(gmres, state->size, gmres->weights, head);
  state->is_estimate = false;
  return FSIPLATE_OK;
}

static fsiplate_status recompute_residual(solve_state *state) {
  const fsiplate_gmres *gmres = state->gmres;
  double *r = gmres->arnoldi->scratch;
  FP_TRY(fp_gmres_multiply(gmres, gmres->arnoldi->iterate, r));
  fp_axpby(gmres, state->size, 1, state->b, -1, r, r);
  return set_residual(state, r);
}

static bool has_converged(const solve_state *state) {
  return state->residual <= state->target;
}

/* Starts from the best combination of earlier solutions. What the cycles add to that, and its
 * image, are summed in the recycler's free pair. */
static fsiplate_status start_from_recycled(solve_state *state) {
  const fsiplate_gmres *gmres = state->gmres;
  fp_recycler *recycler = active_recycler(state);
  double *head = gmres->arnoldi->basis[0];
  fp_zero(gmres, state->size, recycler->corrections[recycler->count]);
  fp_zero(gmres, state->size, recycler->images[recycler->count]);
  if (state->residual == 0 || recycler->count == 0)
    return FSIPLATE_OK;
  fp_recycler_project(recycler, head);
  fp_recycler_add_guess(recycler, gmres->arnoldi->iterate);
  state->residual = fp_norm(gmres, state->size, gmres->weights, head);
  state->is_estimate = true;
  return state->verifies && has_converged(state) ? recompute_residual(state) : FSIPLATE_OK;
}

/* Sets the target, the first iterate and its residual. */
static fsiplate_status start(solve_state *state, const double *guess) {
  fsiplate_gmres *gmres = state->gmres;
  FP_TRY(set_residual(state, state->b));
  fp_zero(gmres, state->size, gmres->arnoldi->iterate);
  /* Where the numbers run out of digits, c is as good as zero. */
  if (state->residual < DBL_MIN / DBL_EPSILON)
    state->residual = 0;
  state->goal = state->target = state->reduction * state->residual;
  if (!state->is_correction || gmres->reference == 0)
    gmres->reference = state->residual;
  if (state->is_correction)
    return FSIPLATE_OK;
  if (active_recycler(state))
    return start_from_recycled(state);
  if (!guess || state->residual == 0)
    return FSIPLATE_OK;
  fp_copy(gmres, state->size, guess, gmres->arnoldi->iterate);
  return recompute_residual(state);
}

/* Iterates until the cycle is over or the solve has to stop. The caller records the last step. */
static fsiplate_status iterate(const solve_state *state, double *estimate) {
  fsiplate_gmres *gmres = state->gmres;
  const double goal = fmax(state->goal, deepest_reduction * state->residual);
  fp_arnoldi_start(gmres, state->residual);
  while (gmres->stop == FSIPLATE_STOP_NONE) {
    FP_TRY(fp_arnoldi_step(gmres, estimate));
    gmres->iterations++;
    gmres->total_iterations++;
    gmres->history[gmres->iterations] = relative(gmres, *estimate);
    const bool over = gmres->arnoldi->exhausted || *estimate <= goal ||
                      gmres->iterations >= gmres->max_iterations;
    if (over && isfinite(*estimate))
      break;
    record(gmres, *estimate);
  }
  return FSIPLATE_OK;
}

/* Decides what follows a cycle that began at the residual `before`, and promised `estimate`. */
static void judge_cycle(solve_state *state, double before, double estimate) {
  fsiplate_gmres *gmres = state->gmres;
  if (has_converged(state) || gmres->iterations >= gmres->max_iterations)
    return;
  if (estimate <= state->goal)
    state->goal = state->target / 4; /* leave room for the rounding errors that showed */
  state->at_rounding_level = estimate < state->residual / 2;
  if (!(state->residual < before * (state->at_rounding_level ? 0.7 : 1 - least_progress)))
    gmres->stop = FSIPLATE_STOP_STAGNATED;
}

static void accumulate(const solve_state *state, const double *term, double *sum) {
  fp_axpby(state->gmres, state->size, 1, sum, 1, term, sum);
}

/* The image of the cycle's correction is the residual before it, less the one after. */
static fsiplate_status run_cycle(solve_state *state) {
  fsiplate_gmres *gmres = state->gmres;
  const fp_recycler *recycler = active_recycler(state);
  const double before = state->is_estimate ? INFINITY : state->residual;
  double estimate = state->residual;
  FP_TRY(extend_history(gmres, gmres->arnoldi->capacity));
  if (recycler)
    accumulate(state, gmres->arnoldi->basis[0], recycler->images[recycler->count]);
  FP_TRY(iterate(state, &estimate));
  if (gmres->stop != FSIPLATE_STOP_NONE)
    return FSIPLATE_OK;
  if (recycler)
    fp_arnoldi_subtract_residual(gmres, recycler->images[recycler->count]);

  const double *correction;
  FP_TRY(fp_arnoldi_finish(gmres, &correction));
  accumulate(state, correction, gmres->arnoldi->iterate);
  if (recycler)
    accumulate(state, correction, recycler->corrections[recycler->count]);
  state->residual = estimate;
  if (state->verifies || !has_converged(state))
    FP_TRY(recompute_residual(state));
  judge_cycle(state, before, estimate);
  record(gmres, state->residual);
  return FSIPLATE_OK;
}

static fsiplate_status explain_stop(const solve_state *state) {
  const fsiplate_gmres *gmres = state->gmres;
  const long long iterations = gmres->iterations;
  const double residual = fp_gmres_relative_residual(gmres);
  switch (gmres->stop) {
  case FSIPLATE_STOP_CANCELLED:
    return FP_FAIL(gmres, FSIPLATE_ERROR_CANCELLED, "the host cancelled GMRES at iteration %lld",
                   iterations);
  case FSIPLATE_STOP_NOT_FINITE:
    return FP_FAIL(gmres, FSIPLATE_ERROR_CONVERGENCE,
                   "GMRES met a value that is not finite at iteration %lld; check the sizes of the "
                   "parameters and of the right side",
                   iterations);
  case FSIPLATE_STOP_STAGNATED:
    return FP_FAIL(gmres, FSIPLATE_ERROR_CONVERGENCE,
                   "GMRES stagnated after %lld iterations at a relative residual of %.3g, above "
                   "the tolerance of %.3g: %s",
                   iterations, residual, gmres->tolerance,
                   state->at_rounding_level
                       ? "rounding errors allow no less, or the system is singular; raise the "
                         "tolerance"
                       : "the system may have no solution; if it has, use a longer restart or a "
                         "better preconditioner");
  default:
    return FP_FAIL(gmres, FSIPLATE_ERROR_CONVERGENCE,
                   "GMRES did not converge in %lld iterations: the relative residual is %.3g, and "
                   "the tolerance %.3g; allow more iterations, or use a better preconditioner",
                   iterations, residual, gmres->tolerance);
  }
}

static fsiplate_status converge(solve_state *state, const double *guess, double *x) {
  fsiplate_gmres *gmres = state->gmres;
  FP_TRY(start(state, guess));
  if (!state->is_correction || !isfinite(state->residual))
    record(gmres, state->residual);
  else /* the monitor has heard of this iteration */
    gmres->history[gmres->iterations] = relative(gmres, state->residual);
  while (gmres->stop == FSIPLATE_STOP_NONE) {
    if (has_converged(state))
      gmres->stop = FSIPLATE_STOP_CONVERGED;
    else if (gmres->iterations >= gmres->max_iterations)
      gmres->stop = FSIPLATE_STOP_ITERATIONS;
    else
      FP_TRY(run_cycle(state));
  }
  if (gmres->stop != FSIPLATE_STOP_CONVERGED)
    return explain_stop(state);
  fp_copy(gmres, state->size, gmres->arnoldi->iterate, x);
  if (state->verifies)
    fp_gmres_end(gmres, true);
  else
    gmres->stop = FSIPLATE_STOP_NONE;
  return FSIPLATE_OK;
}

static fsiplate_status solve(solve_state *state, fsiplate_operator *preconditioner,
                             const double *guess, double *x) {
  fsiplate_gmres *gmres = state->gmres;
  FP_REQUIRE(gmres, !gmres->busy,
             "a GMRES cannot be used inside its own solve; create a second one");
  FP_ACTIVITY(gmres, KRYLOV);
  if (!gmres->recycler && gmres->recycling > 0 && state->recycles)
    FP_TRY(create_recycler(gmres));
  if (!gmres->arnoldi)
    FP_TRY(fp_arnoldi_create(gmres));
  state->size = gmres->op->rows;
  gmres->stop = FSIPLATE_STOP_NONE;
  if (!state->is_correction) {
    gmres->iterations = 0;
    gmres->history[0] = 1;
  }

  fp_retain(gmres); /* a callback may destroy the host's handle */
  fsiplate_operator *own = gmres->preconditioner;
  gmres->preconditioner = preconditioner;
  gmres->busy = true;
  const fsiplate_status status = converge(state, guess, x);
  gmres->preconditioner = own;
  gmres->busy = false;
  fp_release(gmres);
  return status;
}

fsiplate_status fp_gmres_solve(fsiplate_gmres *gmres, const double *b, const double *guess,
                               double *x) {
  solve_state state = {
      .gmres = gmres, .b = b, .recycles = true, .verifies = true, .reduction = gmres->tolerance};
  return solve(&state, gmres->preconditioner, guess, x);
}

fsiplate_status fp_gmres_take_pass(fsiplate_gmres *gmres, fp_gmres_pass pass, const double *b,
                                   double *x) {
  solve_state state = {.gmres = gmres,
                       .b = b,
                       .is_correction = !pass.is_first,
                       .recycles = pass.recycles,
                       .reduction = pass.reduction};
  return solve(&state, pass.preconditioner, NULL, x);
}

fsiplate_status fp_gmres_count_pass(fsiplate_gmres *gmres, bool is_first, double residual,
                                    double reference) {
  FP_OCCUPY(gmres);
  gmres->stop = FSIPLATE_STOP_NONE;
  gmres->reference = reference;
  if (is_first) {
    gmres->iterations = 0;
    record(gmres, reference);
  }
  if (gmres->stop == FSIPLATE_STOP_NONE && gmres->iterations >= gmres->max_iterations)
    gmres->stop = FSIPLATE_STOP_ITERATIONS;
  if (gmres->stop == FSIPLATE_STOP_NONE && reference > 0) {
    FP_TRY(extend_history(gmres, 1));
    gmres->iterations++;
    gmres->total_iterations++;
    record(gmres, residual * reference);
  }
  return gmres->stop == FSIPLATE_STOP_NONE ? FSIPLATE_OK
                                           : explain_stop(&(solve_state){.gmres = gmres});
}

void fp_gmres_end(fsiplate_gmres *gmres, bool recycles) {
  FP_ACTIVITY(gmres, KRYLOV);
  const bool converged = fp_gmres_relative_residual(gmres) <= gmres->tolerance;
  gmres->stop = converged ? FSIPLATE_STOP_CONVERGED : FSIPLATE_STOP_STAGNATED;
  if (recycles && gmres->recycler && gmres->iterations > 0)
    fp_recycler_append(gmres->recycler);
}
