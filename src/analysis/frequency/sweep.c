/* Building a response. The range is cut into bands, each with one shift. They are taken from the
 * lowest up: a later step's error then counts only with what the earlier ones have left. */
#include "analysis/frequency/response.h"
#include "analysis/scales.h"
#include "base/point.h"
#include "linalg/vector.h"

static const double default_tolerance = 1e-4;

/* Measurements are against direct solves, on 5 random devices that take 570 solves in all for three
 * decades, with a worst error of 1.5e-5. To halve or double a constant changes the solves by under
 * 4%, and leaves the error below 3e-5 and the peaks as they are, unless noted. */

/* A solve is asked for this fraction of the tolerance, which is enough for a Q of 5000, but for no
 * more than it can reach. If a peak is narrower, the sweep is repeated, with the margin to spare.
 */
static const double solve_fraction = 1e-4, finest_solve = 1e-12, repeat_margin = 3;

/* The higher modes lie closer together, so a band has its shift above its middle. At half that
 * place it takes 18% more solves, and at the band's top 7%. */
static const double band_ratio = 40, shift_place = 0.75;

/* Poles within this factor of a band tell how narrow a peak in it may be. */
static const double band_margin = 2;

/* A peak stands out from the response beside it by so many times the tolerance. */
static const double least_prominence = 3;

enum { USUAL_BAND_STEPS = 20 };

/* The error is judged against the model of LAG steps before, as a pair of poles takes two. A LAG of
 * 1 doubles the error. The other two only end a sweep that does not converge. */
enum { LAG = 2, MAX_BAND_STEPS = 400, MAX_ROUNDS = 3 };

typedef struct {
  fsiplate_response *response;
  fp_subspace *subspace;
} sweep;

static fsiplate_status add_sketch(fsiplate_response *self, const fp_motion *motion,
                                  const fp_stress *stress) {
  const fp_model *model = self->problem->model;
  const double *const fields[FP_SKETCHED_FIELDS] = {motion->velocity, stress->pressure,
                                                    motion->displacement};
  const fp_index sizes[FP_SKETCHED_FIELDS] = {model->velocity->value_count,
                                              model->pressure->value_count,
                                              model->plates->nodes->value_count};
  fp_sketch sketch = {0};
  for (int field = 0; field < FP_SKETCHED_FIELDS; field++)
    for (fp_index i = 0; i < sizes[field]; i++)
      sketch.sums[field][i % FP_SKETCH_SIZE] +=
          fp_noise(((uint64_t)self->problem->partition->index << 32) + i) * fields[field][i];
  FP_TRY(fp_partition_sum(self->problem->partition, (int64_t)FP_SKETCHED_FIELDS * FP_SKETCH_SIZE,
                          *sketch.sums));
  FP_RESIZE(self, self->sketches, fp_term_count(self));
  self->sketches[self->krylov->step_count] = sketch;
  return FSIPLATE_OK;
}

static fsiplate_status lay_out_bands(fsiplate_response *self, fp_band whole) {
  self->band_count = (int)fmax(ceil(log(whole.highest / whole.lowest) / log(band_ratio)), 1);
  FP_ARRAY(self, self->bands, self->band_count);
  for (int b = 0; b < self->band_count; b++)
    self->bands[b] = (fp_band){fp_band_point(&whole, (double)b / self->band_count),
                               fp_band_point(&whole, (b + 1.0) / self->band_count), .width = 1};
  return FSIPLATE_OK;
}

static fsiplate_status update_poles(fsiplate_response *self) {
  fp_drop(self, self->ritz_owner);
  FP_OBJECT(self, self->ritz_owner);
  return fp_krylov_find_poles(self->ritz_owner, self->krylov, &self->ritz);
}

/* The half-width of a peak, relative to its frequency, but no less than the solves can resolve. */
static double relative_width(const fsiplate_response *self, double complex pole) {
  return fmax(-creal(pole) / cimag(pole), self->noise / self->tolerance);
}

static bool is_in_band(const fp_band *band, double frequency) {
  return frequency >= band->lowest && frequency <= band->highest;
}

/* The largest ratio of an error to what it may be, at some frequencies of a band. A mode that the
 * model lacks shows only faintly beside its peak. So that none is stepped over, the error there
 * must be smaller by the ratio of the narrowest peak's width to the distance from one. */
static fsiplate_status judge_point(const fsiplate_response *self, const fp_band *band,
                                   double frequency, double width, double *worst) {
  const double distance = fp_response_clearance(self, frequency) / frequency;
  double error;
  FP_TRY(fp_response_truncation(self, band, frequency, &error));
  *worst = fmax(*worst, error / fmax(self->tolerance * fmin(width / distance, 1), finest_solve));
  return FSIPLATE_OK;
}

static fsiplate_status judge_grid(const fsiplate_response *self, const fp_band *band,
                                  double *worst) {
  for (int k = 0; k <= FP_BAND_POINTS; k++)
    FP_TRY(judge_point(self, band, fp_band_point(band, (double)k / FP_BAND_POINTS), band->width,
                       worst));
  return FSIPLATE_OK;
}

