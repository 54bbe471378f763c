/** @file
 * The damped modes of plates in a viscous fluid.
 *
 * A mode goes as e^{st}. Its pole s gives the frequency Im s/(2π) and the quality factor
 * Q = |s|/(−2 Re s). An array of complex numbers has the real and the imaginary part of each side
 * by side, and its length counts both. Q is right only on a mesh with layers (layers.h).
 */
#ifndef FSIPLATE_RESONANCES_H
#define FSIPLATE_RESONANCES_H

#include "solver.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The lowest modes that swing, by ascending frequency. */
typedef struct fsiplate_resonances fsiplate_resonances;

/** What resonances can count. */
typedef enum fsiplate_resonances_count {
  FSIPLATE_RESONANCES_MODES = 0,     /**< The modes. */
  FSIPLATE_RESONANCES_SOLVES = 1,    /**< The solves that the search took. */
  FSIPLATE_RESONANCES_ITERATIONS = 2 /**< Their iterations in all. */
} fsiplate_resonances_count;

/** Finds the `count` lowest modes whose Q is above 0.52, each repeated one as often as it occurs.
 * None with a Q of 0.7 or more is missed; a more damped one, which makes no peak, may be.
 * `count` is from 1 to 200, and it is an error if there are fewer. A gas's modes are among them,
 * and rigid motions are not. Loads, boundary data and initial values play no part. With the
 * solver's default tolerance, a pole is found to about 1e-5 and its Q to 1e-3. It leaves the solver
 * as it found it: see fsiplate_solver_prepare(). */
FSIPLATE_API fsiplate_status fsiplate_resonances_create(fsiplate_solver *solver, int64_t count,
                                                        fsiplate_resonances **resonances);

/** Gives up the caller's reference to resonances. */
FSIPLATE_API void fsiplate_resonances_destroy(fsiplate_resonances *resonances);

/** Counts something in the resonances. */
FSIPLATE_API fsiplate_status fsiplate_resonances_get_count(const fsiplate_resonances *resonances,
                                                           fsiplate_resonances_count what,
                                                           int64_t *count);

/** Copies out the complex poles, in radians per time. Without viscosity their real parts are 0. */
FSIPLATE_API fsiplate_status fsiplate_resonances_get_poles(const fsiplate_resonances *resonances,
                                                           int64_t length, double *poles);

/** Gives the Q of a pole, of resonances or of a response's peak. It is infinite without damping. */
FSIPLATE_API double fsiplate_pole_get_quality(double real, double imaginary);

/** Copies out the complex values of a field, other than ż and the stress, for a mode from 0 on. A
 * mode is scaled so that the largest |w| is 1, or the largest |p| if only a gas moves, and turned
 * so that this field is as nearly real as it can be. */
FSIPLATE_API fsiplate_status fsiplate_resonances_get_field(const fsiplate_resonances *resonances,
                                                           int64_t mode, fsiplate_field field,
                                                           int64_t length, double *values);

#ifdef __cplusplus
}
#endif

#endif
