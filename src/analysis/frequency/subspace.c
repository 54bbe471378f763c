#include "analysis/frequency/subspace.h"

#include "linalg/vector.h"

#include <math.h>

/* What is left of a vector is rounding error below this fraction of it. */
static const double negligible = 1e-13;

/* A loose plate's spring has this fraction of the lowest frequency, but is far stiffer than the
 * drift. Half or twice either leaves the solves and the poles' errors as they are. */
static const double spring_frequency = 0.01, drift_margin = 300;

static double measure_drift(const fp_plates *plates) {
  const fp_sparse *mass = plates->mass;
  double total = 0;
  for (int64_t k = 0; k < mass->starts[mass->rows]; k++)
    total += mass->values[k];
  return total > 0 ? fp_plates_rounding(plates, NULL) / total : 0;
}

fsiplate_status fp_subspace_create(void *owner, fp_dynamics *dynamics, double lowest,
                                   fp_subspace **subspace) {
  const fp_model *model = dynamics->problem->model;
  fp_subspace *self;
  FP_OBJECT(owner, self);
  FP_TRY(fp_keep(self, self->dynamics = dynamics));
  FP_OBJECT(self, self->krylov);
  FP_TRY(fp_motion_create(self, model, &self->latest));
  if (model->plates->rigid_count > 0) {
    self->drift = measure_drift(model->plates);
    self->spring = fmax(pow(spring_frequency * lowest, 2), drift_margin * self->drift);
  }
  *subspace = self;
  return FSIPLATE_OK;
}

/* Leaves E y in the dynamics' work. */
static const fp_motion *weigh(const fp_subspace *self, const fp_motion *motion) {
  const fsiplate_problem *problem = self->dynamics->problem;
  fp_motion *weighed = self->dynamics->work;
  fp_weigh_motion(problem, motion, weighed);
  if (self->spring > 0)
    fp_sparse_apply_add(problem->model->plates->mass, self->spring, motion->displacement,
                        weighed->displacement);
  return weighed;
}

/* One pass of classical Gram–Schmidt. */
static fsiplate_status orthogonalize(fp_subspace *self, fp_motion *motion) {
  FP_SCOPE(scope, self);
  const int size = self->krylov->size;
  double *dots;
  FP_ARRAY(scope, dots, size);
  fp_dot_many(self, motion->size, NULL, size, self->vectors, weigh(self, motion)->all, dots);
  FP_TRY(fp_partition_sum(self->dynamics->problem->partition, size, dots));
  for (int i = 0; i < size; i++) {
    self->coordinates[i] += dots[i];
    dots[i] = -dots[i];
  }
  fp_add_many(self, motion->size, size, dots, self->vectors, motion->all);
  return FSIPLATE_OK;
}

/* The plates' extra fields follow from w. Rounding errors in that would grow from step to step, and
 * their energy need not be positive. What an actuator adds has no effect on a stage. */
static fsiplate_status follow_deflection(const fp_subspace *self, fp_motion *motion) {
  const fp_plates *plates = self->dynamics->problem->model->plates;
  double *values = self->dynamics->work->displacement;
  FP_TRY(fp_apply(plates->extension, motion->displacement, values));
  fp_copy(self, plates->value_count, values, motion->displacement);
  return FSIPLATE_OK;
}

static fsiplate_status make_room(fp_subspace *self) {
  const int size = self->krylov->size + 1;
  FP_RESIZE(self, self->basis, size);
  FP_RESIZE(self, self->vectors, size);
  FP_RESIZE(self, self->tails, size);
  FP_RESIZE(self, self->potentials, size);
  FP_RESIZE(self, self->coordinates, size);
  fp_zero(self, size, self->coordinates);
  return FSIPLATE_OK;
}

