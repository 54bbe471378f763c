/* One implicit stage, and its energy balance. Each term of the balance is computed on its own, so
 * it closes only if the equations hold. */
#include "analysis/time/dynamics.h"
#include "linalg/vector.h"

#include <math.h>

/* xᵀ A y for a matrix on the plates. */
static double form(fp_dynamics *self, const fp_sparse *matrix, const double *x, const double *y) {
  fp_sparse_apply(matrix, x, self->plate_work);
  return fp_dot(self, matrix->rows, self->plate_work, y);
}

static double elastic_product(fp_dynamics *self, const fp_motion *first, const fp_motion *second) {
  return form(self, self->problem->model->plates->stiffness, first->displacement,
              second->displacement);
}

static double inertial_product(fp_dynamics *self, const fp_motion *first, const fp_motion *second) {
  return form(self, self->problem->model->plates->mass, first->plate_velocity,
              second->plate_velocity);
}

/* uᵀ (mass M + viscous K) u */
static double fluid_square(fp_dynamics *self, fp_stokes stokes, const double *u) {
  const fp_model *model = self->problem->model;
  fp_kernel_apply(model->kernel, stokes, u, NULL, self->fluid_work, NULL);
  return fp_dot(self, model->velocity->value_count, u, self->fluid_work);
}

static double twice_kinetic_energy(fp_dynamics *self, const fp_motion *motion) {
  const fp_stokes mass = {.mass = self->problem->density};
  return fluid_square(self, mass, motion->velocity) + inertial_product(self, motion, motion);
}

static double twice_energy(fp_dynamics *self, const fp_motion *motion) {
  return twice_kinetic_energy(self, motion) + elastic_product(self, motion, motion);
}

fsiplate_status fp_dynamics_frequency(fp_dynamics *dynamics, const fp_motion *before,
                                      const fp_motion *after, double step, double *frequency) {
  FP_SCOPE(scope, dynamics);
  fp_motion *rate;
  FP_TRY(fp_motion_create(scope, dynamics->problem->model, &rate));
  fp_axpby(scope, rate->size, 1 / step, after->all, -1 / step, before->all, rate->all);
  double squares[] = {elastic_product(dynamics, rate, rate), twice_kinetic_energy(dynamics, after)};
  FP_TRY(fp_partition_sum(dynamics->problem->partition, FP_COUNT(squares), squares));
  *frequency = squares[1] > 0 ? sqrt(fmax(squares[0], 0) / squares[1]) : 0;
  return FSIPLATE_OK;
}

fsiplate_status fp_dynamics_energy(fp_dynamics *dynamics, const fp_motion *motion, double *energy) {
  *energy = twice_energy(dynamics, motion) / 2;
  return fp_partition_sum(dynamics->problem->partition, 1, energy);
}

/* The power of the velocity boundaries: their reaction, which is what the momentum balance lacks
 * at their nodes, times their velocity. */
static double boundary_power(fp_dynamics *self, double step, const fp_stage *stage) {
  const fsiplate_problem *problem = self->problem;
  const double *u = stage->motion->velocity;
  const fp_stokes stokes = {problem->density / step, problem->viscosity, -1};
  fp_kernel_apply(problem->model->kernel, stokes, u, stage->stress->pressure, self->fluid_work,
                  self->source);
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
  terms[POWER] =
      fp_dot(self, size, self->loads->fluid, motion->velocity) +
      fp_dot(self, self->problem->model->plates->value_count, self->loads->plates, self->rates);
  if (fp_has_prescribed_velocity(self->problem))
    terms[POWER] += boundary_power(self, step, stage);
  terms[DISSIPATION] =
      fluid_square(self, (fp_stokes){.viscous = self->problem->viscosity}, motion->velocity);
  terms[SQUARE] = twice_energy(self, motion);
  terms[OVERLAP] = fp_dot(self, size, self->momentum, motion->velocity) +
                   inertial_product(self, known, motion) + elastic_product(self, known, motion);
  FP_TRY(fp_partition_sum(self->problem->partition, TERMS, terms));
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

/* The fluid's right side is M_f û + τ f. With x = x̂ + τ ẋ, the plates' is M v̂ + τ (q − K x̂). */
fsiplate_status fp_dynamics_stage(fp_dynamics *dynamics, double time, double step,
                                  const fp_motion *known, fp_stage *stage) {
  const fp_model *model = dynamics->problem->model;
  const fp_plates *plates = model->plates;
  fp_loads *loads = dynamics->loads;
  FP_TRY(fp_loads_update(loads, dynamics->problem, time));
  fp_kernel_apply(model->kernel, (fp_stokes){.mass = dynamics->problem->density}, known->velocity,
                  NULL, dynamics->momentum, NULL);
  fp_axpby(dynamics, model->velocity->value_count, 1, dynamics->momentum, step, loads->fluid,
           dynamics->fluid_side);
  fp_scale(dynamics, plates->value_count, step, loads->plates, dynamics->plate_side);
  fp_sparse_apply_add(plates->mass, 1, known->plate_velocity, dynamics->plate_side);
  fp_sparse_apply_add(plates->stiffness, -step, known->displacement, dynamics->plate_side);

  fp_copy(dynamics, plates->value_count, known->displacement, stage->motion->displacement);
  FP_TRY(fp_dynamics_solve(dynamics, step, stage->motion, stage->stress));
  /* The ambient pressure does no work, as the volume is kept. */
  FP_TRY(balance_energy(dynamics, step, known, stage));
  return fp_add_ambient(model, loads->ambient, stage->stress->pressure, stage->stress->traction);
}
