/* Evaluating a response's reduced model. */
#include "analysis/frequency/response.h"

#include "analysis/scales.h"
#include "base/point.h"
#include "linalg/vector.h"

fsiplate_status fp_response_weigh(void *owner, const fsiplate_response *response, int steps,
                                  double frequency, double complex **weights) {
  const double complex s = I * frequency;
  FP_ARRAY(owner, *weights, fp_term_count(response));
  FP_TRY(fp_krylov_solve(response->krylov, steps, s, 0, *weights + 1));
  (*weights)[0] = 1;
  for (int j = 1; j <= steps; j++)
    (*weights)[j] *= (response->first_shift - s) * response->first_length;
  return FSIPLATE_OK;
}

double fp_response_compare(const fsiplate_response *response, const double complex *weights,
                           const double complex *others) {
  double worst = 0;
  for (int field = 0; field < FP_SKETCHED_FIELDS; field++) {
    double size = 0, gap = 0;
    for (int k = 0; k < FP_SKETCH_SIZE; k++) {
      double complex value = 0, difference = 0;
      for (int j = 0; j < fp_term_count(response); j++) {
        value += weights[j] * response->sketches[j].sums[field][k];
        difference += (weights[j] - others[j]) * response->sketches[j].sums[field][k];
      }
      size = hypot(size, cabs(value));
      gap = hypot(gap, cabs(difference));
    }
    if (gap > 0)
      worst = fmax(worst, gap / fmax(size, gap));
  }
  return worst;
}

double fp_response_clearance(const fsiplate_response *response, double frequency) {
  double least = frequency;
  for (int k = 0; k < response->ritz.count; k++)
    least = fmin(least, cabs(I * frequency - response->ritz.pairs[k].pole));
  return least;
}

fsiplate_status fp_response_truncation(const fsiplate_response *response, const fp_band *band,
                                       double frequency, double *error) {
  FP_SCOPE(scope, response);
  double complex *latest, *earlier;
  FP_TRY(fp_response_weigh(scope, response, response->krylov->step_count, frequency, &latest));
  FP_TRY(fp_response_weigh(scope, response, band->reference, frequency, &earlier));
  *error = fp_response_compare(response, latest, earlier);
  return FSIPLATE_OK;
}

/* A solve's error moves each pole by about that fraction of it. */
fsiplate_status fp_response_error(const fsiplate_response *response, double frequency,
                                  double *error) {
  const fp_band *band = response->bands;
  while (band + 1 < response->bands + response->band_count &&
         frequency > band->highest * (1 + FP_SAME_FREQUENCY))
    band++;
  FP_TRY(fp_response_truncation(response, band, frequency, error));
  const double noise = response->noise * frequency / fp_response_clearance(response, frequency);
  *error = fmin(fmax(*error, noise + response->rounding), 1);
  return FSIPLATE_OK;
}

fsiplate_status fp_check_frequency(const void *object, double frequency) {
  FP_REQUIRE(object, frequency > 1 / FP_HIGHEST_FREQUENCY && frequency < FP_HIGHEST_FREQUENCY,
             "a frequency must be finite and above 0, not %g", frequency);
  return FSIPLATE_OK;
}

static fsiplate_status weigh_for_host(void *owner, const fsiplate_response *response,
                                      double frequency, double complex **weights) {
  FP_TRY(fp_check_frequency(response, frequency));
  return fp_response_weigh(owner, response, response->krylov->step_count, 2 * FP_PI * frequency,
                           weights);
}

fsiplate_status fp_response_phasor(void *owner, const fsiplate_response *response, double frequency,
                                   fp_phasor *phasor) {
  FP_SCOPE(scope, owner);
  double complex *weights;
  FP_TRY(weigh_for_host(scope, response, frequency, &weights));
  return fp_phasor_combine(owner, fp_term_count(response), response->terms, weights, phasor);
}

void fsiplate_response_destroy(fsiplate_response *response) {
  fp_release(response);
}

