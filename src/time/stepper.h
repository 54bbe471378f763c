/* The stepper handle. */
#ifndef FP_TIME_STEPPER_H
#define FP_TIME_STEPPER_H

#include "time/state.h"

typedef struct fp_dynamics fp_dynamics;

struct fsiplate_stepper {
  fp_object object;
  const fsiplate_problem *problem;
  fp_dynamics *dynamics;
  fsiplate_scheme scheme;
  double step;
  const fsiplate_state *state;
  bool busy;
  bool warned; /* that w is too large */
};

#endif
