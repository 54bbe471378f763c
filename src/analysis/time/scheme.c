#include "analysis/time/scheme.h"

#include "analysis/time/projection.h"
#include "linalg/vector.h"

#include <math.h>

/* BDF2 is stable while a step is less than 1 + √2 times the last. Beyond this it starts afresh. */
static const double max_growth = 2.4;

/* The fraction γ = 2 − √2 of a step at which both stages of TR-BDF2 have the same τ. */
static const double inner_fraction = 0.58578643762690495;

/* What a solve leaves of the constraints comes back as pressure in later steps. It is polished away
 * once their impulse is less than this fraction of the one that it came from. The midpoint rule
 * never damps it, and extrapolates the pressure, so it needs that sooner. Twice the first takes 20%
 * more iterations. */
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

/* later + reach (later − earlier) */
static fsiplate_status extrapolate(void *owner, const fsiplate_state *state, double reach,
                                   const fp_motion *later, const fp_motion *earlier,
                                   fp_motion **motion) {
  FP_TRY(fp_motion_create(owner, state->problem->model, motion));
  fp_axpby(owner, later->size, 1 + reach, later->all, -reach, earlier->all, (*motion)->all);
  return FSIPLATE_OK;
}

static fsiplate_status bdf2_step(void *owner, fp_dynamics *dynamics, step_plan step,
                                 fsiplate_state *state) {
  const double ratio = step.length / state->last_step, reach = ratio * ratio / (1 + 2 * ratio);
  fp_motion *known, *weighed;
  FP_TRY(fp_keep_weighed(state->problem, state->motion));
  FP_TRY(fp_keep_weighed(state->problem, state->earlier));
  FP_TRY(extrapolate(owner, state, reach, state->motion, state->earlier, &known));
  FP_TRY(
      extrapolate(known, state, reach, state->motion->weighed, state->earlier->weighed, &weighed));
  known->weighed = weighed;
  return backward_step(owner, dynamics, step, known, state);
}

/* Kirchhoff's slopes have no mass, so they follow the actuators at once. Extrapolated, they would
 * zigzag for ever after a moment that jumps. What they gain is the actuators' work. */
static fsiplate_status follow_actuators(const fsiplate_state *state, fp_motion *motion,
                                        fp_stress *stress, double *gain) {
  const fp_plates *plates = state->problem->model->plates;
  if (!fp_has_kirchhoff(plates->mesh))
    return FSIPLATE_OK;
  FP_SCOPE(scope, motion);
  double *load;
  FP_ARRAY(scope, load, plates->value_count);
  FP_TRY(fp_sample_actuators(state->problem, state->time, stress->actuation));
  fp_plates_add_actuation(plates, stress->actuation, load);
  return fp_plates_balance(plates, load, motion->displacement, gain);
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

  fp_motion *end;
  fp_stress *stress;
  double energy, gain = 0;
  const double reach = step / 2 / (step / 2 + state->stage_lag);
  FP_TRY(fp_stress_create(owner, model, &stress));
  fp_axpby(owner, stress->size, 1 + reach, stage.stress->all, -reach, state->stage_stress->all,
           stress->all);
  FP_TRY(extrapolate(owner, state, 1, stage.motion, start, &end));
  FP_TRY(follow_actuators(state, end, stress, &gain));
  FP_TRY(fp_keep_weighed(state->problem, end));
  FP_TRY(fp_dynamics_energy(dynamics, end, &energy));
  book(state, &stage, span, energy - gain);
  state->energy = energy;
  state->work += gain;
  state->motion = end;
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
  const double first = inner_fraction * step, tau = first / 2;
  state->earlier = state->motion;
  state->last_step = first;
  FP_TRY(midpoint_step(owner, dynamics, first, step - tau, state));
  return bdf2_step(owner, dynamics, (step_plan){step - first, tau, tau}, state);
}

double fp_scheme_first_stage(fsiplate_scheme scheme, double step) {
  if (scheme == FSIPLATE_SCHEME_EULER)
    return step;
  return scheme == FSIPLATE_SCHEME_BDF2 ? inner_fraction * step / 2 : step / 4;
}

double fp_scheme_usual_stage(fsiplate_scheme scheme, double step) {
  if (scheme == FSIPLATE_SCHEME_EULER)
    return step;
  return scheme == FSIPLATE_SCHEME_BDF2 ? plan_bdf2(step, step).tau : step / 2;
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
  const double fraction =
      scheme == FSIPLATE_SCHEME_MIDPOINT ? collapsed_midpoint_impulse : collapsed_impulse;
  if (after >= fraction * state->impulse)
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
  const double ratio = after->last_step / before->last_step;
  const fp_motion *a = after->motion, *b = before->motion, *c = before->earlier;
  FP_TRY(fp_keep_weighed(before->problem, b));
  FP_TRY(fp_keep_weighed(before->problem, c));
  double square = 0;
#pragma omp simd reduction(+ : square)
  for (int64_t i = 0; i < a->size; i++)
    square += (a->all[i] - (1 + ratio) * b->all[i] + ratio * c->all[i]) *
              (a->weighed->all[i] - (1 + ratio) * b->weighed->all[i] + ratio * c->weighed->all[i]);
  *loss = square / 4;
  return fp_partition_sum(dynamics->problem->partition, 1, loss);
}
