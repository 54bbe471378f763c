/* The state of a run at one moment. It is never changed once a stepper has made it, so saving one
 * is taking a reference, and a step that fails leaves the old one in place. */
#ifndef FP_ANALYSIS_STATE_H
#define FP_ANALYSIS_STATE_H

#include "fsiplate/stepper.h"
#include "model/model.h"

/* Values of several fields in one array, `all`, so that schemes can combine them in one go. */

/* What has a time derivative: u, ẇ, the plates' x, which starts with w, and the p of a gas. */
typedef struct {
  fp_object object;
  int64_t size, gas_size; /* the second is 0 for an incompressible fluid */
  double *all, *velocity, *plate_velocity, *displacement, *gas;
} fp_motion;

/* How many of its values are velocities, with kinetic energy. The others have potential energy. */
static inline int64_t fp_kinetic_size(const fp_motion *motion) {
  return motion->displacement - motion->all;
}

/* What a stage has besides: p, g and the plates' actuation. */
typedef struct {
  fp_object object;
  int64_t size;
  double *all, *pressure, *traction, *actuation;
} fp_stress;

struct fsiplate_state {
  fp_object object;
  const fsiplate_problem *problem;
  int64_t steps, iterations;
  double time, time_error; /* the second is what rounding has taken off the first */
  double last_step;        /* 0 at the start */
  double energy, initial_energy, work, viscous_loss, scheme_loss;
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

/* Each with all its values zero. */
fsiplate_status fp_motion_create(void *owner, const fp_model *model, fp_motion **motion);
fsiplate_status fp_stress_create(void *owner, const fp_model *model, fp_stress **stress);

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
