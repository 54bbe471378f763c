/* The search for the lowest damped modes, by the block rational Arnoldi method from random starts.
 * It surveys the reduced model, takes steps with a shift near the lowest place that has not
 * converged, and repeats. Two things must converge: the wanted Ritz pairs, and the response to each
 * start at probe points s, whose residual would hold the start's part in any missing mode near s.
 * A start sees a repeated pole once, so another is added when a pole has come once for each.
 * Measurements are against a dense eigensolver, on 8 random devices that take some 300 solves.
 * Halving or doubling a tolerance or ratio changes that by under 5%, unless noted. */
#include "analysis/frequency/resonances.h"
#include "analysis/scales.h"
#include "base/point.h"
#include "linalg/blas.h"

/* The errors aimed at, relative to |s| and to Re s, and the residual that ends the search if Re s
 * is about 0. The worst errors were 6e-6 and 2e-4, most of which comes from the solves. */
static const double pole_error = 3e-7, decay_error = 1e-4, least_residual = 1e-5;

/* The tolerance of a start's solve; that of a step, as a multiple of the solver's; and the finest.
 * Twice that multiple takes 13% more solves. The relaxation saves 10% of the iterations. */
static const double start_tolerance = 1e-3, step_tolerance = 1000, finest_tolerance = 1e-12;
static const double relaxation = 3;

/* If Q times the steps' tolerance passes the limit, the search restarts with the margin to spare.
 * On the four sharpest devices, half the limit takes 20% more solves. */
static const double sharpness_limit = 5e-3, restart_margin = 30;

/* Probes lie on two rays of constant Q. Without the second a mode of Q 0.7 was missed; at Q = 0.52
 * it doubles a short search. Their residual is relative to a mode's part in a start. */
static const double sharp_ray = 2, damped_ray = 0.7, probe_limit = 1e-2;
static const double probe_ratio = 1.6, widest_range = 1e9; /* to the next probe, and to the last */

static const double same_pole = 3e-3; /* the relative distance within which poles may be copies */
static const double shift_range = 4;  /* that a shift serves either way; 2 takes 50% more shifts */
static const double rayleigh_limit = 1e-2; /* of the relative correction to a Ritz value */

/* The first starts have shifts so far below fp_estimate_frequency. A long channel can lower a mode
 * that far, but a loose plate's mass must not be lost in rounding beside its stiffness. */
static const double static_shift = 1e-5, loose_shift = 1e-2;

/* A Ritz pair is no mode below this fraction of `lowest`, where rounding errors move rigid motions,
 * or if its kinetic and potential energy differ by more than this fraction of their sum. */
static const double slowest_mode = 1e-2, energy_imbalance = 0.6;

/* The search gives up after so many solves. A start took up to 55 in a gas, and a mode 15. */
enum { FIRST_STARTS = 2, SOLVES_PER_START = 100, SOLVES_PER_MODE = 25 };

/* A shift usually serves so many, and two more for each mode. */
enum { SOLVES_PER_SHIFT = 10 };

typedef struct {
  fp_dynamics *dynamics;
  fp_subspace *subspace;
  int wanted;
  double lowest;           /* about the lowest angular frequency that a mode can have */
  double shift, tolerance; /* of the steps */
  fp_excitation first[FIRST_STARTS];
  int draws;                /* of random loads */
  int start_count, *starts; /* the basis vector of each draw that added one */
} search;

typedef struct { /* what the reduced model shows, and where it has not converged */
  fp_object object;
  int found;
  struct fp_ritz_pair *modes;
  double worst_residual;
  double highest_quality; /* as far as the residuals let it be known */
  double unconverged;     /* the lowest |s| with too large a residual, or infinity */
  double complex *weights, *vector, *residual, *mean; /* work arrays */
} survey;

/* xᵀJ y or xᴴJ y, where J is the kinetic less the potential energy. J L is symmetric. */
static double complex lagrangian(const search *self, const double complex *x, bool conjugates,
                                 const double complex *y) {
  double complex sum = 0;
  for (int i = 0; i < self->subspace->krylov->size; i++) {
    double complex row = y[i];
    for (int j = 0; j < self->subspace->krylov->size; j++)
      row -= 2 * self->subspace->potentials[FP_MAX(i, j)][FP_MIN(i, j)] * y[j];
    sum += (conjugates ? conj(x[i]) : x[i]) * row;
  }
  return sum;
}

