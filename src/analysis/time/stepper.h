/* The stepper handle. */
#ifndef FP_ANALYSIS_TIME_STEPPER_H
#define FP_ANALYSIS_TIME_STEPPER_H

#include "analysis/dynamics.h"

typedef struct fp_watch fp_watch;

struct fsiplate_stepper {
  fp_object object;
  const fsiplate_problem *problem;
  fp_dynamics *dynamics;
  fsiplate_scheme scheme;
  double step;
  const fsiplate_state *state;
  bool is_unsettled; /* the state was set, and may not satisfy the constraints */
  fp_watch *watch;
  bool busy;
};

#endif
