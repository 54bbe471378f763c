#include "analysis/time/scheme.h"

#include "analysis/time/projection.h"
#include "linalg/vector.h"

#include <math.h>

/* BDF2 is stable while a step is less than 1 + √2 times the last. Beyond this it starts afresh. */
static const double max_growth = 2.4;

/* The share γ = 2 − √2 of a step at which both stages of TR-BDF2 have the same τ. */
static const double inner_share = 0.58578643762690495;

/* What a solve leaves of the constraints comes back as pressure in later steps. It is polished away
 * once their impulse is less than this share of the one that it came from. The midpoint rule never
 * damps it, and extrapolates the pressure, so it needs that sooner. */
static const double collapsed_impulse = 0.01, collapsed_midpoint_impulse = 0.03;

/* Adds to the time with compensated summation, so that a million steps land where they should. */
static void pass_time(fsiplate_state *state, double step) {
  const double addend = step + state->time_error, sum = state->time + addend;
  state->time_error = (step - (sum - state->time)) + state->time_error;
  state->time = sum;
}

/* Books a stage whose rates hold for the time `span`. The scheme's loss is the energy that its
 * difference formula accounts for, less what the stored energy has really gained. */
static void book(fsiplate_state *state, const fp_balance *stage, double span, double energy) {
  state->work += span * stage->power;
  for (int i = 0; i < FP_MAX_PHYSICS; i++)
    state->losses[i] += span * stage->dissipations[i];
  state->scheme_loss += span * stage->change - (energy - state->energy);
  state->energy = energy;
}

/* A step of one stage: its length, the stage's τ, and the time for which its rates count. */
typedef struct {
  double length, tau, span;
} step_plan;

/* y − τ y' = ŷ at the end of the step. */
static fsiplate_status backward_step(void *owner, fp_dynamics *dynamics, step_plan step,
                                     const fp_motion *known, fsiplate_state *state) {
  fp_balance stage;
  pass_time(state, step.length);
  FP_TRY(fp_stage_open(owner, dynamics->problem, state->time, &stage));
  FP_TRY(fp_dynamics_stage(dynamics, state->time, step.tau, known, &stage));
  book(state, &stage, step.span, stage.energy);
  state->motion = stage.motion;
  state->stress = state->stage_stress = stage.stress;
  state->stage_lag = 0;
  return FSIPLATE_OK;
}

static step_plan plan_bdf2(double step, double last_step) {
  const double ratio = step / last_step;
  return (step_plan){step, step * (1 + ratio) / (1 + 2 * ratio), step};
}

static fsiplate_status bdf2_step(void *owner, fp_dynamics *dynamics, step_plan step,
                                 fsiplate_state *state) {
  const double ratio = step.length / state->last_step, reach = ratio * ratio / (1 + 2 * ratio);
  fp_motion *known;
  FP_TRY(fp_motion_create(owner, dynamics->problem->model, &known));
  fp_axpby(owner, known->size, 1 + reach, state->motion->all, -reach, state->earlier->all,
           known->all);
  return backward_step(owner, dynamics, step, known, state);
}

/* Kirchhoff's slopes have no mass, so they follow the actuators at once. Extrapolated, they would
 * zigzag for ever after a moment that jumps. What they gain is the actuators' work. */
static fsiplate_status follow_actuators(fp_motion *motion, fp_stress *stress,
                                        fsiplate_state *state) {
  const fp_plates *plates = state->problem->model->plates;
  if (!fp_has_kirchhoff(plates->mesh))
    return FSIPLATE_OK;
  FP_SCOPE(scope, motion);
  double *load, gain;
  FP_ARRAY(scope, load, plates->value_count);
  FP_TRY(fp_sample_actuators(state->problem, state->time, stress->actuation));
  fp_plates_add_actuation(plates, stress->actuation, load);
  FP_TRY(fp_plates_balance(plates, load, motion->displacement, &gain));
  state->energy += gain;
  state->work += gain;
  return FSIPLATE_OK;
}

/* A backward step to the middle, and as far again. The stress is solved for in the middle only.
 * At the end it is extrapolated from the last two middles: taking it from the last end, as the
 * motion is, would make it zigzag. */
static fsiplate_status midpoint_step(void *owner, fp_dynamics *dynamics, double step, double span,
                                     fsiplate_state *state) {
  const fp_model *model = dynamics->problem->model;
  const fp_motion *start = state->motion;
  const double middle = state->time + step / 2;
  fp_balance stage;
  pass_time(state, step);
  FP_TRY(fp_stage_open(owner, dynamics->problem, state->time, &stage));
  const bool has_inflow = fp_has_prescribed_velocity(dynamics->problem);
  for (fp_index i = 0; i < model->velocity->value_count && has_inflow; i++)
    if (model->roles[i / 3] >= 0)
      stage.motion->velocity[i] = (start->velocity[i] + stage.motion->velocity[i]) / 2;
  FP_TRY(fp_dynamics_stage(dynamics, middle, step / 2, start, &stage));

  fp_stress *stress;
  double energy;
  const double reach = step / 2 / (step / 2 + state->stage_lag);
  FP_TRY(fp_stress_create(owner, model, &stress));
  fp_axpby(owner, stress->size, 1 + reach, stage.stress->all, -reach, state->stage_stress->all,
           stress->all);
  fp_axpby(owner, start->size, 2, stage.motion->all, -1, start->all, stage.motion->all);
  FP_TRY(fp_dynamics_energy(dynamics, stage.motion, &energy));
  book(state, &stage, span, energy);
  FP_TRY(follow_actuators(stage.motion, stress, state));
  state->motion = stage.motion;
  state->stress = stress;
  state->stage_stress = stage.stress;
  state->stage_lag = step / 2;
  return FSIPLATE_OK;
}

