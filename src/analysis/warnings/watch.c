#include "analysis/warnings/watch.h"

#include "analysis/time/scheme.h"
#include "analysis/warnings/limits.h"
#include "base/point.h"
#include "linalg/vector.h"

#include <float.h>

/* The budget is open if it misses by this fraction of the largest term that it has had. */
static const double open_budget = 1e-5;

/* The scheme's loss matters once it is this many times the viscous one, and this fraction of the
 * largest energy. In the first steps from rest it always is, and says nothing of the run. */
static const double dominant_loss = 4, noticeable_loss = 0.01;
enum { STARTING_STEPS = 10 };

/* With this many, the midpoint rule has a frequency within 1%. */
static const double steps_per_period = 20;

/* Damping matters once the kinetic energy is this fraction of the whole. */
static const double swinging_fraction = 0.1;

/* w stands still if its variance is below this fraction of its square. The cells are checked again
 * once the frequency has risen by this factor. */
static const double least_variance = 1e-10, frequency_rise = 1.2;

struct fp_watch {
  fp_object object;
  double *excesses; /* the largest of each cavity's loads */
  double peak_term, peak_energy;
  struct losses {
    int64_t steps;
    double scheme, viscous;
    double worst, its_frequency; /* about the most that the scheme has lost in one step */
  } losses;
  struct swing {
    double duration, peak_kinetic;
    double *shapes, squares, speeds; /* the integrals over time of w, of its square and of ẇ² */
    double checked;                  /* the frequency for which the cells have passed */
  } swing;
  fp_limits limits;
  struct {
    bool ambient, budget, scheme, cells;
  } warned;
};

fsiplate_status fp_watch_create(void *owner, const fp_dynamics *dynamics, fp_watch **watch) {
  fp_watch *self;
  FP_OBJECT(owner, self);
  FP_ARRAY(self, self->excesses, dynamics->problem->model->cavities->count);
  FP_ARRAY(self, self->swing.shapes, dynamics->problem->model->plates->nodes->value_count);
  *watch = self;
  return FSIPLATE_OK;
}

/* The digits that the host's own sum of signal and ambient pressure has lost. */
static void watch_ambient(fp_watch *self, const fp_dynamics *dynamics) {
  const fp_loads *loads = dynamics->loads;
  for (fp_index c = 0; c < dynamics->problem->model->cavities->count; c++) {
    const double excess = self->excesses[c] = fmax(self->excesses[c], loads->excess[c]);
    const double rounding = DBL_EPSILON * fabs(loads->ambient[c]);
    if (self->warned.ambient || excess == 0 || rounding <= FP_NOTICEABLE_ROUNDING * excess)
      continue;
    self->warned.ambient = true;
    fp_warn(
        self,
        "the loads differ by only %.1g from an ambient pressure of %g, so rounding errors make "
        "up %.1g of the velocity u and the displacement w that they cause; give gauge pressures",
        excess, loads->ambient[c], fmin(rounding / excess, 1));
  }
}

static void watch_budget(fp_watch *self, const fp_dynamics *dynamics, const fsiplate_state *state) {
  const double terms[] = {state->initial_energy, state->work, -fp_physical_loss(state),
                          -state->scheme_loss, -state->energy};
  double defect = 0;
  for (int i = 0; i < FP_COUNT(terms); i++) {
    defect += terms[i];
    self->peak_term = fmax(self->peak_term, fabs(terms[i]));
  }
  const bool is_explained = self->warned.budget || dynamics->warned[FP_NORM_VELOCITY];
  if (is_explained || fabs(defect) <= open_budget * self->peak_term)
    return;
  self->warned.budget = true;
  fp_warn(self,
          "at time %g the energy budget does not close: it misses by %.3g, which is %.1g of its "
          "largest term, so the results are no more accurate than that; lower the solver's "
          "tolerance",
          state->time, defect, fabs(defect) / self->peak_term);
}

/* The angular frequency at which the shape of a step's motion would vibrate: its Rayleigh
 * quotient. */
static fsiplate_status find_natural_frequency(fp_dynamics *dynamics, const fsiplate_state *before,
                                              const fsiplate_state *after, double *frequency) {
  FP_SCOPE(scope, dynamics);
  const double step = after->last_step;
  fp_motion *rate;
  fp_energies of_rate, now;
  FP_TRY(fp_motion_create(scope, dynamics->problem->model, &rate));
  fp_axpby(scope, rate->size, 1 / step, after->motion->all, -1 / step, before->motion->all,
           rate->all);
  FP_TRY(fp_dynamics_energies(dynamics, rate, &of_rate));
  FP_TRY(fp_dynamics_energies(dynamics, after->motion, &now));
  *frequency = now.kinetic > 0 ? sqrt(fmax(of_rate.potential, 0) / now.kinetic) : 0;
  return FSIPLATE_OK;
}