/* Takes in a motion that is orthogonal to the basis, unless it is negligible. */
static fsiplate_status append(fp_subspace *self, fp_motion *motion) {
  const int last = self->krylov->size;
  const int64_t split = motion->kinetic_size;
  const fp_motion *weighed = weigh(self, motion);
  double *products; /* of the potential parts, and then the whole square */
  FP_ARRAY(motion, products, last + 2);
  self->vectors[last] = motion->all;
  self->tails[last] = motion->all + split;
  fp_dot_many(self, motion->size - split, NULL, last + 1, self->tails, weighed->all + split,
              products);
  products[last + 1] = fp_dot(self, motion->size, motion->all, weighed->all);
  FP_TRY(fp_partition_sum(self->dynamics->problem->partition, last + 2, products));
  if (!isfinite(products[last + 1]))
    return FP_FAIL(self, FSIPLATE_ERROR_CONVERGENCE,
                   "the energy has overflowed; check the size of the loads and constants");
  const double length = sqrt(fabs(products[last + 1]));
  if (length <= negligible * sqrt(fp_dot(self, last, self->coordinates, self->coordinates)))
    return FSIPLATE_OK;
  if (products[last + 1] < 0)
    return FP_FAIL(
        self, FSIPLATE_ERROR_CONVERGENCE,
        "rounding errors have made the plates' energy negative, as their finest cells are "
        "too small beside their width; use a coarser mesh there");

  FP_TRY(fp_keep(self, self->basis[last] = motion));
  fp_scale(self, motion->size, 1 / length, motion->all, motion->all);
  fp_scale(self, last + 1, 1 / length, products, products);
  products[last] /= length;
  self->potentials[last] = products;
  self->coordinates[last] = length;
  self->krylov->size++;
  return FSIPLATE_OK;
}

fsiplate_status fp_subspace_add_start(fp_subspace *self, const fp_motion *motion) {
  FP_ACTIVITY(self, KRYLOV);
  FP_SCOPE(scope, self);
  fp_motion *rest;
  FP_TRY(make_room(self));
  FP_TRY(fp_motion_create(scope, self->dynamics->problem->model, &rest));
  fp_copy(self, motion->size, motion->all, rest->all);
  FP_TRY(orthogonalize(self, rest));
  FP_TRY(follow_deflection(self, rest));
  FP_TRY(orthogonalize(self, rest));
  return append(self, rest);
}

fsiplate_status fp_subspace_extend(fp_subspace *self, double shift) {
  const int input = self->krylov->step_count;
  const int step = self->krylov->step_count;
  fp_stress *stress;
  FP_RESIZE(self, self->stresses, step + 1);
  FP_TRY(fp_stress_create(self, self->dynamics->problem->model, &stress));
  self->stresses[step] = stress;
  fp_zero(self, self->latest->size, self->latest->all);
  FP_TRY(fp_dynamics_respond(self->dynamics, 1 / shift, self->basis[input], NULL, self->latest,
                             stress));
  fp_dynamics_warn_of_rounding(self->dynamics);
  FP_TRY(fp_subspace_add_start(self, self->latest));
  return fp_krylov_add_step(self->krylov, shift, input, self->coordinates);
}

/* From the last step to the first, so that each frees as much memory as it takes. */
fsiplate_status fp_subspace_finish(void *owner, fp_subspace *self, const fsiplate_state **states) {
  FP_ACTIVITY(self, KRYLOV);
  const fsiplate_problem *problem = self->dynamics->problem;
  int size = self->krylov->size;
  for (int j = self->krylov->step_count - 1; j >= 0; j--) {
    FP_SCOPE(scope, self);
    const fp_krylov_step *step = &self->krylov->steps[j];
    fp_motion *motion;
    while (size > step->length)
      fp_drop(self, self->basis[--size]);
    FP_TRY(fp_motion_create(scope, problem->model, &motion));
    fp_add_many(self, motion->size, step->length, step->image, self->vectors, motion->all);
    FP_TRY(fp_state_of(owner, problem, motion, self->stresses[j], &states[j]));
  }
  return FSIPLATE_OK;
}