static fsiplate_status judge_band(fsiplate_response *self, fp_band *band, double *worst) {
  FP_ACTIVITY(self, KRYLOV);
  *worst = 0;
  FP_TRY(judge_grid(self, band, worst));
  if (*worst > 1) /* the poles cost more, and are not needed to know that */
    return FSIPLATE_OK;
  FP_TRY(update_poles(self));
  band->width = 1;
  for (int k = 0; k < self->ritz.count; k++) {
    const double frequency = cimag(self->ritz.pairs[k].pole),
                 own = relative_width(self, self->ritz.pairs[k].pole);
    const double peak = frequency * (1 + own) + creal(self->ritz.pairs[k].pole);
    if (frequency > band->lowest / band_margin && frequency < band_margin * band->highest)
      band->width = fmin(band->width, own);
    if (is_in_band(band, peak))
      FP_TRY(judge_point(self, band, peak, 1, worst));
  }
  return judge_grid(self, band, worst);
}

/* Sets `is_whole` if the space holds the whole response, so that no step is left to take. */
static fsiplate_status take_steps(const sweep *self, const fp_band *band, int count, double error,
                                  bool *is_whole) {
  fp_subspace *subspace = self->subspace;
  const fp_krylov *krylov = subspace->krylov;
  for (int i = 0; i < count && krylov->step_count < krylov->size; i++) {
    FP_TRY(fp_dynamics_report(subspace->dynamics, fmin(error, 1)));
    FP_TRY(fp_subspace_extend(subspace, fp_band_point(band, shift_place)));
    FP_TRY(
        add_sketch(self->response, subspace->latest, subspace->stresses[krylov->step_count - 1]));
  }
  *is_whole = krylov->step_count == krylov->size;
  for (int b = 0; b < self->response->band_count && *is_whole; b++)
    self->response->bands[b].reference = krylov->step_count;
  return FSIPLATE_OK;
}

/* Takes steps for a band, up to `*budget`, unless it has converged. */
static fsiplate_status converge_band(const sweep *self, fp_band *band, int *budget) {
  fsiplate_response *response = self->response;
  double worst = INFINITY;
  if (band->reference > 0)
    FP_TRY(judge_band(response, band, &worst));
  self->subspace->dynamics->solver->outlook.solves = band->reference > 0 ? 0 : USUAL_BAND_STEPS;
  for (int count = LAG + 1; worst > 1 && *budget > 0; count = fp_subspace_batch(self->subspace)) {
    bool is_whole;
    FP_TRY(take_steps(self, band, count, worst * response->tolerance, &is_whole));
    if (is_whole)
      break;
    *budget -= count;
    band->reference = response->krylov->step_count - FP_MAX(LAG, count - 1);
    FP_TRY(judge_band(response, band, &worst));
  }
  return FSIPLATE_OK;
}

/* The steps for one band change the others a little, so they are all judged again. */
static fsiplate_status converge_bands(const sweep *self) {
  FP_SCOPE(scope, self->response);
  fsiplate_response *response = self->response;
  int *budgets, steps = -1;
  FP_ARRAY(scope, budgets, response->band_count);
  for (int b = 0; b < response->band_count; b++)
    budgets[b] = MAX_BAND_STEPS;
  for (int round = 0; round < MAX_ROUNDS && steps < response->krylov->step_count; round++) {
    steps = response->krylov->step_count;
    for (int b = 0; b < response->band_count; b++)
      FP_TRY(converge_band(self, &response->bands[b], &budgets[b]));
  }
  return update_poles(response);
}

/* A pole makes a peak if the response there stands out from the mean of two beside it. */
static fsiplate_status find_peaks(fsiplate_response *self) {
  const fp_band range = {self->bands[0].lowest, self->bands[self->band_count - 1].highest,
                         .width = 1};
  FP_ARRAY(self, self->peaks, self->ritz.count);
  for (int k = 0; k < self->ritz.count; k++) {
    FP_SCOPE(scope, self);
    const double frequency = cimag(self->ritz.pairs[k].pole),
                 width = relative_width(self, self->ritz.pairs[k].pole);
    if (!is_in_band(&range, frequency) || width > 1)
      continue;
    double complex *weights[3];
    for (int i = 0; i < 3; i++)
      FP_TRY(fp_response_weigh(scope, self, self->krylov->step_count,
                               frequency * (1 + width * (0.5 * i - 0.4)), &weights[i]));
    for (int j = 0; j < fp_term_count(self); j++)
      weights[0][j] = (weights[0][j] + weights[2][j]) / 2;
    if (fp_response_compare(self, weights[1], weights[0]) > least_prominence * self->tolerance)
      self->peaks[self->peak_count++] = fmin(creal(self->ritz.pairs[k].pole), 0) + I * frequency;
  }
  return FSIPLATE_OK;
}

