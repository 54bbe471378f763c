/* A solve by GMRES: its start, its cycles, and the reasons to stop. With B = M⁻¹A and c = M⁻¹b on
 * the left, and B = A and c = b otherwise, the residual that counts is c − B x. */
#include "linalg/basis.h"
#include "linalg/gmres_cycle.h"
#include "linalg/recycle.h"

#include <float.h>
#include <math.h>

enum { FIRST_HISTORY = 16384 };

/* Rounding keeps one cycle from reducing the residual by more. */
static const double deepest_reduction = 1e-15;

/* A residual that any solve can be asked for, relative to the whole right side. */
static const double reachable = 1e-12;

/* A correction that has to gain no more than this is far from rounding errors, so its residual is
 * taken from the recurrence. In a time loop that saves one product in ten. */
static const double trusted_reduction = 1e-4;

/* A cycle that gains less than this share of the residual has stagnated. */
static const double least_progress = 1e-9;

typedef struct {
  fsiplate_gmres *gmres;
  int64_t size;
  const double *b;
  /* With recycling, the iterate is a correction d to the guess X α, and solves B d = c − Q α. */
  bool correcting;
  double *iterate, *image, *target; /* x or d; B d; c − Q α */
  double reference, residual;       /* ‖c‖ and ‖c − B x‖ */
  double goal;                      /* the relative residual at which a cycle ends */
  bool at_rounding_level;
} solve_state;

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

/* Makes room for the residuals of one more cycle. */
static fsiplate_status extend_history(fsiplate_gmres *gmres) {
  const int64_t needed = gmres->iterations + gmres->arnoldi->capacity + 1;
  if (needed > gmres->history_capacity) {
    const int64_t capacity = FP_MAX(2 * needed, FIRST_HISTORY);
    FP_RESIZE(gmres, gmres->history, capacity);
    gmres->history_capacity = capacity;
  }
  return FSIPLATE_OK;
}

/* Notes the residual of the present iteration, and tells the monitor. */
static void record(const solve_state *state, double residual) {
  fsiplate_gmres *gmres = state->gmres;
  const double relative = residual == 0 ? 0 : residual / state->reference;
  gmres->history[gmres->iterations] = relative;
  if (!isfinite(relative))
    gmres->stop = FSIPLATE_STOP_NOT_FINITE;
  else if (gmres->monitor && gmres->monitor(gmres->monitor_user, gmres->iterations, relative) != 0)
    gmres->stop = FSIPLATE_STOP_CANCELLED;
}

/* Puts the true residual of the iterate at the head of the basis. */
static fsiplate_status recompute_residual(solve_state *state) {
  const fsiplate_gmres *gmres = state->gmres;
  const bool left = gmres->side == FSIPLATE_SIDE_LEFT;
  double *residual = gmres->arnoldi->basis[0];
  double *product = left ? gmres->arnoldi->scratch : state->image;
  FP_TRY(fp_gmres_multiply(gmres, state->iterate, product));
  if (state->correcting) {
    if (left)
      FP_TRY(fp_gmres_precondition(gmres, product, state->image));
    fp_combine(gmres, state->size, 1, state->target, -1, state->image, residual);
  } else {
    fp_combine(gmres, state->size, 1, state->b, -1, product, left ? product : residual);
    if (left)
      FP_TRY(fp_gmres_precondition(gmres, product, residual));
  }
  state->residual = fp_norm(gmres, state->size, gmres->weights, residual);
  return FSIPLATE_OK;
}

/* Sets the reference, the first iterate and its residual. */
static fsiplate_status start(solve_state *state, const double *guess) {
  const fsiplate_gmres *gmres = state->gmres;
  double *residual = gmres->arnoldi->basis[0];
  if (gmres->side == FSIPLATE_SIDE_LEFT)
    FP_TRY(fp_gmres_precondition(gmres, state->b, residual));
  else
    fp_copy(gmres, state->size, state->b, residual);
  state->reference = state->residual = fp_norm(gmres, state->size, gmres->weights, residual);
  if (gmres->leading > 0)
    state->reference = fmax(fp_norm(gmres, gmres->leading, gmres->weights, residual),
                            fmin(1, reachable / gmres->tolerance) * state->residual);
  fp_zero(gmres, state->size, state->iterate);

  /* Where the numbers run out of digits, c is as good as zero. */
  if (state->reference < DBL_MIN / DBL_EPSILON) {
    state->residual = 0;
  } else if (gmres->recycling > 0) {
    state->correcting = true;
    fp_recycler_project(gmres->recycler, residual);
    fp_copy(gmres, state->size, residual, state->target);
    state->residual = fp_norm(gmres, state->size, gmres->weights, residual);
  } else if (guess) {
    fp_copy(gmres, state->size, guess, state->iterate);
    FP_TRY(recompute_residual(state));
  }
  return FSIPLATE_OK;
}

