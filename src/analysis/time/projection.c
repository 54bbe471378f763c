#include "analysis/time/projection.h"

#include "linalg/vector.h"

#include <float.h>
#include <math.h>

/* Velocities that differ by less than this share of the largest are the same. */
static const double same_velocity = 1e-6;

static fsiplate_status compare_velocities(const fsiplate_problem *problem, int64_t count,
                                          const double *first, const double *second, bool *same) {
  enum { GAP, SIZE };
  double extremes[2] = {0};
  for (int64_t i = 0; i < count; i++) {
    extremes[GAP] = fmax(extremes[GAP], fabs(first[i] - second[i]));
    extremes[SIZE] = fmax(extremes[SIZE], fabs(first[i]));
  }
  FP_TRY(fp_partition_max(problem->partition, FP_COUNT(extremes), extremes));
  *same = extremes[GAP] <= same_velocity * extremes[SIZE];
  return FSIPLATE_OK;
}

fsiplate_status fp_motion_fits_boundaries(fp_dynamics *dynamics, double time,
                                          const fp_motion *motion, bool *fits) {
  const fp_model *model = dynamics->problem->model;
  const fp_index count = model->velocity->value_count;
  double *fitting = dynamics->work->velocity;
  for (fp_index i = 0; i < count; i++)
    fitting[i] = model->roles[i / 3] == FP_ROLE_WALL ? 0 : motion->velocity[i];
  FP_TRY(fp_prescribe_velocity(dynamics->problem, time, fitting));
  return compare_velocities(dynamics->problem, count, motion->velocity, fitting, fits);
}

fsiplate_status fp_measure_impulse(const fsiplate_problem *problem, const fp_stress *stress,
                                   double duration, double *impulse) {
  FP_SCOPE(scope, problem);
  const fp_cavities *cavities = problem->model->cavities;
  double(*extremes)[2]; /* of p and of −p */
  FP_ARRAY(scope, extremes, cavities->count);
  for (fp_index c = 0; c < cavities->count; c++)
    extremes[c][0] = extremes[c][1] = -DBL_MAX;
  for (fp_index vertex = 0; vertex < problem->model->pressure->node_count; vertex++) {
    double *own = extremes[cavities->of_vertex[vertex]];
    own[0] = FP_MAX(own[0], stress->pressure[vertex]);
    own[1] = FP_MAX(own[1], -stress->pressure[vertex]);
  }
  FP_TRY(fp_partition_max(problem->partition, (int64_t)2 * cavities->count, *extremes));
  *impulse = 0;
  for (fp_index c = 0; c < cavities->count; c++)
    *impulse = fmax(*impulse, duration * (extremes[c][0] + extremes[c][1]));
  return FSIPLATE_OK;
}

typedef struct {
  fp_dynamics *dynamics;
  double step;
  const fp_motion *given;
  const double *boundaries; /* values of u that have those of the velocity boundaries */
  fp_stress *stress;        /* of the last solve */
} projection;

/* The velocities v that satisfy the constraints and come nearest to the given ones, in the norm of
 * a step's own operator: W_f v = M_f u + τ K_f v̂, where v̂ is a `guess` at v. A gas has no
 * constraint on its volume, so its sources are the guess's own. */
static fsiplate_status find_nearest(void *owner, projection *self, const double *guess,
                                    fp_motion **nearest) {
  fp_dynamics *dynamics = self->dynamics;
  const fsiplate_problem *problem = dynamics->problem;
  fp_kernel *kernel = problem->model->kernel;
  const fp_motion *given = self->given;
  const fp_index count = problem->model->velocity->value_count;
  const double step = self->step;
  const fp_plates *plates = problem->model->plates;
  fp_motion *work = dynamics->work;
  FP_TRY(fp_apply(plates->extension, given->plate_velocity, work->displacement));
  fp_sparse_apply(plates->stiffness, work->displacement, dynamics->plate_side);
  fp_scale(dynamics, plates->value_count, step * step, dynamics->plate_side, dynamics->plate_side);
  fp_sparse_apply_add(plates->mass, 1, given->plate_velocity, dynamics->plate_side);
  fp_kernel_apply(kernel, fp_fluid_inertia(problem), given->velocity, NULL, work->velocity, NULL);
  fp_kernel_apply(kernel, (fp_stokes){.viscous = problem->viscosity}, guess, NULL,
                  dynamics->fluid_side, NULL);
  fp_axpby(dynamics, count, 1, work->velocity, step, dynamics->fluid_side, dynamics->fluid_side);
  if (fp_is_gas(problem))
    fp_kernel_apply(kernel, (fp_stokes){.coupling = -1}, guess, NULL, NULL, dynamics->gas_side);

  fp_motion *motion;
  FP_TRY(fp_motion_create(owner, problem->model, &motion));
  FP_TRY(fp_stress_create(owner, problem->model, &self->stress));
  for (fp_index i = 0; i < count; i++)
    motion->velocity[i] = problem->model->roles[i / 3] >= 0 ? self->boundaries[i] : 0;
  FP_TRY(fp_dynamics_solve(dynamics, step, motion, self->stress));
  fp_copy(dynamics, given->size - fp_kinetic_size(given), given->displacement,
          motion->displacement);
  *nearest = motion;
  return FSIPLATE_OK;
}

/* An impulse leaves viscosity no time to act, so the right norm is the kinetic energy's. The first
 * solve misses that by O(τ), and the second by O(τ²). */
fsiplate_status fp_project_motion(void *owner, fp_dynamics *dynamics, double time, double step,
                                  const fp_motion **motion, double *impulse) {
  FP_SCOPE(scope, dynamics);
  const fsiplate_problem *problem = dynamics->problem;
  const fp_motion *given = *motion;
  double *boundaries;
  FP_ARRAY(scope, boundaries, problem->model->velocity->value_count);
  FP_TRY(fp_prescribe_velocity(dynamics->problem, time, boundaries));
  projection self = {dynamics, step, given, .boundaries = boundaries};
  fp_motion *nearest;
  bool fits;
  FP_TRY(find_nearest(scope, &self, given->velocity, &nearest));
  FP_TRY(fp_measure_impulse(problem, self.stress, step, impulse));
  FP_TRY(compare_velocities(problem, fp_kinetic_size(given), given->all, nearest->all, &fits));
  if (fits) {
    *impulse /= dynamics->solver->gmres->tolerance; /* all of it is still to come */
    return FSIPLATE_OK;
  }
  FP_TRY(find_nearest(scope, &self, nearest->velocity, &nearest));
  *motion = nearest;
  return fp_keep(owner, nearest);
}

/* The solver finds the impulse to its tolerance, however small that impulse is. */
fsiplate_status fp_polish_motion(void *owner, fp_dynamics *dynamics, double step,
                                 const fp_motion **motion) {
  projection self = {dynamics, step, *motion, .boundaries = (*motion)->velocity};
  fp_motion *nearest;
  FP_TRY(find_nearest(owner, &self, (*motion)->velocity, &nearest));
  *motion = nearest;
  return FSIPLATE_OK;
}
