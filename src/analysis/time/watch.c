#include "analysis/time/watch.h"

#include "analysis/time/scheme.h"
#include "base/point.h"

#include <float.h>

/* The budget is open if it misses by this share of the largest term that it has had. */
static const double open_budget = 1e-5;

/* The scheme's loss matters once it is this many times the viscous one, and this share of the
 * largest energy. In the first steps from rest it always is, and says nothing of the run. */
static const double dominant_loss = 4, noticeable_loss = 0.01;
enum { STARTING_STEPS = 10 };

/* With this many, the midpoint rule has a frequency within 1%. */
static const double steps_per_period = 20;

struct fp_watch {
  fp_object object;
  double *peaks;    /* of each of the solver's gauges */
  double *excesses; /* the largest of each cavity's loads */
  double peak_term;
  struct losses {
    int64_t steps;
    double scheme, viscous, peak_energy;
    double worst, its_frequency; /* about the most that the scheme has lost in one step */
  } losses;
  struct {
    bool deflection, rounding[FP_GAUGE_FIELDS], ambient, budget, scheme;
  } warned;
};

fsiplate_status fp_watch_create(void *owner, const fp_dynamics *dynamics, fp_watch **watch) {
  fp_watch *self;
  FP_OBJECT(owner, self);
  FP_ARRAY(self, self->peaks, dynamics->solver->accuracy->starts[FP_GAUGE_FIELDS]);
  FP_ARRAY(self, self->excesses, dynamics->problem->model->cavities->count);
  *watch = self;
  return FSIPLATE_OK;
}

/* Stretching, which the model leaves out, matters once w is half the thickness. Where that is not
 * known, the limit is the fluid's: its domain stays put, which needs w small beside the plate. */
static void watch_deflection(fp_watch *self, const fsiplate_state *state) {
  const fp_plates *plates = state->problem->model->plates;
  const fsiplate_mesh *mesh = plates->nodes->mesh;
  const double *w = state->motion->displacement;
  for (int64_t k = 0; k < (int64_t)6 * mesh->cell_count && !self->warned.deflection; k++) {
    const fp_index node = mesh->cells[k];
    const fp_plate *plate = fp_plate_at(plates->mesh, node);
    const double thickness = plates->sections[k / 6].thickness;
    const double by_width = sqrt(plate->area) / 20;
    const bool by_thickness = thickness > 0 && thickness / 2 < by_width;
    const double limit = by_thickness ? thickness / 2 : by_width;
    self->warned.deflection = fabs(w[node]) > limit;
    if (self->warned.deflection)
      fp_warn(self,
              "at time %g the deflection of plate \"%s\" is too large for a linear model: it has "
              "passed %g, which is %s",
              state->time, plate->name, limit,
              by_thickness ? "half its thickness" : "a twentieth of its width");
  }
}

/* A field that has died away is judged by the size that it once had. */
static void watch_rounding(fp_watch *self, const fp_dynamics *dynamics) {
  const fp_accuracy *accuracy = dynamics->solver->accuracy;
  double *pressures = self->peaks + accuracy->starts[FP_GAUGE_PRESSURE];
  for (fp_index i = 0; i < accuracy->starts[FP_GAUGE_FIELDS]; i++)
    self->peaks[i] = fmax(self->peaks[i], accuracy->gauges[i].size);
  for (fp_index c = 0; c < dynamics->problem->model->cavities->count; c++)
    pressures[c] = fmax(pressures[c], fabs(dynamics->loads->ambient[c]));
  fp_solver_warn_of_rounding(dynamics->solver, self->peaks, self->warned.rounding);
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

static void watch_budget(fp_watch *self, const fsiplate_state *state) {
  const double terms[] = {state->initial_energy, state->work, -state->viscous_loss,
                          -state->scheme_loss, -state->energy};
  double defect = 0;
  for (int i = 0; i < FP_COUNT(terms); i++) {
    defect += terms[i];
    self->peak_term = fmax(self->peak_term, fabs(terms[i]));
  }
  const bool is_explained = self->warned.budget || self->warned.rounding[FP_GAUGE_VELOCITY];
  if (is_explained || fabs(defect) <= open_budget * self->peak_term)
    return;
  self->warned.budget = true;
  fp_warn(self,
          "at time %g the energy budget does not close: it misses by %.3g, which is %.1g of its "
          "largest term, so the results are no more accurate than that; lower the solver's "
          "tolerance",
          state->time, defect, fabs(defect) / self->peak_term);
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
    FP_TRY(fp_dynamics_frequency(dynamics, before->motion, after->motion, after->last_step,
                                 &sums.its_frequency));
  }
  sums.steps++;
  sums.scheme += loss;
  sums.viscous += after->viscous_loss - before->viscous_loss;
  sums.peak_energy = fmax(sums.peak_energy, fmax(before->energy, after->energy));
  self->losses = sums;
  self->warned.scheme = sums.steps >= STARTING_STEPS &&
                        sums.scheme > dominant_loss * sums.viscous &&
                        sums.scheme > noticeable_loss * sums.peak_energy;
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

fsiplate_status fp_watch_step(fp_watch *watch, fp_dynamics *dynamics, fsiplate_scheme scheme,
                              const fsiplate_state *before, const fsiplate_state *after) {
  FP_TRY(watch_scheme(watch, dynamics, scheme, before, after));
  watch_deflection(watch, after);
  watch_rounding(watch, dynamics);
  watch_ambient(watch, dynamics);
  watch_budget(watch, after);
  return FSIPLATE_OK;
}
