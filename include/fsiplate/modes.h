/** @file
 * Natural frequencies and mode shapes of the plates.
 */
#ifndef FSIPLATE_MODES_H
#define FSIPLATE_MODES_H

#include "problem.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The lowest modes of a problem's plates, by ascending frequency. */
typedef struct fsiplate_modes fsiplate_modes;

/** What the plates vibrate against. */
typedef enum fsiplate_medium {
  FSIPLATE_MEDIUM_DRY = 0, /**< Nothing. */
  /** The fluid's added mass, without viscosity. Traction and pressure boundaries are open; a
   * cavity that has none keeps its volume. A gas adds its stiffness, and modes of its own. */
  FSIPLATE_MEDIUM_WET = 1
} fsiplate_medium;

/** Finds the `count` lowest modes, each repeated frequency as often as it occurs. A plate that
 * is free to move as a rigid body has modes of frequency 0. */
FSIPLATE_API fsiplate_status fsiplate_modes_create(fsiplate_problem *problem,
                                                   fsiplate_medium medium, int64_t count,
                                                   fsiplate_modes **modes);

/** Gives up the caller's reference to modes. */
FSIPLATE_API void fsiplate_modes_destroy(fsiplate_modes *modes);

/** Copies out the angular frequencies. */
FSIPLATE_API fsiplate_status fsiplate_modes_get_frequencies(const fsiplate_modes *modes,
                                                            int64_t length, double *frequencies);

/** Copies out a shape as the values of a displacement, scaled so that the largest is 1. */
FSIPLATE_API fsiplate_status fsiplate_modes_get_shape(const fsiplate_modes *modes, int64_t mode,
                                                      int64_t length, double *values);

#ifdef __cplusplus
}
#endif

#endif