/* Solves for y₀. */
static fsiplate_status start(void *owner, sweep *self, const fsiplate_state **first) {
  FP_SCOPE(scope, owner);
  fsiplate_response *response = self->response;
  fp_subspace *subspace = self->subspace;
  fp_balance stage;
  response->first_shift = fp_band_point(response->bands, shift_place);
  response->rounding = subspace->drift / pow(response->first_shift, 2);
  FP_TRY(fp_stage_open(scope, response->problem, 0, &stage));
  FP_TRY(fp_dynamics_stage(subspace->dynamics, 0, 1 / response->first_shift, subspace->latest,
                           &stage));
  fp_dynamics_warn_of_rounding(subspace->dynamics);
  FP_TRY(add_sketch(response, stage.motion, stage.stress));
  FP_REQUIRE(response,
             fp_response_compare(response, (double complex[]){1}, (double complex[]){0}) > 0,
             "nothing drives the response: all loads, forces and boundary data are zero; give one "
             "an amplitude");
  FP_TRY(fp_subspace_add_start(subspace, stage.motion));
  response->first_length = subspace->coordinates[0];
  return fp_state_of(owner, response->problem, stage.motion, stage.stress, first);
}

static fsiplate_status build(fsiplate_response *response, fsiplate_solver *solver) {
  FP_SCOPE(scope, response);
  sweep self = {.response = response};
  fp_dynamics *dynamics;
  const fsiplate_state *first;
  FP_TRY(fp_dynamics_create(scope, solver, FP_SAMPLING, &dynamics));
  dynamics->tolerance = response->noise;
  solver->outlook = (fp_outlook){.solves = USUAL_BAND_STEPS};
  FP_TRY(fp_subspace_create(scope, dynamics, response->bands[0].lowest, &self.subspace));
  FP_TRY(fp_keep(response, response->krylov = self.subspace->krylov));
  FP_TRY(start(response, &self, &first));
  FP_TRY(converge_bands(&self));
  response->solves = dynamics->solves;
  response->iterations = dynamics->iterations;
  FP_ARRAY(response, response->terms, fp_term_count(response));
  response->terms[0] = first;
  FP_TRY(fp_subspace_finish(response, self.subspace, response->terms + 1));
  return find_peaks(response);
}

static fsiplate_status create_response(void *owner, fsiplate_solver *solver, fp_band range,
                                       double tolerance, double noise,
                                       fsiplate_response **response) {
  fsiplate_response *self;
  FP_OBJECT(owner, self);
  FP_TRY(fp_keep(self, self->problem = solver->problem));
  self->tolerance = tolerance;
  self->noise = fmin(solver->gmres->tolerance, fmax(noise, finest_solve));
  *response = self;
  FP_TRY(lay_out_bands(self, range));
  return build(self, solver);
}

/* The tolerance of a solve that the narrowest peak needs. Without damping none would do. */
static double find_needed_noise(const fsiplate_response *self) {
  double needed = INFINITY;
  for (int k = 0; k < self->peak_count && self->problem->viscosity > 0; k++)
    needed = fmin(needed, -self->tolerance * creal(self->peaks[k]) / cimag(self->peaks[k]));
  return fmax(needed, finest_solve);
}

typedef struct {
  void *owner;
  fp_band range;
  double tolerance;
  fsiplate_response *response;
} order;

static fsiplate_status fill_order(void *data, fsiplate_solver *solver) {
  order *self = data;
  FP_TRY(create_response(self->owner, solver, self->range, self->tolerance,
                         solve_fraction * self->tolerance, &self->response));
  const double needed = find_needed_noise(self->response);
  if (needed >= self->response->noise)
    return FSIPLATE_OK;
  const int64_t solves = self->response->solves, iterations = self->response->iterations;
  fp_drop(self->owner, self->response);
  FP_TRY(create_response(self->owner, solver, self->range, self->tolerance, needed / repeat_margin,
                         &self->response));
  self->response->solves += solves;
  self->response->iterations += iterations;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_response_create(fsiplate_solver *solver, double from, double to,
                                         double tolerance, fsiplate_response **response) {
  FP_REQUIRE_HANDLE(solver);
  FP_REQUIRE_POINTER(solver, response);
  FP_TRY(fp_check_range(solver, from, to));
  FP_REQUIRE(solver, tolerance >= 0 && tolerance < 1,
             "the response's tolerance must be above 0 and below 1, not %g", tolerance);
  FP_ACTIVITY(solver, STEPPING);
  FP_SCOPE(scope, solver);
  order wanted = {.owner = scope,
                  .range = {2 * FP_PI * from, 2 * FP_PI * to, .width = 1},
                  .tolerance = tolerance > 0 ? tolerance : default_tolerance};
  FP_TRY(fp_solver_lend(solver, fill_order, &wanted));
  wanted.response->from = from;
  wanted.response->to = to;
  FP_TRY(fp_warn_of_response(wanted.response));
  *response = fp_retain(wanted.response);
  return FSIPLATE_OK;
}
