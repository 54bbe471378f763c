/* One implicit stage, and its energy balance. Each term of the balance is computed on its own, so
 * it closes only if the equations hold. */
#include "linalg/vector.h"
#include "time/dynamics.h"

#include <math.h>

/* xᵀ A y for a matrix on the plates. */
static double form(fp_dynamics *self, const fp_sparse *matrix, const double *x, const double *y) {
  fp_sparse_apply(matrix, x, self->plate_work);
  return fp_dot(self, matrix->rows, self->plate_work, y);
}

static double elastic_product(fp_dynamics *self, const fp_motion *first, const fp_motion *second) {
  return form(self, self->tension, first->displacement, second->displacement) +
         form(self, self->rigidity, first->curvature, second->curvature);
}

/* The plates' part of the product whose square is twice the energy. */
static double plate_product(fp_dynamics *self, const fp_motion *first, const fp_motion *second) {
  return form(self, self->inertia, first->plate_velocity, second->plate_velocity) +
         elastic_product(self, first, second);
}

double fp_dynamics_fluid_square(fp_dynamics *dynamics, fp_stokes stokes, const double *u) {
  fp_kernel_apply(dynamics->kernel, stokes, u, NULL, dynamics->fluid_work, NULL);
  return fp_dot(dynamics, dynamics->problem->model->velocity->value_count, u, dynamics->fluid_work);
}

static double twice_kinetic_energy(fp_dynamics *self, const fp_motion *motion) {
  const fp_stokes mass = {.mass = self->problem->density};
  return fp_dynamics_fluid_square(self, mass, motion->velocity) +
         form(self, self->inertia, motion->plate_velocity, motion->plate_velocity);
}

static double twice_energy(fp_dynamics *self, const fp_motion *motion) {
  return twice_kinetic_energy(self, motion) + elastic_product(self, motion, motion);
}

fsiplate_status fp_dynamics_frequency(fp_dynamics *dynamics, const fp_motion *before,
                                      const fp_motion *after, double step, double *frequency) {
  FP_SCOPE(scope, dynamics);
  fp_motion *rate;
  FP_TRY(fp_motion_create(scope, dynamics->problem->model, &rate));
  fp_combine(scope, rate->size, 1 / step, after->all, -1 / step, before->all, rate->all);
  double squares[] = {elastic_product(dynamics, rate, rate), twice_kinetic_energy(dynamics, after)};
  FP_TRY(fp_problem_combine(dynamics->problem, FSIPLATE_COMBINE_SUM, FP_COUNT(squares), squares));
  *frequency = squares[1] > 0 ? sqrt(fmax(squares[0], 0) / squares[1]) : 0;
  return FSIPLATE_OK;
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
      power += u[i] * (self->fluid_work[i] - self->momentum[i] / step - self->loads->fluid[i]);
  return power;
}

static fsiplate_status balance_energy(fp_dynamics *self, double step, const fp_motion *known,
                                      fp_stage *stage) {
  const fp_motion *motion = stage->motion;
  const fp_index size = self->problem->model->velocity->value_count;
  enum { POWER, DISSIPATION, SQUARE, OVERLAP, TERMS };
  double terms[TERMS];
  terms[POWER] = fp_dot(self, size, self->loads->fluid, motion->velocity) +
                 fp_dot(self, self->inertia->rows, self->loads->plates, motion->plate_velocity);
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
  FP_TRY(fp_loads_update(dynamics->loads, dynamics->problem, time));
  fp_kernel_apply(dynamics->kernel, (fp_stokes){.mass = dynamics->problem->density},
                  known->velocity, NULL, dynamics->momentum, NULL);
  fp_combine(dynamics, size, 1, dynamics->momentum, step, dynamics->loads->fluid, fluid_side);
  fp_scale(dynamics, plate_size, step, dynamics->loads->plates, plate_side);
  fp_sparse_apply_add(dynamics->inertia, 1, known->plate_velocity, plate_side);
  fp_sparse_apply_add(dynamics->tension, -step, known->displacement, plate_side);
  fp_sparse_apply_add(dynamics->bending, -step, known->curvature, plate_side);

  fp_motion *motion = stage->motion;
  fp_copy(dynamics, plate_size, known->displacement, motion->displacement);
  FP_TRY(fp_dynamics_solve(dynamics, step, fluid_side, plate_side, motion, stage->stress));
  fp_combine(dynamics, plate_size, 1, known->displacement, step, motion->plate_velocity,
             motion->displacement);
  fp_combine(dynamics, plate_size, 1, known->curvature, step, motion->curvature, motion->curvature);
  /* The ambient pressure does no work, as the volume is kept. */
  FP_TRY(balance_energy(dynamics, step, known, stage));
  fp_dynamics_add_ambient(dynamics, stage->stress);
  return FSIPLATE_OK;
}
