/* Energies, and the energy balance of a stage. Each term of the balance is computed on its own, so
 * it closes only if the equations hold. */
#include "analysis/dynamics.h"
#include "linalg/vector.h"

/* The rate of each piece's loss, in this part. */
static void measure_dissipations(const fp_dynamics *self, const fp_motion *motion, double *rates) {
  FP_FOR_EACH_PIECE (piece, self->problem->model)
    *rates++ =
        piece->physics->dissipation ? piece->physics->dissipation(piece, motion, self->work) : 0;
}

/* The two terms of yᵀE y, in this part. */
static void measure_squares(fp_dynamics *self, const fp_motion *motion, double *kinetic,
                            double *potential) {
  const int64_t split = motion->kinetic_size;
  const double *weighed = motion->weighed ? motion->weighed->all : self->work->all;
  if (!motion->weighed)
    fp_weigh_motion(self->problem, motion, self->work);
  *kinetic = fp_dot(self, split, motion->all, weighed);
  *potential = fp_dot(self, motion->size - split, motion->all + split, weighed + split);
}

fsiplate_status fp_dynamics_energies(fp_dynamics *dynamics, const fp_motion *motion,
                                     fp_energies *energies) {
  double terms[3] = {0}, rates[FP_MAX_PHYSICS] = {0};
  measure_dissipations(dynamics, motion, rates);
  for (int i = 0; i < FP_MAX_PHYSICS; i++)
    terms[2] += rates[i];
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

static fsiplate_status balance_energy(fp_dynamics *self, double step, const fp_motion *known,
                                      fp_balance *stage) {
  const fp_motion *motion = stage->motion;
  const fp_stage solved = {step,          known,         self->momenta,  self->loads, self->sides,
                           stage->motion, stage->stress, self->solution, self->work};
  enum { POWER, SQUARE, KINETIC, OVERLAP, DISSIPATIONS, TERMS = DISSIPATIONS + FP_MAX_PHYSICS };
  double terms[TERMS] = {0};
  measure_squares(self, motion, &terms[KINETIC], &terms[SQUARE]);
  terms[SQUARE] += terms[KINETIC];
  terms[OVERLAP] = fp_dot(self, motion->size, self->momenta->all, motion->all);
  FP_FOR_EACH_PIECE (piece, self->problem->model)
    terms[POWER] += piece->physics->power ? piece->physics->power(piece, &solved) : 0;
  measure_dissipations(self, motion, &terms[DISSIPATIONS]);
  FP_TRY(fp_partition_sum(self->problem->partition, TERMS, terms));
  if (fp_find_not_finite(TERMS, terms) >= 0)
    return FP_FAIL(
        self, FSIPLATE_ERROR_CONVERGENCE,
        "the energy has overflowed; check the size of the loads and of the initial values");
  self->kinetic_energy = terms[KINETIC] / 2;
  stage->power = terms[POWER];
  fp_copy(self, FP_MAX_PHYSICS, &terms[DISSIPATIONS], stage->dissipations);
  stage->change = (terms[SQUARE] - terms[OVERLAP]) / step;
  stage->energy = terms[SQUARE] / 2;
  return FSIPLATE_OK;
}

fsiplate_status fp_stage_open(void *owner, const fsiplate_problem *problem, double time,
                              fp_balance *stage) {
  FP_TRY(fp_motion_create(owner, problem->model, &stage->motion));
  FP_TRY(fp_stress_create(owner, problem->model, &stage->stress));
  return fp_prescribe_velocity(problem, time, stage->motion->velocity);
}

fsiplate_status fp_dynamics_stage(fp_dynamics *dynamics, double time, double step,
                                  const fp_motion *known, fp_balance *stage) {
  fp_loads *loads = dynamics->loads;
  FP_TRY(fp_loads_update(loads, dynamics->problem, time));
  FP_TRY(fp_dynamics_respond(dynamics, step, known, loads, stage->motion, stage->stress));
  if (dynamics->purpose == FP_STEPPING)
    FP_TRY(fp_keep_weighed(dynamics->problem, stage->motion));
  FP_TRY(balance_energy(dynamics, step, known, stage));
  return fp_add_ambient(dynamics->problem->model, loads->ambient, stage->stress->pressure,
                        stage->stress->traction);
}
