/* The search for the lowest damped modes. It goes up in frequency, and always works on the lowest
 * thing that is in doubt: a Ritz pair that has not converged, or a place where a mode could hide.
 *
 * No mode hides near s if the response to a random start has converged there, as the residual would
 * hold that mode's share of the start. That is tested along a ray, and at each pole that is found,
 * where a copy of it could hide. One start sees a repeated pole only once, so another is added
 * whenever a pole has come as often as there are starts. */
#include "analysis/frequency/resonances.h"
#include "analysis/scales.h"
#include "base/point.h"

/* The error of a pole, relative to |s| and to Re s. It is about the square of the mode's
 * residual. */
static const double pole_error = 3e-7, decay_error = 1e-4, least_residual = 1e-5;

/* A start is solved for roughly. A step has a multiple of the solver's tolerance, as it moves a
 * pole by a tenth of its error at most. That is too much for a high Q, so Q times the tolerance is
 * limited. */
static const double start_tolerance = 1e-3, step_tolerance = 1000, finest_tolerance = 1e-12;
static const double sharpness_limit = 5e-3;

/* Of the response to a start, relative to a mode's likely share of that. It is tested on the ray of
 * Q = 2, at this ratio from one point to the next, and over this range at most. */
static const double response_residual = 1e-2, probe_ratio = 1.6, widest_range = 1e9;

/* Poles that are closer than this may be one that is repeated. */
static const double same_pole = 3e-3;

/* The first stages lie below fp_estimate_frequency by these factors. A long channel can lower a
 * mode that far, but a loose plate's mass must not be lost in rounding beside its stiffness. */
static const double static_shift = 1e-5, loose_shift = 1e-2;

/* A shift serves the frequencies from σ/below to σ × above, and is chosen this far ahead. */
static const double below = 5, above = 2.5, ahead = 2;

enum { FIRST_STARTS = 2 };

/* The search gives up after so many solves. A start took up to 55 in a gas, and a mode 15. */
enum { SOLVES_PER_START = 100, SOLVES_PER_MODE = 25 };

typedef struct {
  fp_subspace *subspace;
  fp_krylov *krylov;
  int wanted;
  double lowest; /* about the lowest angular frequency that a mode can have */
  double shift, tolerance;
  int start_count, *starts; /* the basis vector of each */
  fp_excitation first[FIRST_STARTS];
  int draws;

  /* As last judged: */
  int found;
  struct fp_ritz_pair *modes;
  double worst;    /* of all residuals */
  double sharpest; /* the highest Q that is known */
  struct doubt {
    double frequency; /* infinite if there is none */
    double residual;
    int input; /* the unused vector that has most of that */
  } doubt;
  double complex *weights, *solution, *product, *mean;
} search;

static double length(int size, const double complex *x) {
  double sum = 0;
  for (int i = 0; i < size; i++)
    sum += creal(x[i] * conj(x[i]));
  return sqrt(sum);
}

/* xᵀJ y, where J is the kinetic less the potential energy. L is symmetric in that form. */
static double complex lagrangian(const search *self, const double complex *x, bool conjugates,
                                 const double complex *y) {
  double complex sum = 0;
  for (int i = 0; i < self->krylov->size; i++) {
    double complex row = y[i];
    for (int j = 0; j < self->krylov->size; j++)
      row -= 2 * self->subspace->potentials[FP_MAX(i, j)][FP_MIN(i, j)] * y[j];
    sum += (conjugates ? conj(x[i]) : x[i]) * row;
  }
  return sum;
}

/* Notes a doubt about a residual, if that is too large and none is lower. */
static void judge_residual(search *self, const double complex *vector, double frequency,
                           double scale, double limit) {
  const double residual = length(self->krylov->size, vector) / scale;
  int input = fp_krylov_find_unused(self->krylov, 0);
  self->worst = fmax(self->worst, residual);
  if (residual <= limit || input < 0 || frequency >= self->doubt.frequency)
    return;
  for (int row = input; row >= 0; row = fp_krylov_find_unused(self->krylov, row + 1))
    if (cabs(vector[row]) > cabs(vector[input]))
      input = row;
  self->doubt = (struct doubt){frequency, residual, input};
}

/* A mode that swings has as much potential as kinetic energy. That tells it from the fluid's own
 * decay, whose Ritz values need not be real. Its Rayleigh quotient in J is the better pole. */
static void judge_pair(search *self, struct fp_ritz_pair pair) {
  if (fp_quality(pair.pole) < FP_LEAST_QUALITY || cabs(pair.pole) < self->lowest / 100)
    return;
  fp_krylov_expand(self->krylov, pair.pole, pair.weights, self->solution, self->product);
  const double size = length(self->krylov->size, self->solution), speed = cabs(pair.pole);
  if (cabs(lagrangian(self, self->solution, true, self->solution)) > 0.6 * size * size)
    return;
  const double error = fmin(pole_error, -decay_error * creal(pair.pole) / speed);
  judge_residual(self, self->product, speed, speed * size,
                 fmax(sqrt(fmax(error, 0)), least_residual));
  const double complex square = lagrangian(self, self->solution, false, self->solution);
  const double residual = length(self->krylov->size, self->product) / (speed * size);
  if (residual * size * size < 0.01 * cabs(square)) {
    pair.pole -= lagrangian(self, self->solution, false, self->product) / square;
    self->sharpest = fmax(self->sharpest, fmin(fp_quality(pair.pole), pow(10 * residual, -2)));
  }
  self->modes[self->found++] = pair;
}

