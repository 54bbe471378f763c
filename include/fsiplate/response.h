/** @file
 * The frequency response: what the loads and boundary data at time 0 bring about, taken as the
 * amplitudes of e^{iωt}.
 *
 * Frequencies are in cycles per time, ω/(2π), unlike those of modes.h. An array of complex numbers
 * has the real and the imaginary part of each side by side, and its length counts both. The damping
 * is right only on a mesh with layers (layers.h).
 */
#ifndef FSIPLATE_RESPONSE_H
#define FSIPLATE_RESPONSE_H

#include "solver.h"

#ifdef __cplusplus
extern "C" {
#endif

/** A reduced model that holds the response over a range of frequencies. To evaluate it takes no
 * further solve. */
typedef struct fsiplate_response fsiplate_response;

/** What a response can count. */
typedef enum fsiplate_response_count {
  FSIPLATE_RESPONSE_OUTPUTS = 0,   /**< The complex outputs that have been added. */
  FSIPLATE_RESPONSE_ORDER = 1,     /**< The states of the reduced model. */
  FSIPLATE_RESPONSE_PEAKS = 2,     /**< Resonances in the range that the loads excite. */
  FSIPLATE_RESPONSE_SOLVES = 3,    /**< The solves that it took. */
  FSIPLATE_RESPONSE_ITERATIONS = 4 /**< Their iterations in all. */
} fsiplate_response_count;

/** Builds the model for the frequencies 0 < `from` ≤ `to`. At each, the root mean squares of the
 * errors in u, p and w are within `tolerance` of those of the fields; 0 asks for the default, 1e-4.
 * Where they are not, a warning names the frequencies. It reads the loads once, and refuses if all
 * are zero. It warns of amplitudes that are too large for a linear model, at the peaks and at the
 * ends of the range. It leaves the solver as it found it: see fsiplate_solver_prepare(). */
FSIPLATE_API fsiplate_status fsiplate_response_create(fsiplate_solver *solver, double from,
                                                      double to, double tolerance,
                                                      fsiplate_response **response);

/** Gives up the caller's reference to a response. */
FSIPLATE_API void fsiplate_response_destroy(fsiplate_response *response);

/** Counts something in the response. */
FSIPLATE_API fsiplate_status fsiplate_response_get_count(const fsiplate_response *response,
                                                         fsiplate_response_count what,
                                                         int64_t *count);

/** Copies out the complex pole of each peak, by ascending frequency, in radians per time. A
 * peak lies at Im s/(2π), and falls to half its power at ±Re s/(2π) from there. */
FSIPLATE_API fsiplate_status fsiplate_response_get_peaks(const fsiplate_response *response,
                                                         int64_t length, double *poles);

/** Chooses ascending frequencies that draw the response well, and gives their `count`: `points` of
 * them in equal ratios from one end of the range to the other, and up to 13 around each peak.
 * `frequencies` may be NULL, to ask for the count alone; `length` is then ignored. */
FSIPLATE_API fsiplate_status fsiplate_response_choose_frequencies(const fsiplate_response *response,
                                                                  int64_t points, int64_t *count,
                                                                  int64_t length,
                                                                  double *frequencies);

/** Adds an output for each component of a field at a point, other than ż and the stress, and gives
 * the position of the first. A point that fsiplate_problem_find_point() would not find is refused.
 */
FSIPLATE_API fsiplate_status fsiplate_response_add_probe(fsiplate_response *response,
                                                         fsiplate_field field,
                                                         const double point[3], int64_t *first);

/** Adds an output for the flow rate of fsiplate_stepper_get_flux(), and gives its position. */
FSIPLATE_API fsiplate_status fsiplate_response_add_flux(fsiplate_response *response,
                                                        const char *patch, int64_t *first);

/** Adds three for the force of fsiplate_stepper_get_force(), and gives the position of the
 * first. */
FSIPLATE_API fsiplate_status fsiplate_response_add_force(fsiplate_response *response,
                                                         const char *patch, int64_t *first);

/** Gives the complex amplitude of each output, at a frequency above 0: output i is at 2i and 2i
 * + 1. `error` may be NULL. It takes an estimate of the largest relative error of u, p and w, which
 * is at most 1: then no digit is right, as happens far outside the range. */
FSIPLATE_API fsiplate_status fsiplate_response_evaluate(const fsiplate_response *response,
                                                        double frequency, int64_t length,
                                                        double *amplitudes, double *error);

/** Copies out the complex values of a field, other than ż and the stress. */
FSIPLATE_API fsiplate_status fsiplate_response_get_field(const fsiplate_response *response,
                                                         double frequency, fsiplate_field field,
                                                         int64_t length, double *values);

/** Copies out the model as the real system ẋ = A x + B v, y = C x + D v, with each matrix row after
 * row. The one input v multiplies all loads and boundary data, and y has the outputs. For the order
 * n and m outputs, the lengths are n², n, mn and m. A is in modal form, with an entry on its
 * diagonal for each real pole, and a block of 2 × 2 for each pair. */
FSIPLATE_API fsiplate_status fsiplate_response_get_state_space(const fsiplate_response *response,
                                                               int64_t a_length, double *a,
                                                               int64_t b_length, double *b,
                                                               int64_t c_length, double *c,
                                                               int64_t d_length, double *d);

#ifdef __cplusplus
}
#endif

#endif
