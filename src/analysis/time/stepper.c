#include "analysis/time/stepper.h"

#include "analysis/steady.h"
#include "analysis/time/projection.h"
#include "analysis/time/scheme.h"
#include "analysis/warnings/watch.h"

#include <math.h>

static fsiplate_status adopt(fsiplate_stepper *stepper, const fsiplate_state *state) {
  FP_TRY(fp_keep(stepper, state));
  fp_drop(stepper, stepper->state);
  stepper->state = state;
  return FSIPLATE_OK;
}

static fsiplate_solver *announce_steps(const fsiplate_stepper *self) {
  self->dynamics->solver->outlook.step = fp_scheme_usual_stage(self->scheme, self->step);
  return self->dynamics->solver;
}

static void withdraw_steps(fsiplate_solver *const *solver) {
  (*solver)->outlook.step = 0;
}

/* To the end of the block the solver knows the τ of most steps, so it can tell a scheme's start. */
#define ANNOUNCE_STEPS(stepper)                                                       \
  __attribute__((cleanup(withdraw_steps), unused)) fsiplate_solver *const announced = \
      announce_steps(stepper)

static fsiplate_status start(fsiplate_stepper *stepper) {
  FP_SCOPE(scope, stepper);
  fp_motion *motion;
  fp_stress *stress;
  ANNOUNCE_STEPS(stepper);
  FP_TRY(fsiplate_solver_prepare(stepper->dynamics->solver,
                                 fp_scheme_first_stage(stepper->scheme, stepper->step)));
  FP_TRY(fp_motion_create(scope, stepper->problem->model, &motion));
  FP_TRY(fp_find_start(stepper->problem, motion->velocity, motion->plate_velocity,
                       motion->displacement));
  FP_TRY(fp_stress_create(scope, stepper->problem->model, &stress));
  FP_TRY(fp_sample_actuators(stepper->problem, 0, stress->actuation));
  fsiplate_state draft = fp_state_draft(stepper->problem, motion, stress);
  FP_TRY(fp_dynamics_energy(stepper->dynamics, motion, &draft.energy));
  FP_REQUIRE(stepper, isfinite(draft.energy),
             "the initial values are so large that their energy overflows");
  draft.initial_energy = draft.energy;
  if (stepper->scheme != FSIPLATE_SCHEME_EULER)
    FP_TRY(fp_scheme_settle(scope, stepper->dynamics, stepper->scheme, stepper->step, &draft));
  fsiplate_state *state;
  FP_TRY(fp_state_create(scope, &draft, &state));
  return adopt(stepper, state);
}

/* One that has no state yet. */
static fsiplate_status create_stepper(void *owner, fsiplate_solver *solver, fsiplate_scheme scheme,
                                      double step, fsiplate_stepper **stepper) {
  FP_REQUIRE(solver, (unsigned)scheme <= FSIPLATE_SCHEME_MIDPOINT, "%d is no valid scheme",
             (int)scheme);
  FP_TRY(fp_check_step(solver, step));
  fsiplate_stepper *self;
  FP_OBJECT(owner, self);
  self->problem = solver->problem;
  self->scheme = scheme;
  self->step = step;
  FP_TRY(fp_dynamics_create(self, solver, FP_STEPPING, &self->dynamics));
  *stepper = self;
  return fp_watch_create(self, self->dynamics, &self->watch);
}

fsiplate_status fsiplate_stepper_create(fsiplate_solver *solver, fsiplate_scheme scheme,
                                        double step, fsiplate_stepper **stepper) {
  FP_REQUIRE_HANDLE(solver);
  FP_REQUIRE_POINTER(solver, stepper);
  FP_ACTIVITY(solver, STEPPING);
  FP_SCOPE(scope, solver);
  fsiplate_stepper *self;
  FP_TRY(create_stepper(scope, solver, scheme, step, &self));
  FP_TRY(start(self));
  *stepper = fp_retain(self);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_stepper_create_steady(fsiplate_solver *solver, fsiplate_scheme scheme,
                                               double step, double time,
                                               fsiplate_stepper **stepper) {
  FP_REQUIRE_HANDLE(solver);
  FP_REQUIRE_POINTER(solver, stepper);
  FP_REQUIRE(solver, isfinite(time) && time >= 0,
             "the time of a steady state must be finite and not negative, not %g", time);
  FP_ACTIVITY(solver, STEPPING);
  FP_SCOPE(scope, solver);
  fsiplate_stepper *self;
  fsiplate_state *state;
  FP_TRY(create_stepper(scope, solver, scheme, step, &self));
  FP_TRY(fp_find_steady_state(scope, solver, time, &state));
  FP_TRY(adopt(self, state));
  FP_TRY(fp_watch_steady_state(self->watch, state));
  *stepper = fp_retain(self);
  return FSIPLATE_OK;
}

void fsiplate_stepper_destroy(fsiplate_stepper *stepper) {
  fp_release(stepper);
}

fsiplate_status fsiplate_stepper_set_step(fsiplate_stepper *stepper, double step) {
  FP_REQUIRE_HANDLE(stepper);
  FP_TRY(fp_check_step(stepper, step));
  stepper->step = step;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_stepper_advance(fsiplate_stepper *stepper) {
  FP_REQUIRE_HANDLE(stepper);
  FP_OCCUPY(stepper);
  FP_ACTIVITY(stepper, STEPPING);
  FP_SCOPE(scope, stepper);
  const int64_t iterations = stepper->dynamics->iterations;
  fsiplate_state draft = *stepper->state, *next;
  ANNOUNCE_STEPS(stepper);
  if (stepper->is_unsettled)
    FP_TRY(fp_scheme_settle(scope, stepper->dynamics, stepper->scheme, stepper->step, &draft));
  const fsiplate_state before = draft;
  FP_TRY(fp_scheme_advance(scope, stepper->dynamics, stepper->scheme, stepper->step, &draft));
  draft.iterations += stepper->dynamics->iterations - iterations;
  FP_TRY(fp_state_create(scope, &draft, &next));
  FP_TRY(fp_watch_step(stepper->watch, stepper->dynamics, stepper->scheme, &before, next));
  FP_TRY(adopt(stepper, next));
  stepper->is_unsettled = false;
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_stepper_get_state(const fsiplate_stepper *stepper,
                                           fsiplate_state **state) {
  FP_REQUIRE_HANDLE(stepper);
  FP_REQUIRE_POINTER(stepper, state);
  *state = fp_retain(stepper->state);
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_stepper_set_state(fsiplate_stepper *stepper, fsiplate_state *state) {
  FP_REQUIRE_HANDLE(stepper);
  FP_REQUIRE_POINTER(stepper, state);
  FP_OCCUPY(stepper);
  FP_REQUIRE(stepper, state->problem == stepper->problem,
             "%s: the state belongs to another problem; pass it through a checkpoint", __func__);
  /* Any step has left the constraints satisfied, but perhaps for other boundary data. */
  bool fits = state->is_consistent || stepper->scheme == FSIPLATE_SCHEME_EULER;
  if (!fits && state->steps > 0)
    FP_TRY(fp_motion_fits_boundaries(stepper->dynamics, state->time, state->motion, &fits));
  FP_TRY(adopt(stepper, state));
  stepper->is_unsettled = !fits;
  return FSIPLATE_OK;
}
