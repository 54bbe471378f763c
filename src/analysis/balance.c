/* Energies, and the energy balance of a stage. Each term of the balance is computed on its own, so
 * it closes only if the equations hold. */
#include "analysis/dynamics.h"
#include "linalg/vector.h"

/* uᵀK_f u, in this part. */
static double measure_dissipation(fp_dynamics *self, const double *u) {
  const fp_model *model = self->problem->model;
  fp_kernel_apply(model->kernel, (fp_stokes){.viscous = self->problem->viscosity}, u, NULL,
                  self->work->velocity, NULL);
  return fp_dot(self, model->velocity->value_count, u, self->work->velocity);
}

/* The two terms of yᵀE y, in this part. It leaves E y in `work`. */
static void measure_squares(fp_dynamics *self, const fp_motion *motion, double *kinetic,
                            double *potential) {
  const int64_t split = fp_kinetic_size(motion);
  fp_weigh_motion(self->problem, motion, self->work);
  *kinetic = fp_dot(self, split, motion->all, self->work->all);
  *potential = fp_dot(self, motion->size - split, motion->all + split, self->work->all + split);
}

fsiplate_status fp_dynamics_energies(fp_dynamics *dynamics, const fp_motion *motion,
                                     fp_energies *energies) {
  double terms[3] = {[2] = measure_dissipation(dynamics, motion->velocity)};
  measure_squares(dynamics, motion, &terms[0], &terms[1]);
  FP_TRY(fp_partition_sum(dynamics->problem->partition, FP_COUNT(terms), terms));
  *energies = (fp_energies){terms[0] / 2, terms[1] / 2, terms[2]};
  return FSIPLATE_OK;
}

fsiplate_status fp_dynamics_energy(fp_dynamics *dynamics, const fp_motion *motion, double *energy) {
  double kinetic, potential;
  measure_squares(dynamics, motion, &kinetic, &potential);
  *energy = (kinetic + potential) / 2;
  return fp_partition_sum(dynamics->problem->partition, 1, energy);
}

/* The power of the velocity boundaries: their reaction, which is what the momentum balance lacks
 * at their nodes, times their velocity. */
static double boundary_power(fp_dynamics *self, double step, const fp_stage *stage) {
  const fsiplate_problem *problem = self->problem;
  const double *u = stage->motion->velocity, *momentum = self->momenta->velocity;
  const fp_stokes stokes = {problem->density / step, problem->viscosity, -1, problem->grad_div};
  double *force = self->work->velocity;
  fp_kernel_apply(problem->model->kernel, stokes, u, stage->stress->pressure, force, self->source);
  double power = 0;
  for (fp_index i = 0; i < problem->model->velocity->value_count; i++)
    if (problem->model->roles[i / 3] >= 0)
      power += u[i] * (force[i] - momentum[i] / step - self->loads->fluid[i]);
  return power;
}

/* The ambient pressure works only on the volume that a gas gives up. `work` has E y. */
static double ambient_power(const fp_dynamics *self, double step) {
  const fp_index *cavities = self->problem->model->cavities->of_vertex;
  double work = 0;
  for (int64_t i = 0; i < self->work->gas_size; i++)
    work += self->loads->ambient[cavities[i]] * (self->work->gas[i] - self->momenta->gas[i]);
  return work / step;
}

static fsiplate_status balance_energy(fp_dynamics *self, double step, fp_stage *stage) {
  const fp_model *model = self->problem->model;
  const fp_motion *motion = stage->motion;
  enum { POWER, DISSIPATION, SQUARE, KINETIC, OVERLAP, TERMS };
  double terms[TERMS];
  measure_squares(self, motion, &terms[KINETIC], &terms[SQUARE]);
  terms[SQUARE] += terms[KINETIC];
  terms[OVERLAP] = fp_dot(self, motion->size, self->momenta->all, motion->all);
  terms[POWER] = ambient_power(self, step) +
                 fp_dot(self, model->velocity->value_count, self->loads->fluid, motion->velocity) +
                 fp_dot(self, model->plates->value_count, self->loads->plates, self->rates);
  if (fp_has_prescribed_velocity(self->problem))
    terms[POWER] += boundary_power(self, step, stage);
  terms[DISSIPATION] = measure_dissipation(self, motion->velocity);
  FP_TRY(fp_partition_sum(self->problem->partition, TERMS, terms));
  if (fp_find_not_finite(TERMS, terms) >= 0)
    return FP_FAIL(
        self, FSIPLATE_ERROR_CONVERGENCE,
        "the energy has overflowed; check the size of the loads and of the initial values");
  self->kinetic_energy = terms[KINETIC] / 2;
  stage->power = terms[POWER];
  stage->dissipation = terms[DISSIPATION];
  stage->change = (terms[SQUARE] - terms[OVERLAP]) / step;
  stage->energy = terms[SQUARE] / 2;
  return FSIPLATE_OK;
}

fsiplate_status fp_stage_open(void *owner, const fsiplate_problem *problem, double time,
                              fp_stage *stage) {
  FP_TRY(fp_motion_create(owner, problem->model, &stage->motion));
  FP_TRY(fp_stress_create(owner, problem->model, &stage->stress));
  return fp_prescribe_velocity(problem, time, stage->motion->velocity);
}

fsiplate_status fp_dynamics_stage(fp_dynamics *dynamics, double time, double step,
                                  const fp_motion *known, fp_stage *stage) {
  fp_loads *loads = dynamics->loads;
  FP_TRY(fp_loads_update(loads, dynamics->problem, time));
  FP_TRY(fp_dynamics_respond(dynamics, step, known, loads, stage->motion, stage->stress));
  FP_TRY(balance_energy(dynamics, step, stage));
  fp_copy(dynamics, dynamics->problem->model->plates->actuation_count, loads->actuation,
          stage->stress->actuation);
  return fp_add_ambient(dynamics->problem->model, loads->ambient, stage->stress->pressure,
                        stage->stress->traction);
}