fsiplate_status fsiplate_response_get_count(const fsiplate_response *response,
                                            fsiplate_response_count what, int64_t *count) {
  FP_REQUIRE_HANDLE(response);
  FP_REQUIRE_ENUM(response, what, FSIPLATE_RESPONSE_ITERATIONS);
  FP_REQUIRE_POINTER(response, count);
  const int64_t counts[] = {[FSIPLATE_RESPONSE_OUTPUTS] = response->output_count,
                            [FSIPLATE_RESPONSE_ORDER] = response->krylov->step_count,
                            [FSIPLATE_RESPONSE_PEAKS] = response->peak_count,
                            [FSIPLATE_RESPONSE_SOLVES] = response->solves,
                            [FSIPLATE_RESPONSE_ITERATIONS] = response->iterations};
  *count = counts[what];
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_response_get_peaks(const fsiplate_response *response, int64_t length,
                                            double *poles) {
  FP_REQUIRE_HANDLE(response);
  FP_REQUIRE_ARRAY(response, poles, length, (int64_t)2 * response->peak_count);
  fp_copy(response, length, (const double *)response->peaks, poles);
  return FSIPLATE_OK;
}

fsiplate_status fp_response_evaluate(const fsiplate_response *response, double frequency,
                                     int64_t count, const double *rows, double *amplitudes,
                                     double *error) {
  FP_SCOPE(scope, response);
  const int64_t terms = fp_term_count(response);
  double complex *weights;
  FP_TRY(weigh_for_host(scope, response, frequency, &weights));
  if (error)
    FP_TRY(fp_response_error(response, 2 * FP_PI * frequency, error));
  for (int64_t i = 0; i < count; i++) {
    double complex sum = 0;
    for (int64_t j = 0; j < terms; j++)
      sum += rows[i * terms + j] * weights[j];
    amplitudes[2 * i] = creal(sum);
    amplitudes[2 * i + 1] = cimag(sum);
  }
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_response_evaluate(const fsiplate_response *response, double frequency,
                                           int64_t length, double *amplitudes, double *error) {
  FP_REQUIRE_HANDLE(response);
  FP_REQUIRE_ARRAY(response, amplitudes, length, (int64_t)2 * response->output_count);
  FP_ACTIVITY(response, OUTPUT);
  return fp_response_evaluate(response, frequency, response->output_count, response->outputs,
                              amplitudes, error);
}

fsiplate_status fsiplate_response_get_field(const fsiplate_response *response, double frequency,
                                            fsiplate_field field, int64_t length, double *values) {
  FP_REQUIRE_HANDLE(response);
  FP_ACTIVITY(response, OUTPUT);
  FP_SCOPE(scope, response);
  fp_phasor phasor;
  FP_TRY(fp_response_phasor(scope, response, frequency, &phasor));
  return fp_phasor_get_field(phasor, field, length, values);
}

/* The weights are U (σ₀ − s) (s − A)⁻¹ b = U ((s − A)⁻¹ (σ₀ − A) b − b). */
fsiplate_status fsiplate_response_get_state_space(const fsiplate_response *response,
                                                  int64_t a_length, double *a, int64_t b_length,
                                                  double *b, int64_t c_length, double *c,
                                                  int64_t d_length, double *d) {
  FP_REQUIRE_HANDLE(response);
  const int64_t order = response->krylov->step_count, outputs = response->output_count;
  FP_REQUIRE_ARRAY(response, a, a_length, order * order);
  FP_REQUIRE_ARRAY(response, b, b_length, order);
  FP_REQUIRE_ARRAY(response, c, c_length, outputs * order);
  FP_REQUIRE_ARRAY(response, d, d_length, outputs);
  FP_ACTIVITY(response, OUTPUT);
  FP_SCOPE(scope, response);
  fp_realization system;
  FP_TRY(fp_krylov_realize(scope, response->krylov, 0,
                           response->bands[response->band_count - 1].highest, &system));
  fp_scale(scope, order, response->first_length, system.b, system.b);
  for (int64_t i = 0; i < order; i++) {
    for (int64_t j = 0; j < order; j++)
      a[i * order + j] = system.a[i + j * order];
    b[i] = response->first_shift * system.b[i] - fp_dot(scope, order, a + i * order, system.b);
  }
  for (int64_t i = 0; i < outputs; i++) {
    const double *row = response->outputs + i * (order + 1);
    d[i] = row[0];
    for (int64_t j = 0; j < order; j++) {
      c[i * order + j] = fp_dot(scope, order, row + 1, system.u + j * order);
      d[i] -= c[i * order + j] * system.b[j];
    }
  }
  return FSIPLATE_OK;
}