/* Iterates until the cycle is over or the solve has to stop. The caller records the last step. */
static fsiplate_status iterate(const solve_state *state, double *estimate) {
  fsiplate_gmres *gmres = state->gmres;
  const double goal = fmax(state->goal * state->reference, deepest_reduction * state->residual);
  fp_arnoldi_start(gmres, state->residual);
  while (gmres->stop == FSIPLATE_STOP_NONE) {
    FP_TRY(fp_arnoldi_step(gmres, estimate));
    gmres->iterations++;
    gmres->total_iterations++;
    gmres->history[gmres->iterations] = *estimate / state->reference;
    const bool over = gmres->arnoldi->exhausted || *estimate <= goal ||
                      gmres->iterations >= gmres->max_iterations;
    if (over && isfinite(*estimate))
      break;
    record(state, *estimate);
  }
  return FSIPLATE_OK;
}

static bool has_converged(const solve_state *state) {
  return state->residual <= state->gmres->tolerance * state->reference;
}

/* Decides what follows a cycle that began at the residual `before`, and promised `estimate`. */
static fsiplate_status judge_cycle(solve_state *state, double before, double estimate) {
  fsiplate_gmres *gmres = state->gmres;
  if (has_converged(state) || gmres->iterations >= gmres->max_iterations)
    return FSIPLATE_OK;
  if (estimate <= state->goal * state->reference)
    state->goal = gmres->tolerance / 4; /* leave room for the rounding errors that showed */
  state->at_rounding_level = estimate < state->residual / 2;
  if (state->residual < before * (state->at_rounding_level ? 0.7 : 1 - least_progress))
    return FSIPLATE_OK;
  if (!state->correcting || !state->at_rounding_level) {
    gmres->stop = FSIPLATE_STOP_STAGNATED;
    return FSIPLATE_OK;
  }
  /* M⁻¹(b − A x) carries less of the preconditioner's rounding than c − B x does. */
  fp_recycler_add_guess(gmres->recycler, state->iterate);
  state->correcting = false;
  return recompute_residual(state);
}

static fsiplate_status run_cycle(solve_state *state) {
  fsiplate_gmres *gmres = state->gmres;
  const double before = state->residual;
  double estimate = before;
  FP_TRY(extend_history(gmres));
  FP_TRY(iterate(state, &estimate));
  if (gmres->stop != FSIPLATE_STOP_NONE)
    return FSIPLATE_OK;
  const bool trusted = state->correcting && !gmres->arnoldi->exhausted &&
                       estimate <= gmres->tolerance * state->reference &&
                       estimate >= trusted_reduction * gmres->history[0] * state->reference;
  if (trusted) {
    fp_copy(gmres, state->size, state->target, state->image);
    fp_arnoldi_subtract_residual(gmres, state->image);
    state->residual = estimate;
  }
  FP_TRY(fp_arnoldi_finish(gmres, state->iterate));
  if (!trusted)
    FP_TRY(recompute_residual(state));
  FP_TRY(judge_cycle(state, before, estimate));
  record(state, state->residual);
  return FSIPLATE_OK;
}

static fsiplate_status explain_stop(const solve_state *state) {
  const fsiplate_gmres *gmres = state->gmres;
  const long long iterations = gmres->iterations;
  const double residual = gmres->history[iterations];
  switch (gmres->stop) {
  case FSIPLATE_STOP_CANCELLED:
    return FP_FAIL(gmres, FSIPLATE_ERROR_CANCELLED, "the monitor cancelled GMRES at iteration %lld",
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

static fsiplate_status solve(solve_state *state, const double *guess, double *x) {
  fsiplate_gmres *gmres = state->gmres;
  FP_TRY(start(state, guess));
  record(state, state->residual);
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

  fp_copy(gmres, state->size, state->iterate, x);
  if (state->correcting) {
    fp_recycler_add_guess(gmres->recycler, x);
    if (gmres->iterations > 0)
      fp_recycler_append(gmres->recycler);
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_gmres_solve(fsiplate_gmres *gmres, const double *b, const double *guess,
                               double *x) {
  FP_REQUIRE(gmres, !gmres->busy,
             "a GMRES cannot be used inside its own solve; create a second one");
  FP_ACTIVITY(gmres, KRYLOV);
  if (!gmres->recycler)
    FP_TRY(create_recycler(gmres));
  if (!gmres->arnoldi)
    FP_TRY(fp_arnoldi_create(gmres));
  const fp_recycler *recycler = gmres->recycler;
  solve_state state = {.gmres = gmres,
                       .size = gmres->op->rows,
                       .b = b,
                       .iterate = recycler->corrections[recycler->count],
                       .image = recycler->images[recycler->count],
                       .target = recycler->target,
                       .goal = gmres->tolerance};
  gmres->stop = FSIPLATE_STOP_NONE;
  gmres->iterations = 0;
  gmres->history[0] = 1;

  fp_retain(gmres); /* a callback may destroy the host's handle */
  gmres->busy = true;
  const fsiplate_status status = solve(&state, guess, x);
  gmres->busy = false;
  fp_release(gmres);
  return status;
}
