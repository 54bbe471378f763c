/* The values of u on the velocity boundaries. */
#ifndef FP_MODEL_INFLOW_H
#define FP_MODEL_INFLOW_H

#include "model/model.h"

/* Whether any of them can be other than zero. */
bool fp_has_prescribed_velocity(const fsiplate_problem *problem);

/* Sets them, and leaves the other values alone. All parts call it together. */
fsiplate_status fp_prescribe_velocity(const fsiplate_problem *problem, double time,
                                      double *velocity);

#endif