/* Marks s as not converged if its residual is above the limit, and a step can still be taken. */
static void check_residual(const fp_krylov *krylov, double complex s, double residual, double limit,
                           survey *seen) {
  seen->worst_residual = fmax(seen->worst_residual, residual);
  if (residual > limit && krylov->step_count < krylov->size)
    seen->unconverged = fmin(seen->unconverged, cabs(s));
}

/* Lists a Ritz pair if it is a mode that swings. Such a mode has as much potential as kinetic
 * energy. That tells it from the fluid's own decay, whose Ritz values need not be real. */
static void check_pair(const search *self, struct fp_ritz_pair pair, survey *seen) {
  const fp_krylov *krylov = self->subspace->krylov;
  const double complex s = pair.pole, *x = seen->vector, *r = seen->residual;
  if (fp_quality(s) < FP_LEAST_QUALITY || cabs(s) < slowest_mode * self->lowest)
    return;
  fp_krylov_expand(krylov, s, pair.weights, seen->vector, seen->residual);
  const double length = cblas_dznrm2(krylov->size, x, 1);
  if (cabs(lagrangian(self, x, true, x)) > energy_imbalance * length * length)
    return;

  /* The Rayleigh quotient s − xᵀJ r/xᵀJ x is off by about the square of the residual. */
  const double error = fmin(pole_error, -decay_error * creal(s) / cabs(s));
  const double residual = cblas_dznrm2(krylov->size, r, 1) / (cabs(s) * length);
  check_residual(krylov, s, residual, fmax(sqrt(fmax(error, 0)), least_residual), seen);
  const double complex square = lagrangian(self, x, false, x);
  if (residual * length * length < rayleigh_limit * cabs(square)) {
    pair.pole -= lagrangian(self, x, false, r) / square;
    const double quality = fmin(fp_quality(pair.pole), 1 / (residual * residual));
    seen->highest_quality = fmax(seen->highest_quality, quality);
  }
  seen->modes[seen->found++] = pair;
}

/* Checks that the response to each start has converged at s. With an offset it takes the mean of
 * the residuals at s ± offset, in which the term of a known pole at s cancels. */
static fsiplate_status probe(const search *self, double complex s, double offset, survey *seen) {
  const fp_krylov *krylov = self->subspace->krylov;
  const int sides = offset > 0 ? 2 : 1;
  /* A static deflection has about ω₁/ω of its norm in the mode of frequency ω. */
  const double first = seen->found > 0 ? cabs(seen->modes[0].pole) : self->lowest;
  const double part = fmin(first / cabs(s), 1);
  for (int i = 0; i < self->start_count && cabs(s) < seen->unconverged; i++) {
    for (int row = 0; row < krylov->size; row++)
      seen->mean[row] = -(row == self->starts[i]);
    for (int side = 0; side < sides; side++) {
      const double complex point = side == 0 ? s + offset : s - offset;
      FP_TRY(fp_krylov_solve(krylov, krylov->step_count, point, self->starts[i], seen->weights));
      fp_krylov_expand(krylov, point, seen->weights, seen->vector, seen->residual);
      for (int row = 0; row < krylov->size; row++)
        seen->mean[row] += seen->residual[row] / sides;
    }
    check_residual(krylov, s, cblas_dznrm2(krylov->size, seen->mean, 1) / part, probe_limit, seen);
  }
  return FSIPLATE_OK;
}

/* Probes the line of the poles that have a certain Q, up to the Im s of the last mode. */
static fsiplate_status probe_ray(const search *self, double quality, survey *seen) {
  const double complex direction = I - 1 / sqrt(4 * quality * quality - 1);
  const double highest = seen->found < self->wanted ? widest_range * self->lowest
                                                    : cimag(seen->modes[seen->found - 1].pole);
  const int last = (int)ceil(log(fmax(highest / self->lowest, 1)) / log(probe_ratio));
  for (int k = 0; k <= last; k++)
    FP_TRY(probe(self, fmin(self->lowest * pow(probe_ratio, k), highest) * direction, 0, seen));
  return FSIPLATE_OK;
}