/* Two midpoint steps need no history, and give the stress to second order as well. */
static fsiplate_status start_midpoint(void *owner, fp_dynamics *dynamics, double step,
                                      fsiplate_state *state) {
  FP_TRY(midpoint_step(owner, dynamics, step / 2, step / 2, state));
  return midpoint_step(owner, dynamics, step / 2, step / 2, state);
}

/* TR-BDF2: a midpoint step, then one of BDF2. Together they are second order, in the stress too,
 * and damp what the step cannot resolve. */
static fsiplate_status start_bdf2(void *owner, fp_dynamics *dynamics, double step,
                                  fsiplate_state *state) {
  const double first = inner_share * step, tau = first / 2;
  state->earlier = state->motion;
  state->last_step = first;
  FP_TRY(midpoint_step(owner, dynamics, first, step - tau, state));
  return bdf2_step(owner, dynamics, (step_plan){step - first, tau, tau}, state);
}

double fp_scheme_first_stage(fsiplate_scheme scheme, double step) {
  if (scheme == FSIPLATE_SCHEME_EULER)
    return step;
  return scheme == FSIPLATE_SCHEME_BDF2 ? inner_share * step / 2 : step / 4;
}

/* The impulse's change of energy is work of the boundaries, or, at time 0, none of the run's. */
fsiplate_status fp_scheme_settle(void *owner, fp_dynamics *dynamics, fsiplate_scheme scheme,
                                 double step, fsiplate_state *state) {
  const fp_motion *given = state->motion;
  const double energy = state->energy;
  FP_TRY(fp_project_motion(owner, dynamics, state->time, fp_scheme_first_stage(scheme, step),
                           &state->motion, &state->impulse));
  state->is_consistent = true;
  if (state->motion == given)
    return FSIPLATE_OK;
  FP_TRY(fp_dynamics_energy(dynamics, state->motion, &state->energy));
  if (state->steps == 0)
    state->initial_energy = state->energy;
  else
    state->work += state->energy - energy;
  state->earlier = state->motion;
  state->last_step = 0;
  return FSIPLATE_OK;
}

static fsiplate_status take_step(void *owner, fp_dynamics *dynamics, fsiplate_scheme scheme,
                                 double step, fsiplate_state *state) {
  const fp_motion *start = state->motion;
  if (scheme == FSIPLATE_SCHEME_EULER)
    FP_TRY(backward_step(owner, dynamics, (step_plan){step, step, step}, start, state));
  else if (scheme == FSIPLATE_SCHEME_MIDPOINT && state->last_step > 0)
    FP_TRY(midpoint_step(owner, dynamics, step, step, state));
  else if (scheme == FSIPLATE_SCHEME_MIDPOINT)
    FP_TRY(start_midpoint(owner, dynamics, step, state));
  else if (step <= max_growth * state->last_step)
    FP_TRY(bdf2_step(owner, dynamics, plan_bdf2(step, state->last_step), state));
  else
    FP_TRY(start_bdf2(owner, dynamics, step, state));
  state->is_consistent = true;
  state->earlier = start;
  state->last_step = step;
  state->steps++;
  return FSIPLATE_OK;
}

fsiplate_status fp_scheme_advance(void *owner, fp_dynamics *dynamics, fsiplate_scheme scheme,
                                  double step, fsiplate_state *state) {
  fsiplate_state start = *state;
  double before, after;
  FP_TRY(fp_measure_impulse(state->problem, state->stress, state->last_step, &before));
  FP_TRY(take_step(owner, dynamics, scheme, step, state));
  FP_TRY(fp_measure_impulse(state->problem, state->stress, step, &after));
  state->impulse = fmax(fmax(start.impulse, before), after);
  const double share =
      scheme == FSIPLATE_SCHEME_MIDPOINT ? collapsed_midpoint_impulse : collapsed_impulse;
  if (after >= share * state->impulse)
    return FSIPLATE_OK;

  const double tau = dynamics->solver->step;
  FP_TRY(fp_polish_motion(owner, dynamics, tau, &start.motion));
  if (scheme == FSIPLATE_SCHEME_BDF2 && start.last_step > 0)
    FP_TRY(fp_polish_motion(owner, dynamics, tau, &start.earlier));
  *state = start;
  FP_TRY(take_step(owner, dynamics, scheme, step, state));
  return fp_measure_impulse(state->problem, state->stress, step, &state->impulse);
}

/* What BDF2 books includes a part of order δt that comes back. What it loses for good is half the
 * energy of the second difference. */
fsiplate_status fp_scheme_damping(fp_dynamics *dynamics, fsiplate_scheme scheme,
                                  const fsiplate_state *before, const fsiplate_state *after,
                                  double *loss) {
  *loss = after->scheme_loss - before->scheme_loss;
  if (scheme != FSIPLATE_SCHEME_BDF2 || after->last_step > max_growth * before->last_step)
    return FSIPLATE_OK;
  FP_SCOPE(scope, dynamics);
  const double ratio = after->last_step / before->last_step;
  fp_motion *bend;
  FP_TRY(fp_motion_create(scope, dynamics->problem->model, &bend));
  fp_axpby(scope, bend->size, 1, after->motion->all, -1 - ratio, before->motion->all, bend->all);
  fp_axpby(scope, bend->size, 1, bend->all, ratio, before->earlier->all, bend->all);
  FP_TRY(fp_dynamics_energy(dynamics, bend, loss));
  *loss /= 2;
  return FSIPLATE_OK;
}
