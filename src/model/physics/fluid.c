/* The viscous fluid:  M_f u' = −K_f u + Pᵀ p + Tᵀ g + f. Its terms in a stage are the kernel's. */
#include "linalg/vector.h"
#include "model/inflow.h"
#include "model/loads.h"
#include "model/operators.h"

static fsiplate_status declare(const fsiplate_problem *problem, fp_model *model) {
  (void)problem;
  const fsiplate_space *u = model->velocity, *p = model->pressure, *g = model->traction;
  fp_model_add_field(model, (fp_field){FP_KINETIC, u, .title = "velocity", .table = "motion",
                                       .expansion = u->expansion, .load_rows = u->contraction});
  fp_model_add_field(model, (fp_field){FP_STRESS, p, .title = "pressure", .table = "stress",
                                       .expansion = p->expansion,
                                       .unknowns = model->offsets.pressure, .power = -1});
  fp_model_add_field(model, (fp_field){FP_STRESS, g, .expansion = g->expansion,
                                       .unknowns = model->offsets.traction, .power = -1});
  return FSIPLATE_OK;
}

/* M_f û + τ f */
static void load(const fp_piece *self, const fp_stage *stage) {
  const double *momentum = stage->momenta->velocity;
  fp_axpby(self->problem, self->field->size, 1, momentum, stage->loads ? stage->step : 0,
           stage->loads ? stage->loads->fluid : momentum, stage->sides->velocity);
}

/* M_f û + τ K_f guess */
static fsiplate_status hold(const fp_piece *self, const fp_stage *stage, const fp_motion *guess) {
  double *side = stage->sides->velocity;
  fp_kernel_apply(self->problem->model->kernel, (fp_stokes){.viscous = self->problem->viscosity},
                  guess->velocity, NULL, side, NULL);
  fp_axpby(self->problem, self->field->size, 1, stage->momenta->velocity, stage->step, side, side);
  return FSIPLATE_OK;
}

static void weigh(const fp_piece *self, const fp_motion *motion, fp_motion *weighed) {
  fp_kernel_apply(self->problem->model->kernel, fp_fluid_inertia(self->problem), motion->velocity,
                  NULL, weighed->velocity, NULL);
}

/* uᵀK_f u */
static double dissipation(const fp_piece *self, const fp_motion *motion, fp_motion *work) {
  return fp_kernel_dissipation(self->problem->model->kernel, self->problem->viscosity,
                               motion->velocity, work->velocity);
}

/* A velocity boundary works with its reaction: what the momentum balance lacks at its nodes. */
static double power(const fp_piece *self, const fp_stage *stage) {
  const fsiplate_problem *problem = self->problem;
  const double *u = stage->motion->velocity, *f = stage->loads->fluid, step = stage->step;
  double sum = fp_dot(problem, self->field->size, f, u), *force = stage->work->velocity;
  if (!fp_has_prescribed_velocity(problem))
    return sum;
  const fp_stokes stokes = {problem->density / step, problem->viscosity, -1, problem->grad_div};
  fp_kernel_apply(problem->model->kernel, stokes, u, stage->stress->pressure, force, NULL);
  for (int64_t i = 0; i < self->field->size; i++)
    if (problem->model->roles[i / 3] >= 0)
      sum += u[i] * (force[i] - stage->momenta->velocity[i] / step - f[i]);
  return sum;
}

const fp_physics fp_fluid_physics = {"the fluid",
                                     "viscous_loss",
                                     declare,
                                     .load = load,
                                     .hold = hold,
                                     .weigh = weigh,
                                     .dissipation = dissipation,
                                     .power = power};