static fsiplate_status take_survey(void *owner, const search *self, survey **result) {
  FP_ACTIVITY(owner, KRYLOV);
  const fp_krylov *krylov = self->subspace->krylov;
  survey *seen;
  fp_ritz_pairs ritz;
  FP_OBJECT(owner, seen);
  FP_ARRAY(seen, seen->modes, self->wanted);
  FP_ARRAY(seen, seen->weights, krylov->step_count);
  FP_ARRAY(seen, seen->vector, krylov->size);
  FP_ARRAY(seen, seen->residual, krylov->size);
  FP_ARRAY(seen, seen->mean, krylov->size);
  seen->unconverged = INFINITY;
  *result = seen;

  FP_TRY(fp_krylov_find_poles(seen, krylov, &ritz));
  for (int k = 0; k < ritz.count && seen->found < self->wanted; k++)
    check_pair(self, ritz.pairs[k], seen);
  if (seen->found < self->wanted)
    seen->worst_residual = 1;
  FP_TRY(probe_ray(self, sharp_ray, seen));
  FP_TRY(probe_ray(self, damped_ray, seen));
  /* A copy of the last mode would not be listed, so none is sought. */
  for (int k = 0; k < FP_MIN(seen->found, self->wanted - 1); k++)
    FP_TRY(probe(self, seen->modes[k].pole, same_pole * cabs(seen->modes[k].pole), seen));
  return FSIPLATE_OK;
}

/* Whether a pole has come as often as there are starts, with room in the list for one more. */
static bool may_lack_a_copy(const search *self, const survey *seen) {
  for (int last = self->start_count - 1; last < FP_MIN(seen->found, self->wanted - 1); last++) {
    const double complex first = seen->modes[last + 1 - self->start_count].pole;
    if (cabs(seen->modes[last].pole - first) < same_pole * cabs(first))
      return true;
  }
  return false;
}

static fsiplate_status add_start(search *self, const fp_motion *motion) {
  const int row = self->subspace->krylov->size;
  FP_TRY(fp_subspace_add_start(self->subspace, motion));
  if (self->subspace->krylov->size > row)
    self->starts[self->start_count++] = row;
  return FSIPLATE_OK;
}

static fsiplate_status draw_start(search *self) {
  FP_SCOPE(scope, self->subspace);
  fp_excitation excitation;
  self->dynamics->tolerance = start_tolerance;
  FP_TRY(fp_excite(scope, self->dynamics, self->shift, self->draws++, &excitation));
  return add_start(self, excitation.motion);
}

/* The first starts are static deflections, whose Rayleigh quotients tell where the modes begin. */
static fsiplate_status draw_first_starts(void *owner, search *self) {
  const fsiplate_problem *problem = self->dynamics->problem;
  double shift, quality = INFINITY;
  FP_TRY(fp_estimate_frequency(problem, &shift));
  shift *= problem->model->plates->rigid_count > 0 ? loose_shift : static_shift;
  self->dynamics->tolerance = start_tolerance;
  self->dynamics->solver->outlook =
      (fp_outlook){.solves = FP_MIN(self->wanted, FIRST_STARTS) * (fp_is_gas(problem) ? 2 : 1)};
  for (int i = 0; i < FP_MIN(self->wanted, FIRST_STARTS); i++) {
    FP_TRY(fp_excite(owner, self->dynamics, shift, i, &self->first[i]));
    self->lowest = fmin(self->lowest, self->first[i].frequency);
    quality = fmin(quality, self->first[i].quality);
  }
  FP_REQUIRE(problem, isfinite(self->lowest),
             "the plates cannot move on this mesh, and so have no resonances; use a finer mesh");
  if (quality < FP_LEAST_QUALITY)
    fp_warn(problem,
            "the softest motion of the plates has a Q of about %.1g, so it creeps and does not "
            "swing; no such motion is listed as a resonance, but the response shows it",
            quality);
  return FSIPLATE_OK;
}

