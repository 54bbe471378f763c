/* The start, and the right side of the system in operators.h. Steppers and hosts share both. */
#ifndef FP_MODEL_RIGHT_SIDE_H
#define FP_MODEL_RIGHT_SIDE_H

#include "model/inflow.h"
#include "model/operators.h"

/* The values of u, ẇ and the plates' x at time 0, into arrays that are zero. */
fsiplate_status fp_find_start(const fsiplate_problem *problem, double *velocity,
                              double *plate_velocity, double *displacement);

/* Moves the `prescribed` values of u, which are zero off the velocity boundaries, to the right side
 * of a stage. */
fsiplate_status fp_lift_velocities(const fsiplate_problem *problem, double step,
                                   const double *prescribed, double *right_side);

/* Adds each cavity's `ambient` pressure to the values of p and of g. */
fsiplate_status fp_add_ambient(const fp_model *model, const double *ambient, double *pressure,
                               double *traction);

#endif
