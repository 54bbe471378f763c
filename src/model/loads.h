/* What the host's functions put on the fluid and on the plates at one time. */
#ifndef FP_MODEL_LOADS_H
#define FP_MODEL_LOADS_H

#include "model/model.h"

/* Pressures are gauge pressures: each cavity's ambient pressure is taken off the data before they
 * are integrated (see model/cavity.h). It is the value nearest zero within the range of the
 * pressures on its open boundaries or, if it is closed, of those that press on its plates from the
 * outside. One that has neither takes that of a neighbour across a plate. Sealed gas has a
 * pressure of its own, and takes none. */
struct fp_loads {
  fp_object object;
  double *fluid, *plates; /* on the values of u and of the plates */
  double *actuation;      /* which is a part of the second */
  double *ambient;        /* of each cavity */
  double *excess;         /* the most by which the data of each differ from that */
};

fsiplate_status fp_loads_create(void *owner, const fp_model *model, fp_loads **loads);

fsiplate_status fp_loads_update(fp_loads *loads, const fsiplate_problem *problem, double time);

/* The plates' actuation. */
fsiplate_status fp_sample_actuators(const fsiplate_problem *problem, double time,
                                    double *actuation);

/* ∫ q and the point forces on one plate, with nothing taken off. */
fsiplate_status fp_total_load(const fsiplate_problem *problem, int plate, double time,
                              double *total);

#endif
