/* The start, and the right side of the system in operators.h. Steppers and hosts share both. */
#ifndef FP_MODEL_RIGHT_SIDE_H
#define FP_MODEL_RIGHT_SIDE_H

#include "model/inflow.h"
#include "model/operators.h"

/* The values of u, ẇ and the plates' x at time 0, into arrays that are zero. */
fsiplate_status fp_find_start(const fsiplate_problem *problem, double *velocity,
                              double *plate_velocity, double *displacement);

/* Takes forces on the values of u and of the plates to a right side, and moves the `prescribed`
 * velocities there, which are zero off the velocity boundaries. */
fsiplate_status fp_assemble_right_side(const fsiplate_problem *problem,
                                       fp_coefficients coefficients, const double *fluid,
                                       const double *plates, const double *prescribed,
                                       double *right_side);

/* Adds each cavity's `ambient` pressure to the values of p and of g. */
fsiplate_status fp_add_ambient(const fp_model *model, const double *ambient, double *pressure,
                               double *traction);

#endif
