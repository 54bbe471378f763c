/* A rational Krylov space of motions (linalg/krylov/rational.h). A stage of length 1/σ under no
 * loads applies σ (σ − L)⁻¹, so resonances and responses need nothing but the real solve of a time
 * step. The basis is orthonormal in the energy, in which L dissipates, so the reduced model is
 * stable. */
#ifndef FP_ANALYSIS_FREQUENCY_SUBSPACE_H
#define FP_ANALYSIS_FREQUENCY_SUBSPACE_H

#include "analysis/dynamics.h"
#include "linalg/krylov/rational.h"

typedef struct {
  fp_object object;
  fp_dynamics *dynamics;
  fp_krylov *krylov;
  double drift;  /* about the ω², of either sign, that rounding errors in K give a rigid motion */
  double spring; /* such a motion counts with this times its mass as stiffness */
  fp_motion **basis;
  double **vectors, **tails;  /* where each starts, and where its part with potential energy does */
  double **potentials;        /* the lower triangle of those parts' products */
  const fp_stress **stresses; /* of each step */
  fp_motion *latest;          /* the z of the last step */
  double *coordinates;        /* of the vector that was last taken in */
} fp_subspace;

/* `lowest` is the lowest angular frequency of interest. */
fsiplate_status fp_subspace_create(void *owner, fp_dynamics *dynamics, double lowest,
                                   fp_subspace **subspace);

/* Adds what is new in a motion to the basis, if anything. */
fsiplate_status fp_subspace_add_start(fp_subspace *self, const fp_motion *motion);

/* Takes a step from the first basis vector that none has used. */
fsiplate_status fp_subspace_extend(fp_subspace *self, double shift);

/* How many steps to take before the reduced model is looked at again, so that this costs little. */
static inline int fp_subspace_batch(const fp_subspace *self) {
  const int steps_per_further_step = 50; /* so it overshoots by 2% at most */
  return 1 + self->krylov->step_count / steps_per_further_step;
}

/* Sets a state for the z of each step. This uses the basis up. */
fsiplate_status fp_subspace_finish(void *owner, fp_subspace *self, const fsiplate_state **states);

/* A complex amplitude of all fields. */
typedef struct {
  const fsiplate_state *parts[2]; /* real and imaginary */
} fp_phasor;

fsiplate_status fp_phasor_combine(void *owner, int count, const fsiplate_state *const *states,
                                  const double complex *weights, fp_phasor *phasor);

/* The magnitude of each value, as a state. */
fsiplate_status fp_phasor_modulus(void *owner, fp_phasor phasor, const fsiplate_state **modulus);

/* Copies out a field for the host, with the two parts of each value side by side. */
fsiplate_status fp_phasor_get_field(fp_phasor phasor, fsiplate_field field, int64_t length,
                                    double *values);

/* Refuses a field that has no complex amplitude. */
fsiplate_status fp_check_linear_field(const void *object, fsiplate_field field);

/* Warns of a mode, with weights for `count` states, that is too short for the plates' cells, unless
 * `warned` is set. Then sets that. */
fsiplate_status fp_warn_of_rough_mode(struct fp_ritz_pair mode, int count,
                                      const fsiplate_state *const *states, bool *warned);

#endif
