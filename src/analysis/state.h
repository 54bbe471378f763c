/* The state of a run at one moment. It is never changed once a stepper has made it, so saving one
 * is taking a reference, and a step that fails leaves the old one in place. */
#ifndef FP_ANALYSIS_STATE_H
#define FP_ANALYSIS_STATE_H

#include "fsiplate/stepper.h"
#include "model/model.h"

struct fsiplate_state {
  fp_object object;
  const fsiplate_problem *problem;
  int64_t steps, iterations;
  double time, time_error; /* the second is what rounding has taken off the first */
  double last_step;        /* 0 at the start */
  double energy, initial_energy, work, scheme_loss;
  double losses[FP_MAX_PHYSICS]; /* of each piece of physics so far; the first is the viscous one */
  const fp_motion *motion;
  const fp_motion *earlier; /* one step before, for BDF2; the same as `motion` at the start */
  const fp_stress *stress;
  /* As last solved for, which was `stage_lag` before `time`: in the middle of a midpoint step. */
  const fp_stress *stage_stress;
  double stage_lag;
  /* Its velocities are known to satisfy this problem's constraints, as a solve has made them. */
  bool is_consistent;
  /* They do so only to the solver's tolerance of this impulse: the largest since they were last
   * polished, or 0 if that is not known. */
  double impulse;
};

static inline double fp_physical_loss(const fsiplate_state *state) {
  double sum = 0;
  for (int i = 0; i < FP_MAX_PHYSICS; i++)
    sum += state->losses[i];
  return sum;
}

/* One at time 0, with nothing before it. */
static inline fsiplate_state fp_state_draft(const fsiplate_problem *problem,
                                            const fp_motion *motion, const fp_stress *stress) {
  return (fsiplate_state){.problem = problem,
                          .motion = motion,
                          .earlier = motion,
                          .stress = stress,
                          .stage_stress = stress};
}

/* The same as a state, which only carries the fields. */
fsiplate_status fp_state_of(void *owner, const fsiplate_problem *problem, const fp_motion *motion,
                            const fp_stress *stress, const fsiplate_state **state);

/* A state that is a copy of `draft`, and holds what that points to. */
fsiplate_status fp_state_create(void *owner, const fsiplate_state *draft, fsiplate_state **state);

/* The values of a field. It refuses ż, which a state does not have. Those that follow from the
 * others are left with `owner`. */
fsiplate_status fp_state_field(void *owner, const fsiplate_state *state, fsiplate_field field,
                               const double **values);

#endif
