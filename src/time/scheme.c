#include "time/scheme.h"

#include "linalg/vector.h"

/* BDF2 is stable while a step is less than 1 + √2 times the last. Beyond this it starts afresh. */
static const double max_growth = 2.4;

/* Adds to the time with compensated summation, so that a million steps land where they should. */
static void pass_time(fsiplate_state *state, double step) {
  const double addend = step + state->time_error, sum = state->time + addend;
  state->time_error = (step - (sum - state->time)) + state->time_error;
  state->time = sum;
}

/* A stage with the velocity boundaries as they are at `time`. */
static fsiplate_status open_stage(void *owner, const fp_dynamics *dynamics, double time,
                                  fp_stage *stage) {
  FP_TRY(fp_motion_create(owner, dynamics->problem->model, &stage->motion));
  FP_TRY(fp_stress_create(owner, dynamics->problem->model, &stage->stress));
  return fp_dynamics_prescribe(dynamics, time, stage->motion->velocity);
}

/* Books a stage whose rates hold for a whole step. The scheme's loss is the energy that its
 * difference formula accounts for, less what the stored energy has really gained. */
static void book(fsiplate_state *state, const fp_stage *stage, double step, double energy) {
  state->work += step * stage->power;
  state->viscous_loss += step * stage->dissipation;
  state->scheme_loss += step * stage->change - (energy - state->energy);
  state->energy = energy;
}

/* y − τ y' = ŷ at the end of the step. */
static fsiplate_status backward_step(void *owner, fp_dynamics *dynamics, double step, double tau,
                                     const fp_motion *known, fsiplate_state *state) {
  fp_stage stage;
  pass_time(state, step);
  FP_TRY(open_stage(owner, dynamics, state->time, &stage));
  FP_TRY(fp_dynamics_stage(dynamics, state->time, tau, known, &stage));
  book(state, &stage, step, stage.energy);
  state->motion = stage.motion;
  state->stress = state->stage_stress = stage.stress;
  state->stage_lag = 0;
  return FSIPLATE_OK;
}

static fsiplate_status bdf2_step(void *owner, fp_dynamics *dynamics, double step,
                                 fsiplate_state *state) {
  const double ratio = step / state->last_step, reach = ratio * ratio / (1 + 2 * ratio);
  fp_motion *known;
  FP_TRY(fp_motion_create(owner, dynamics->problem->model, &known));
  fp_combine(owner, known->size, 1 + reach, state->motion->all, -reach, state->earlier->all,
             known->all);
  return backward_step(owner, dynamics, step, step * (1 + ratio) / (1 + 2 * ratio), known, state);
}

/* A backward step to the middle, and as far again. The stress is solved for in the middle only.
 * At the end it is extrapolated from the last two middles: taking it from the last end, as the
 * motion is, would make it zigzag. */
static fsiplate_status midpoint_step(void *owner, fp_dynamics *dynamics, double step,
                                     fsiplate_state *state) {
  const fp_model *model = dynamics->problem->model;
  const fp_motion *start = state->motion;
  const double middle = state->time + step / 2;
  fp_stage stage;
  pass_time(state, step);
  FP_TRY(open_stage(owner, dynamics, state->time, &stage));
  for (fp_index i = 0; i < model->velocity->value_count && dynamics->prescribed; i++)
    if (model->roles[i / 3] >= 0)
      stage.motion->velocity[i] = (start->velocity[i] + stage.motion->velocity[i]) / 2;
  FP_TRY(fp_dynamics_stage(dynamics, middle, step / 2, start, &stage));

  fp_stress *stress;
  double energy;
  const double reach = step / 2 / (step / 2 + state->stage_lag);
  FP_TRY(fp_stress_create(owner, model, &stress));
  fp_combine(owner, stress->size, 1 + reach, stage.stress->all, -reach, state->stage_stress->all,
             stress->all);
  fp_combine(owner, start->size, 2, stage.motion->all, -1, start->all, stage.motion->all);
  FP_TRY(fp_dynamics_energy(dynamics, stage.motion, &energy));
  book(state, &stage, step, energy);
  state->motion = stage.motion;
  state->stress = stress;
  state->stage_stress = stage.stress;
  state->stage_lag = step / 2;
  return FSIPLATE_OK;
}

/* Two midpoint steps need no history, and give the stress to second order as well. */
static fsiplate_status starting_step(void *owner, fp_dynamics *dynamics, double step,
                                     fsiplate_state *state) {
  FP_TRY(midpoint_step(owner, dynamics, step / 2, state));
  return midpoint_step(owner, dynamics, step / 2, state);
}

double fp_scheme_first_stage(fsiplate_scheme scheme, double step) {
  return scheme == FSIPLATE_SCHEME_EULER ? step : step / 4;
}

fsiplate_status fp_scheme_advance(void *owner, fp_dynamics *dynamics, fsiplate_scheme scheme,
                                  double step, fsiplate_state *state) {
  const fp_motion *start = state->motion;
  if (scheme == FSIPLATE_SCHEME_EULER)
    FP_TRY(backward_step(owner, dynamics, step, step, start, state));
  else if (scheme == FSIPLATE_SCHEME_MIDPOINT && state->steps > 0)
    FP_TRY(midpoint_step(owner, dynamics, step, state));
  else if (scheme == FSIPLATE_SCHEME_BDF2 && step <= max_growth * state->last_step)
    FP_TRY(bdf2_step(owner, dynamics, step, state));
  else
    FP_TRY(starting_step(owner, dynamics, step, state));
  state->earlier = start;
  state->last_step = step;
  state->steps++;
  return FSIPLATE_OK;
}
