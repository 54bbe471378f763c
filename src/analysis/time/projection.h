/* Making a motion's velocities satisfy the constraints. A step takes any defect in them for an
 * impulse, and adds that to its pressure. Backward Euler then forgets it, but the midpoint rule
 * carries it on for ever, with alternating sign, and BDF2 loses its order. The projections solve
 * with τ = `step`, and leave a motion that replaces the given one with `owner`. */
#ifndef FP_ANALYSIS_TIME_PROJECTION_H
#define FP_ANALYSIS_TIME_PROJECTION_H

#include "analysis/dynamics.h"

/* Whether a motion has the values that the walls and velocity boundaries have at `time`. */
fsiplate_status fp_motion_fits_boundaries(fp_dynamics *dynamics, double time,
                                          const fp_motion *motion, bool *fits);

/* The motion after the `impulse` that makes it fit the constraints and the boundary data at `time`.
 * One that fits already stays as it is. */
fsiplate_status fp_project_motion(void *owner, fp_dynamics *dynamics, double time, double step,
                                  const fp_motion **motion, double *impulse);

/* Takes the defect that a solver's tolerance has left down to rounding. */
fsiplate_status fp_polish_motion(void *owner, fp_dynamics *dynamics, double step,
                                 const fp_motion **motion);

/* The `duration` times the largest difference of two pressures in one cavity. */
fsiplate_status fp_measure_impulse(const fsiplate_problem *problem, const fp_stress *stress,
                                   double duration, double *impulse);

#endif