/* Judges the mean of the residuals of each start's response at s ± `offset`, in which the term of a
 * pole at s cancels. A static deflection has about ω₁/ω of its energy's root in the mode of
 * frequency ω. */
static fsiplate_status judge_responses(search *self, double complex s, double offset) {
  const fp_krylov *krylov = self->krylov;
  const double first = self->found > 0 ? cabs(self->modes[0].pole) : self->lowest;
  const int sides = offset > 0 ? 2 : 1;
  for (int i = 0; i < self->start_count && cabs(s) < self->doubt.frequency; i++) {
    for (int row = 0; row < krylov->size; row++)
      self->mean[row] = -(row == self->starts[i]);
    for (int side = 0; side < sides; side++) {
      const double complex point = s + (side == 0 ? offset : -offset);
      FP_TRY(fp_krylov_solve(krylov, krylov->step_count, point, self->starts[i], self->weights));
      fp_krylov_expand(krylov, point, self->weights, self->solution, self->product);
      for (int row = 0; row < krylov->size; row++)
        self->mean[row] += self->product[row] / sides;
    }
    judge_residual(self, self->mean, cabs(s), fmin(first / cabs(s), 1), response_residual);
  }
  return FSIPLATE_OK;
}

static double highest_frequency(const search *self) {
  double highest = self->found < self->wanted ? widest_range * self->lowest : 0;
  for (int k = 0; k < self->found; k++)
    highest = fmax(highest, cabs(self->modes[k].pole));
  return highest;
}

/* Leaves the modes' weights with `owner`. */
static fsiplate_status judge(void *owner, search *self) {
  FP_ACTIVITY(owner, KRYLOV);
  fp_ritz_pairs ritz;
  FP_ARRAY(owner, self->weights, self->krylov->step_count);
  FP_ARRAY(owner, self->solution, self->krylov->size);
  FP_ARRAY(owner, self->product, self->krylov->size);
  FP_ARRAY(owner, self->mean, self->krylov->size);
  FP_TRY(fp_krylov_find_poles(owner, self->krylov, &ritz));
  self->found = 0;
  self->worst = self->sharpest = 0;
  self->doubt = (struct doubt){.frequency = INFINITY};
  for (int k = 0; k < ritz.count && self->found < self->wanted; k++)
    judge_pair(self, ritz.pairs[k]);
  if (self->found < self->wanted)
    self->worst = 1;
  const double highest = highest_frequency(self);
  const int points = (int)ceil(log(fmax(highest / self->lowest, 1)) / log(probe_ratio));
  for (int k = 0; k <= points; k++) {
    const double frequency = fmin(self->lowest * pow(probe_ratio, k), highest);
    FP_TRY(judge_responses(self, frequency * cexp(I * acos(-0.25)), 0));
  }
  /* The modes are listed by Im s, so a damped one with a larger |s| may come before the last. */
  const double complex ray = cexp(I * acos(-0.5 / 0.7));
  const double last =
      self->found == self->wanted ? cimag(self->modes[self->found - 1].pole) / cimag(ray) : 0;
  for (int k = 0; last > self->lowest * pow(probe_ratio, k); k++)
    FP_TRY(judge_responses(self, last / pow(probe_ratio, k) * ray, 0));
  for (int k = 0; k < FP_MIN(self->found, self->wanted - 1); k++)
    FP_TRY(judge_responses(self, self->modes[k].pole, same_pole * cabs(self->modes[k].pole)));
  return FSIPLATE_OK;
}

/* A further copy of the last mode would not be listed. */
static bool may_lack_a_copy(const search *self) {
  for (int first = 0; first + self->start_count < self->wanted; first++) {
    const int last = first + self->start_count - 1;
    if (last < self->found && cabs(self->modes[last].pole - self->modes[first].pole) <
                                  same_pole * cabs(self->modes[first].pole))
      return true;
  }
  return false;
}

static fsiplate_status add_start(search *self, const fp_motion *motion) {
  const int row = self->krylov->size;
  FP_TRY(fp_subspace_add_start(self->subspace, motion));
  if (self->krylov->size > row)
    self->starts[self->start_count++] = row;
  return FSIPLATE_OK;
}

static fsiplate_status draw_start(search *self) {
  FP_SCOPE(scope, self->subspace);
  fp_excitation excitation;
  self->subspace->dynamics->tolerance = start_tolerance;
  FP_TRY(fp_excite(scope, self->subspace->dynamics, self->shift, self->draws++, &excitation));
  return add_start(self, excitation.motion);
}