/* Begins a new subspace from the first starts, with a tolerance for its steps. */
static fsiplate_status restart(void *owner, search *self, double tolerance) {
  fp_drop(owner, self->subspace);
  FP_TRY(fp_subspace_create(owner, self->dynamics, self->lowest, &self->subspace));
  self->tolerance = fmax(fmin(tolerance, start_tolerance), finest_tolerance);
  self->start_count = 0;
  self->draws = FP_MIN(self->wanted, FIRST_STARTS);
  for (int i = 0; i < self->draws; i++)
    FP_TRY(add_start(self, self->first[i].motion));
  return FSIPLATE_OK;
}

/* Without viscosity there is no Q to find. */
static bool is_too_rough(const search *self, const survey *seen) {
  return self->dynamics->problem->viscosity > 0 && self->tolerance > finest_tolerance &&
         seen->highest_quality * self->tolerance > sharpness_limit;
}

/* A late step's error counts only with the residual that is left (Simoncini and Szyld, 2003). But a
 * pole near the real axis is ill-conditioned: its frequency moves (|s|/Im s)² times as far. */
static double next_tolerance(const search *self, const survey *seen) {
  double sine = 1;
  for (int k = 0; k < seen->found; k++)
    sine = fmin(sine, sin(carg(seen->modes[k].pole)));
  const double weight = fmin(relaxation * seen->worst_residual, 1);
  return fmin(self->tolerance * sine * sine / weight, start_tolerance);
}

/* Takes steps for the lowest place that has not converged. A new shift costs a factorization. */
static fsiplate_status extend(search *self, const survey *seen) {
  const fp_krylov *krylov = self->subspace->krylov;
  const double target = seen->unconverged;
  if (target < self->shift / shift_range || target > shift_range * self->shift) {
    self->shift = target;
    self->dynamics->solver->outlook.solves = SOLVES_PER_SHIFT + 2 * self->wanted;
  }
  self->dynamics->tolerance = next_tolerance(self, seen);
  for (int i = fp_subspace_batch(self->subspace); i > 0 && krylov->step_count < krylov->size; i--) {
    FP_TRY(fp_dynamics_report(self->dynamics, fmin(seen->worst_residual, 1)));
    FP_TRY(fp_subspace_extend(self->subspace, self->shift));
  }
  return FSIPLATE_OK;
}

static fsiplate_status explain_failure(const search *self, const survey *seen) {
  int certain = 0;
  while (certain < seen->found && cabs(seen->modes[certain].pole) < seen->unconverged)
    certain++;
  FP_REQUIRE(self->subspace, isfinite(seen->unconverged),
             "%d resonances are asked for, but on this mesh only %d modes swing; ask for fewer, or "
             "use a finer mesh",
             self->wanted, certain);
  return FP_FAIL(self->subspace, FSIPLATE_ERROR_CONVERGENCE,
                 "%d solves have found only %d of %d resonances, below the frequency %.3g; the "
                 "others may be too damped to swing, so ask for fewer, or compute the response",
                 self->subspace->krylov->step_count, certain, self->wanted,
                 seen->unconverged / (2 * FP_PI));
}

fsiplate_status fp_search_poles(void *owner, fp_dynamics *dynamics, int count,
                                fp_subspace **subspace, struct fp_ritz_pair **modes) {
  search self = {.dynamics = dynamics, .wanted = count, .lowest = INFINITY};
  survey *seen = NULL;
  FP_ARRAY(owner, self.starts, count);
  FP_TRY(draw_first_starts(owner, &self));
  FP_TRY(restart(owner, &self, step_tolerance * dynamics->solver->gmres->tolerance));
  for (;;) {
    fp_drop(owner, seen);
    FP_TRY(take_survey(owner, &self, &seen));
    const bool has_converged = isinf(seen->unconverged);
    const int budget =
        SOLVES_PER_START * FP_MAX(self.draws, FIRST_STARTS) + SOLVES_PER_MODE * count;
    if (is_too_rough(&self, seen))
      FP_TRY(restart(owner, &self, sharpness_limit / seen->highest_quality / restart_margin));
    else if (self.draws < count && may_lack_a_copy(&self, seen))
      FP_TRY(draw_start(&self));
    else if (!has_converged && self.subspace->krylov->step_count < budget)
      FP_TRY(extend(&self, seen));
    else if (!has_converged || seen->found < count)
      return explain_failure(&self, seen);
    else
      break;
  }
  *subspace = self.subspace;
  *modes = seen->modes;
  return FSIPLATE_OK;
}
