/* The frequency response. With y₀ the stage from rest under the loads, at the shift σ₀,
 *
 *     y(s) = y₀ + (σ₀ − s) (s − L)⁻¹ y₀,
 *
 * for any boundary data, and the last term is a combination of the z of a Krylov space from y₀. */
#ifndef FP_ANALYSIS_FREQUENCY_RESPONSE_H
#define FP_ANALYSIS_FREQUENCY_RESPONSE_H

#include "analysis/frequency/subspace.h"
#include "fsiplate/response.h"

#include <math.h>

enum { FP_SKETCHED_FIELDS = 3, FP_SKETCH_SIZE = 32 };

/* Sums of the values of u, p and w, with random signs. They combine as the fields do, and have
 * about their Euclidean norms. */
typedef struct {
  double sums[FP_SKETCHED_FIELDS][FP_SKETCH_SIZE];
} fp_sketch;

/* Angular frequencies that one shift serves. */
typedef struct {
  double lowest, highest;
  double width;  /* of the narrowest peak in or near it, relative to its frequency */
  int reference; /* the steps of an earlier model, whose difference bounds the error */
} fp_band;

/* A band is judged at its ends and at the frequencies that cut it into so many equal ratios. */
enum { FP_BAND_POINTS = 12 };

static inline double fp_band_point(const fp_band *band, double fraction) {
  return band->lowest * pow(band->highest / band->lowest, fraction);
}

struct fsiplate_response {
  fp_object object;
  const fsiplate_problem *problem;
  const fp_krylov *krylov;
  double from, to;                  /* the range, in cycles per time */
  double first_shift, first_length; /* σ₀, and the norm of y₀ */
  double tolerance, noise;          /* the second is the tolerance of a solve */
  double rounding; /* the error that a loose plate's drift leaves in the longest stages */
  int band_count;
  fp_band *bands;

  /* The terms are y₀, and then each step's z. */
  const fsiplate_state **terms;
  fp_sketch *sketches;
  int output_count;
  double *outputs; /* a row for each, with its value in each term */
  int probe_count;
  struct fp_probe *probes; /* of its table */

  fp_object *ritz_owner;
  fp_ritz_pairs ritz; /* of the model as it was last judged, and in the end of the whole */
  int peak_count;
  double complex *peaks;
  int64_t solves, iterations;
};

static inline int fp_term_count(const fsiplate_response *response) {
  return response->krylov->step_count + 1;
}

/* The weights of the terms at an angular frequency, for the model of the first `steps` steps. */
fsiplate_status fp_response_weigh(void *owner, const fsiplate_response *response, int steps,
                                  double frequency, double complex **weights);

/* The largest relative difference in a field between two sets of weights. */
double fp_response_compare(const fsiplate_response *response, const double complex *weights,
                           const double complex *others);

/* How far an angular frequency is from the nearest of the poles. */
double fp_response_clearance(const fsiplate_response *response, double frequency);

/* The error that the Krylov space leaves, by a band's reference, and that with the solves' own
 * errors as well. */
fsiplate_status fp_response_truncation(const fsiplate_response *response, const fp_band *band,
                                       double frequency, double *error);
fsiplate_status fp_response_error(const fsiplate_response *response, double frequency,
                                  double *error);

/* Frequencies within this fraction of each other differ only by rounding. */
#define FP_SAME_FREQUENCY 1e-12

fsiplate_status fp_check_frequency(const void *object, double frequency);

/* As fsiplate_response_evaluate(), for any `count` rows like those of the outputs. */
fsiplate_status fp_response_evaluate(const fsiplate_response *response, double frequency,
                                     int64_t count, const double *rows, double *amplitudes,
                                     double *error);

/* All fields at a host's frequency, in cycles per time. */
fsiplate_status fp_response_phasor(void *owner, const fsiplate_response *response, double frequency,
                                   fp_phasor *phasor);

/* Of a missed tolerance, cells that are too coarse, and amplitudes beyond the model's range. */
fsiplate_status fp_warn_of_response(const fsiplate_response *response);

#endif