/* Takes in a step, and gives the plates' angular frequency so far: the root mean square of ẇ over
 * the standard deviation of w. A start's fast ripples hardly count in that. */
static fsiplate_status follow_swing(struct swing *swing, const fsiplate_state *before,
                                    const fsiplate_state *after, double *frequency) {
  const double step = after->last_step;
  double sums[3] = {0};
  for (fp_index i = 0; i < after->problem->model->plates->nodes->value_count; i++) {
    const double old = before->motion->displacement[i], now = after->motion->displacement[i];
    swing->shapes[i] += step * (old + now) / 2;
    sums[0] += step * (old + now) * (old + now) / 4;
    sums[1] += (now - old) * (now - old) / step;
    sums[2] += swing->shapes[i] * swing->shapes[i];
  }
  FP_TRY(fp_partition_sum(after->problem->partition, FP_COUNT(sums), sums));
  swing->duration += step;
  swing->squares += sums[0];
  swing->speeds += sums[1];
  const double variance = swing->squares - sums[2] / swing->duration;
  *frequency = variance > least_variance * swing->squares ? sqrt(swing->speeds / variance) : 0;
  return FSIPLATE_OK;
}

/* The frequency counts once the steps have followed a period of it. */
static fsiplate_status watch_cells(fp_watch *self, const fp_dynamics *dynamics,
                                   const fsiplate_state *before, const fsiplate_state *after) {
  if (self->warned.cells || dynamics->problem->viscosity == 0)
    return FSIPLATE_OK;
  struct swing *swing = &self->swing;
  double frequency;
  FP_TRY(follow_swing(swing, before, after, &frequency));
  swing->peak_kinetic = fmax(swing->peak_kinetic, dynamics->kinetic_energy);
  const bool is_followed =
      frequency * swing->duration >= 2 * FP_PI && frequency * after->last_step <= 1;
  const bool matters = swing->peak_kinetic >= swinging_fraction * self->peak_energy;
  if (!is_followed || !matters || frequency < frequency_rise * swing->checked)
    return FSIPLATE_OK;
  swing->checked = frequency;
  return fp_warn_of_thick_cells(dynamics->problem, frequency, &self->warned.cells);
}

static fsiplate_status watch_scheme(fp_watch *self, fp_dynamics *dynamics, fsiplate_scheme scheme,
                                    const fsiplate_state *before, const fsiplate_state *after) {
  if (self->warned.scheme || scheme == FSIPLATE_SCHEME_MIDPOINT)
    return FSIPLATE_OK;
  struct losses sums = self->losses;
  double loss;
  FP_TRY(fp_scheme_damping(dynamics, scheme, before, after, &loss));
  if (loss > 2 * sums.worst) {
    sums.worst = loss;
    FP_TRY(find_natural_frequency(dynamics, before, after, &sums.its_frequency));
  }
  sums.steps++;
  sums.scheme += loss;
  sums.viscous += fp_physical_loss(after) - fp_physical_loss(before);
  self->losses = sums;
  self->warned.scheme = sums.steps >= STARTING_STEPS &&
                        sums.scheme > dominant_loss * sums.viscous &&
                        sums.scheme > noticeable_loss * self->peak_energy;
  const double periods = after->last_step * sums.its_frequency / (2 * FP_PI);
  if (self->warned.scheme)
    fp_warn(
        self,
        "by time %g the time scheme has lost an energy of %.3g, and viscosity only %.3g, so the "
        "damping is mostly the scheme's; if it matters, use the midpoint scheme with a step of "
        "at most %.2g",
        after->time, sums.scheme, sums.viscous,
        after->last_step / fmax(1, steps_per_period * periods));
  return FSIPLATE_OK;
}

fsiplate_status fp_watch_steady_state(fp_watch *watch, const fsiplate_state *state) {
  return fp_watch_state(watch, state, INFINITY, &watch->limits);
}

fsiplate_status fp_watch_step(fp_watch *watch, fp_dynamics *dynamics, fsiplate_scheme scheme,
                              const fsiplate_state *before, const fsiplate_state *after) {
  watch->peak_energy = fmax(watch->peak_energy, fmax(before->energy, after->energy));
  FP_TRY(watch_scheme(watch, dynamics, scheme, before, after));
  FP_TRY(watch_cells(watch, dynamics, before, after));
  FP_TRY(fp_watch_state(watch, after, after->last_step, &watch->limits));
  fp_dynamics_warn_of_rounding(dynamics);
  watch_ambient(watch, dynamics);
  watch_budget(watch, dynamics, after);
  return FSIPLATE_OK;
}
