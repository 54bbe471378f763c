#include "analysis/time/projection.h"

#include "linalg/vector.h"

#include <float.h>
#include <math.h>

/* Velocities that differ by less than this fraction of the largest are the same. */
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

static fsiplate_status find_nearest(void *owner, projection *self, const fp_motion *guess,
                                    fp_motion **nearest) {
  const fp_model *model = self->dynamics->problem->model;
  FP_TRY(fp_motion_create(owner, model, nearest));
  FP_TRY(fp_stress_create(owner, model, &self->stress));
  for (fp_index i = 0; i < model->velocity->value_count; i++)
    (*nearest)->velocity[i] = model->roles[i / 3] >= 0 ? self->boundaries[i] : 0;
  return fp_dynamics_project(self->dynamics, self->step, self->given, guess, *nearest,
                             self->stress);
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
  FP_TRY(find_nearest(scope, &self, given, &nearest));
  FP_TRY(fp_measure_impulse(problem, self.stress, step, impulse));
  FP_TRY(compare_velocities(problem, given->kinetic_size, given->all, nearest->all, &fits));
  if (fits) {
    *impulse /= dynamics->solver->gmres->tolerance; /* all of it is still to come */
    return FSIPLATE_OK;
  }
  FP_TRY(find_nearest(scope, &self, nearest, &nearest));
  *motion = nearest;
  return fp_keep(owner, nearest);
}

/* The solver finds the impulse to its tolerance, however small that impulse is. */
fsiplate_status fp_polish_motion(void *owner, fp_dynamics *dynamics, double step,
                                 const fp_motion **motion) {
  projection self = {dynamics, step, *motion, .boundaries = (*motion)->velocity};
  fp_motion *nearest;
  FP_TRY(find_nearest(owner, &self, *motion, &nearest));
  *motion = nearest;
  return FSIPLATE_OK;
}