/* The first starts, which are static, and tell where the modes begin. */
static fsiplate_status draw_first_starts(void *owner, fp_dynamics *dynamics, search *self) {
  const fsiplate_problem *problem = dynamics->problem;
  fp_excitation *first = self->first;
  double estimate, quality = INFINITY;
  FP_TRY(fp_estimate_frequency(problem, &estimate));
  const double shift =
      estimate * (problem->model->plates->rigid_count > 0 ? loose_shift : static_shift);
  self->lowest = INFINITY;
  dynamics->tolerance = start_tolerance;
  for (; self->draws < FP_MIN(self->wanted, FIRST_STARTS); self->draws++) {
    FP_TRY(fp_excite(owner, dynamics, shift, self->draws, &first[self->draws]));
    self->lowest = fmin(self->lowest, first[self->draws].frequency);
    quality = fmin(quality, first[self->draws].quality);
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

static fsiplate_status begin(void *owner, fp_dynamics *dynamics, double tolerance, search *self) {
  fp_drop(owner, self->subspace);
  FP_TRY(fp_subspace_create(owner, dynamics, self->lowest, &self->subspace));
  self->krylov = self->subspace->krylov;
  self->tolerance = fmax(tolerance, finest_tolerance);
  self->start_count = 0;
  self->draws = FP_MIN(self->wanted, FIRST_STARTS);
  for (int i = 0; i < self->draws; i++)
    FP_TRY(add_start(self, self->first[i].motion));
  return FSIPLATE_OK;
}

static bool is_too_rough(const search *self) {
  return self->subspace->dynamics->problem->viscosity > 0 && self->tolerance > finest_tolerance &&
         self->sharpest * self->tolerance > sharpness_limit;
}

static fsiplate_status work_on_doubt(search *self) {
  const double frequency = self->doubt.frequency;
  if (frequency < self->shift / below || frequency > above * self->shift)
    self->shift = fmin(ahead * frequency, fmax(frequency, highest_frequency(self)));
  fp_dynamics *dynamics = self->subspace->dynamics;
  /* A late step counts only with the residual that is left (Simoncini and Szyld, 2003). */
  const double tolerance = self->tolerance / fmin(3 * self->worst, 1);
  /* A pole near the real axis is ill-conditioned: its frequency moves (|s|/Im s)² times as far. */
  double least_sine = 1;
  for (int k = 0; k < self->found; k++)
    least_sine = fmin(least_sine, sin(carg(self->modes[k].pole)));
  dynamics->tolerance = fmin(tolerance * least_sine * least_sine, start_tolerance);
  int input = self->doubt.input;
  for (int i = fp_subspace_batch(self->subspace); i > 0 && input >= 0; i--) {
    FP_TRY(fp_dynamics_report(dynamics, fmin(self->worst, 1)));
    FP_TRY(fp_subspace_extend(self->subspace, self->shift, input));
    input = fp_krylov_find_unused(self->krylov, 0);
  }
  return FSIPLATE_OK;
}

static int allowed_solves(const search *self) {
  return SOLVES_PER_START * FP_MAX(self->draws, FIRST_STARTS) + SOLVES_PER_MODE * self->wanted;
}

static fsiplate_status explain_failure(const search *self) {
  int certain = 0;
  while (certain < self->found && cabs(self->modes[certain].pole) < self->doubt.frequency)
    certain++;
  FP_REQUIRE(self->subspace, isfinite(self->doubt.frequency),
             "%d resonances are asked for, but on this mesh only %d modes swing; ask for fewer, or "
             "use a finer mesh",
             self->wanted, certain);
  return FP_FAIL(self->subspace, FSIPLATE_ERROR_CONVERGENCE,
                 "%d solves have found only %d of %d resonances, below the frequency %.3g; the "
                 "others may be too damped to swing, so ask for fewer, or compute the response",
                 self->krylov->step_count, certain, self->wanted,
                 self->doubt.frequency / (2 * FP_PI));
}

fsiplate_status fp_search_poles(void *owner, fp_dynamics *dynamics, int count,
                                fp_subspace **subspace, struct fp_ritz_pair **modes) {
  search self = {.wanted = count};
  FP_ARRAY(owner, self.starts, count);
  FP_ARRAY(owner, self.modes, count);
  FP_TRY(draw_first_starts(owner, dynamics, &self));
  FP_TRY(begin(owner, dynamics,
               fmin(step_tolerance * dynamics->solver->gmres->tolerance, start_tolerance), &self));
  for (fp_object *round = NULL;;) {
    fp_drop(owner, round);
    FP_OBJECT(owner, round);
    FP_TRY(judge(round, &self));
    const bool has_doubt = isfinite(self.doubt.frequency);
    if (is_too_rough(&self))
      FP_TRY(begin(owner, dynamics, sharpness_limit / self.sharpest / 30, &self));
    else if (self.draws < count && may_lack_a_copy(&self))
      FP_TRY(draw_start(&self));
    else if (has_doubt && self.krylov->step_count < allowed_solves(&self))
      FP_TRY(work_on_doubt(&self));
    else if (has_doubt || self.found < count)
      return explain_failure(&self);
    else
      break;
  }
  *subspace = self.subspace;
  *modes = self.modes;
  return FSIPLATE_OK;
}
