/* What a response warns of. */
#include "analysis/frequency/response.h"
#include "analysis/warnings/limits.h"
#include "base/point.h"

#include <string.h>

/* At the very frequency of an undamped pole there is no response. */
static double beside_pole(double complex pole) {
  return cimag(pole) * (1 + FP_SAME_FREQUENCY);
}

/* The frequencies at which the tolerance is missed, as far as a message has room for them. */
typedef struct {
  char text[FP_MESSAGE_SIZE / 2];
  double first, last, worst; /* the first two are those of the interval at hand, or 0 */
} misses;

static void close_interval(const void *object, misses *list) {
  const size_t used = strlen(list->text);
  if (list->first > 0)
    fp_format(object, list->text + used, sizeof list->text - used,
              list->first < list->last ? "%sfrom %.6g to %.6g" : "%snear %.6g", used ? ", " : "",
              list->first / (2 * FP_PI), list->last / (2 * FP_PI));
  list->first = 0;
}

static fsiplate_status note_error(const fsiplate_response *self, double frequency, misses *list) {
  double error;
  FP_TRY(fp_response_error(self, frequency, &error));
  list->worst = fmax(list->worst, error);
  if (error <= self->tolerance) {
    close_interval(self, list);
    return FSIPLATE_OK;
  }
  list->first = list->first > 0 ? list->first : frequency;
  list->last = frequency;
  return FSIPLATE_OK;
}

static fsiplate_status warn_of_misses(const fsiplate_response *self) {
  misses list = {0};
  int peak = 0;
  for (const fp_band *band = self->bands; band < self->bands + self->band_count; band++)
    for (int k = 0; k <= FP_BAND_POINTS; k++) {
      const double frequency = fp_band_point(band, (double)k / FP_BAND_POINTS);
      for (; peak < self->peak_count && cimag(self->peaks[peak]) < frequency; peak++)
        FP_TRY(note_error(self, beside_pole(self->peaks[peak]), &list));
      FP_TRY(note_error(self, frequency, &list));
    }
  close_interval(self, &list);
  if (list.worst > self->tolerance)
    fp_warn(
        self,
        "the response misses its tolerance of %g, with errors of up to %.1g, at the frequencies "
        "%s; unless those are of undamped peaks, split the range or raise the tolerance",
        self->tolerance, list.worst, list.text);
  return FSIPLATE_OK;
}

static fsiplate_status warn_of_rough_peaks(const fsiplate_response *self) {
  const fp_ritz_pairs ritz = self->ritz;
  bool warned = false;
  for (int k = 0, peak = 0; k < ritz.count && peak < self->peak_count; k++)
    if (cimag(ritz.pairs[k].pole) >= cimag(self->peaks[peak])) {
      FP_TRY(
          fp_warn_of_rough_mode(ritz.pairs[k], self->krylov->step_count, self->terms + 1, &warned));
      peak++;
    }
  return FSIPLATE_OK;
}

static fsiplate_status check_amplitudes(void *owner, const fsiplate_response *self,
                                        double frequency, fp_limits *limits) {
  FP_SCOPE(scope, self);
  fp_phasor phasor;
  const fsiplate_state *amplitudes;
  FP_TRY(fp_response_phasor(scope, self, frequency / (2 * FP_PI), &phasor));
  FP_TRY(fp_phasor_modulus(scope, phasor, &amplitudes));
  return fp_watch_oscillation(owner, amplitudes, frequency, limits);
}

/* The amplitudes are largest at a peak, or else at an end of the range. */
static fsiplate_status warn_of_limits(const fsiplate_response *self) {
  FP_SCOPE(scope, self);
  fp_limits limits = {0};
  for (int k = 0; k < self->peak_count; k++)
    FP_TRY(check_amplitudes(scope, self, beside_pole(self->peaks[k]), &limits));
  FP_TRY(check_amplitudes(scope, self, self->bands[0].lowest, &limits));
  return check_amplitudes(scope, self, self->bands[self->band_count - 1].highest, &limits);
}

fsiplate_status fp_warn_of_response(const fsiplate_response *response) {
  bool warned = false;
  if (response->first_length == 0)
    fp_warn(response, "nothing moves, as a sealed, incompressible fluid bears the loads; if it is "
                      "a gas, give its bulk modulus");
  FP_TRY(warn_of_misses(response));
  FP_TRY(warn_of_rough_peaks(response));
  FP_TRY(warn_of_limits(response));
  return fp_warn_of_thick_cells(response->problem,
                                response->bands[response->band_count - 1].highest, &warned);
}
