/* One implicit stage, and its energy balance. Each term of the balance is computed on its own, so
 * it closes only if the equations hold. */
#include "linalg/vector.h"
#include "time/dynamics.h"

/* What the host's functions put on the fluid and on the plates. */
static fsiplate_status apply_loads(fp_dynamics *self, double time) {
  const fsiplate_problem *problem = self->problem;
  const fp_model *model = problem->model;
  fp_zero(self, model->velocity->value_count, self->fluid_load);
  fp_zero(self, model->plates->value_count, self->plate_load);
  FP_TRY(fp_locate(self,
                   fp_add_load(model->velocity, -1, problem->force, time, 1, self->fluid_load),
                   "the fluid's force"));
  for (int i = 0; i < problem->boundary_count; i++) {
    const fp_boundary *boundary = &problem->boundaries[i];
    const bool is_pressure = boundary->kind == FSIPLATE_BOUNDARY_PRESSURE;
    if (fp_boundary_is_open(boundary))
      FP_TRY(fp_locate(
          self,
          fp_add_patch_load(model->velocity, boundary->patch, boundary->data, is_pressure ? 1 : 3,
                            time, is_pressure ? -1 : 1, self->fluid_load),
          "the %s of boundary \"%s\"", is_pressure ? "pressure" : "traction", boundary->name));
  }
  for (int i = 0; i < problem->plate_count; i++)
    FP_TRY(fp_locate(
        self, fp_add_load(model->plates, i, problem->plates[i].load, time, 1, self->plate_load),
        "the load of plate \"%s\"", problem->plates[i].name));
  return FSIPLATE_OK;
}

/* The plates' part of the product whose square is twice the energy. */
static double plate_product(fp_dynamics *self, const fp_motion *first, const fp_motion *second) {
  const fp_index size = self->inertia->rows;
  fp_sparse_apply(self->inertia, first->plate_velocity, self->plate_work);
  double sum = fp_dot(self, size, self->plate_work, second->plate_velocity);
  fp_sparse_apply(self->tension, first->displacement, self->plate_work);
  sum += fp_dot(self, size, self->plate_work, second->displacement);
  fp_sparse_apply(self->rigidity, first->curvature, self->plate_work);
  return sum + fp_dot(self, size, self->plate_work, second->curvature);
}

double fp_dynamics_fluid_square(fp_dynamics *dynamics, fp_stokes stokes, const double *u) {
  fp_kernel_apply(dynamics->kernel, stokes, u, NULL, dynamics->fluid_work, NULL);
  return fp_dot(dynamics, dynamics->problem->model->velocity->value_count, u, dynamics->fluid_work);
}

static double twice_energy(fp_dynamics *self, const fp_motion *motion) {
  return fp_dynamics_fluid_square(self, (fp_stokes){.mass = self->problem->density},
                                  motion->velocity) +
         plate_product(self, motion, motion);
}

fsiplate_status fp_dynamics_energy(fp_dynamics *dynamics, const fp_motion *motion, double *energy) {
  *energy = twice_energy(dynamics, motion) / 2;
  return fp_problem_combine(dynamics->problem, FSIPLATE_COMBINE_SUM, 1, energy);
}

/* The power of the velocity boundaries: their reaction, which is what the momentum balance lacks
 * at their nodes, times their velocity. */
static double boundary_power(fp_dynamics *self, double step, const fp_stage *stage) {
  const fsiplate_problem *problem = self->problem;
  const double *u = stage->motion->velocity;
  const fp_stokes stokes = {problem->density / step, problem->viscosity, -1};
  fp_kernel_apply(self->kernel, stokes, u, stage->stress->pressure, self->fluid_work, self->source);
  double power = 0;
  for (fp_index i = 0; i < problem->model->velocity->value_count; i++)
    if (problem->model->roles[i / 3] >= 0)
      power += u[i] * (self->fluid_work[i] - self->momentum[i] / step - self->fluid_load[i]);
  return power;
}

static fsiplate_status balance_energy(fp_dynamics *self, double step, const fp_motion *known,
                                      fp_stage *stage) {
  const fp_motion *motion = stage->motion;
  const fp_index size = self->problem->model->velocity->value_count;
  enum { POWER, DISSIPATION, SQUARE, OVERLAP, TERMS };
  double terms[TERMS];
  terms[POWER] = fp_dot(self, size, self->fluid_load, motion->velocity) +
                 fp_dot(self, self->inertia->rows, self->plate_load, motion->plate_velocity);
  if (self->prescribed)
    terms[POWER] += boundary_power(self, step, stage);
  terms[DISSIPATION] = fp_dynamics_fluid_square(
      self, (fp_stokes){.viscous = self->problem->viscosity}, motion->velocity);
  terms[SQUARE] = twice_energy(self, motion);
  terms[OVERLAP] =
      fp_dot(self, size, self->momentum, motion->velocity) + plate_product(self, known, motion);
  FP_TRY(fp_problem_combine(self->problem, FSIPLATE_COMBINE_SUM, TERMS, terms));
  if (fp_find_not_finite(TERMS, terms) >= 0)
    return FP_FAIL(
        self, FSIPLATE_ERROR_CONVERGENCE,
        "the energy has overflowed; check the size of the loads and of the initial values");
  stage->power = terms[POWER];
  stage->dissipation = terms[DISSIPATION];
  stage->change = (terms[SQUARE] - terms[OVERLAP]) / step;
  stage->energy = terms[SQUARE] / 2;
  return FSIPLATE_OK;
}

/* The fluid's right side is M_f û + τ f. With w = ŵ + τ ẇ and z = ẑ + τ ż, the plates' is
 * (m M + J K) v̂ + τ (q − N K ŵ − D K ẑ). */
fsiplate_status fp_dynamics_stage(fp_dynamics *dynamics, double time, double step,
                                  const fp_motion *known, fp_stage *stage) {
  const fp_index size = dynamics->problem->model->velocity->value_count,
                 plate_size = dynamics->inertia->rows;
  double *fluid_side = dynamics->fluid_side, *plate_side = dynamics->plate_work;
  FP_TRY(apply_loads(dynamics, time));
  fp_kernel_apply(dynamics->kernel, (fp_stokes){.mass = dynamics->problem->density},
                  known->velocity, NULL, dynamics->momentum, NULL);
  fp_combine(dynamics, size, 1, dynamics->momentum, step, dynamics->fluid_load, fluid_side);
  fp_scale(dynamics, plate_size, step, dynamics->plate_load, plate_side);
  fp_sparse_apply_add(dynamics->inertia, 1, known->plate_velocity, plate_side);
  fp_sparse_apply_add(dynamics->tension, -step, known->displacement, plate_side);
  fp_sparse_apply_add(dynamics->bending, -step, known->curvature, plate_side);

  fp_motion *motion = stage->motion;
  FP_TRY(fp_dynamics_solve(dynamics, step, fluid_side, plate_side, motion, stage->stress));
  fp_combine(dynamics, plate_size, 1, known->displacement, step, motion->plate_velocity,
             motion->displacement);
  fp_combine(dynamics, plate_size, 1, known->curvature, step, motion->curvature, motion->curvature);
  return balance_energy(dynamics, step, known, stage);
}
