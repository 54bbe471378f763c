/** @file
 * The damped modes of plates in a viscous fluid.
 *
 * A mode goes as e^{st}. Its pole s gives the frequency Im s/2π and the quality factor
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

/** Finds the `count` lowest modes with Q above 0.52, at most 200, each repeated one as often as it
 * occurs. Those of a gas are among them, and rigid motions are not. Loads, boundary data and
 * initial values play no part. It prepares the solver for steps of its own choice. */
FSIPLATE_API fsiplate_status fsiplate_resonances_create(fsiplate_solver *solver, int64_t count,
                                                        fsiplate_resonances **resonances);

/** Gives up the caller's reference to resonances. */
FSIPLATE_API void fsiplate_resonances_destroy(fsiplate_resonances *resonances);

/** Copies out the complex poles. Without viscosity their real parts are 0. */
FSIPLATE_API fsiplate_status fsiplate_resonances_get_poles(const fsiplate_resonances *resonances,
                                                           int64_t length, double *poles);

/** Copies out the complex values of a field, other than ż and the stress, for a mode from 0 on. A
 * mode is scaled so that the largest |w| is 1, or the largest |p| if only a gas moves, and turned
 * so that this field is as nearly real as it can be. */
FSIPLATE_API fsiplate_status fsiplate_resonances_get_field(const fsiplate_resonances *resonances,
                                                           int64_t mode, fsiplate_field field,
                                                           int64_t length, double *values);

/** Gives the number of solves that the search took, and of their iterations in all. */
FSIPLATE_API fsiplate_status fsiplate_resonances_get_cost(const fsiplate_resonances *resonances,
                                                          int64_t *solves, int64_t *iterations);

#ifdef __cplusplus
}
#endif

#endif
