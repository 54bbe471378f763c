/* What a stepper warns of, once each, as it goes. */
#ifndef FP_ANALYSIS_WARNINGS_WATCH_H
#define FP_ANALYSIS_WARNINGS_WATCH_H

#include "analysis/time/stepper.h"

fsiplate_status fp_watch_create(void *owner, const fp_dynamics *dynamics, fp_watch **watch);

/* Looks at a steady state. */
fsiplate_status fp_watch_steady_state(fp_watch *watch, const fsiplate_state *state);

/* Looks at a step from `before` to `after`, whose last stage the dynamics still has. */
fsiplate_status fp_watch_step(fp_watch *watch, fp_dynamics *dynamics, fsiplate_scheme scheme,
                              const fsiplate_state *before, const fsiplate_state *after);

#endif
