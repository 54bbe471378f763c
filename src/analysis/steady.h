/* The state at rest or in steady flow. */
#ifndef FP_ANALYSIS_STEADY_H
#define FP_ANALYSIS_STEADY_H

#include "analysis/state.h"

/* For the data at `time`. Closed cavities keep the volume, or the gas, that they have at time 0. */
fsiplate_status fp_find_steady_state(void *owner, fsiplate_solver *solver, double time,
                                     fsiplate_state **state);

#endif
