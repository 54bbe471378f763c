/* The damped modes. */
#ifndef FP_ANALYSIS_FREQUENCY_RESONANCES_H
#define FP_ANALYSIS_FREQUENCY_RESONANCES_H

#include "analysis/frequency/subspace.h"
#include "fsiplate/resonances.h"

#include <math.h>

struct fsiplate_resonances {
  fp_object object;
  const fsiplate_problem *problem;
  int count;
  double complex *poles;
  fp_phasor *shapes;
  int64_t solves, iterations;
};

/* A pole counts as a resonance from this Q on. One of 0.5 does not swing at all. */
#define FP_LEAST_QUALITY 0.52

static inline double fp_quality(double complex pole) {
  return cabs(pole) / fmax(-2 * creal(pole), 0);
}

/* A start for the search, with a component of every mode. */
typedef struct {
  fp_motion *motion;
  /* If the shift is far below all modes: about the lowest angular frequency, and the Q of the
   * plates' softest motion. */
  double frequency, quality;
} fp_excitation;

/* A stage from rest under random loads, which are others for each `seed`. */
fsiplate_status fp_excite(void *owner, fp_dynamics *dynamics, double shift, int seed,
                          fp_excitation *excitation);

/* Extends a subspace until it has the `count` lowest resonances, which it leaves with `owner`. */
fsiplate_status fp_search_poles(void *owner, fp_dynamics *dynamics, int count,
                                fp_subspace **subspace, struct fp_ritz_pair **modes);

#endif
