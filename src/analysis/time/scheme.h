/* The time schemes, each as one or two stages of dynamics.h. */
#ifndef FP_ANALYSIS_TIME_SCHEME_H
#define FP_ANALYSIS_TIME_SCHEME_H

#include "analysis/dynamics.h"

/* The τ of the stage with which a scheme starts, and of those with which it goes on. */
double fp_scheme_first_stage(fsiplate_scheme scheme, double step);
double fp_scheme_usual_stage(fsiplate_scheme scheme, double step);

/* Makes the velocities of `state`, a copy of one, satisfy the constraints, as the second-order
 * schemes need. If that changes them, the scheme starts afresh. */
fsiplate_status fp_scheme_settle(void *owner, fp_dynamics *dynamics, fsiplate_scheme scheme,
                                 double step, fsiplate_state *state);

/* Turns `state`, a copy of one, into the next. What that points to is left with `owner`. */
fsiplate_status fp_scheme_advance(void *owner, fp_dynamics *dynamics, fsiplate_scheme scheme,
                                  double step, fsiplate_state *state);

/* The energy that a step has lost for good, by the scheme's own damping. */
fsiplate_status fp_scheme_damping(fp_dynamics *dynamics, fsiplate_scheme scheme,
                                  const fsiplate_state *before, const fsiplate_state *after,
                                  double *loss);

#endif
