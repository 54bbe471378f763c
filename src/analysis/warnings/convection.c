/* The model has no convection. That is sound at a small Reynolds number, and also in an oscillation
 * that moves the fluid by less than the flow's own length. */
#include "analysis/scales.h"
#include "analysis/warnings/limits.h"
#include "linalg/vector.h"

#include <math.h>

/* From about here, wakes shed vortices and an inlet's profile takes several widths to develop. */
static const double largest_reynolds = 40;

/* A pipe's diameter is this many times ‖u‖/‖∇u‖, and its mean speed this fraction of the highest.
 */
static const double diameter_factor = 4.9, mean_fraction = 0.5;

/* The length is measured anew once the fastest fluid may have gone this much farther. */
static const double path_growth = 1.3;

static fsiplate_status find_largest(const fsiplate_problem *problem, const double *vectors,
                                    double *largest) {
  double square = 0;
  for (const double *v = vectors; v < vectors + problem->model->velocity->value_count; v += 3)
    square = FP_MAX(square, v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
  *largest = sqrt(square);
  return fp_partition_max(problem->partition, 1, largest);
}

static fsiplate_status measure_length(const fsiplate_problem *problem, const double *u,
                                      double *length) {
  FP_SCOPE(scope, problem);
  const fp_index count = problem->model->velocity->value_count;
  const fp_stokes forms[2] = {{.mass = 1}, {.viscous = 1}};
  double *force, squares[2];
  FP_ARRAY(scope, force, count);
  for (int i = 0; i < 2; i++) {
    fp_kernel_apply(problem->model->kernel, forms[i], u, NULL, force, NULL);
    squares[i] = fp_dot(scope, count, u, force);
  }
  FP_TRY(fp_partition_sum(problem->partition, 2, squares));
  *length = diameter_factor * sqrt(squares[0] / fabs(squares[1]));
  return FSIPLATE_OK;
}

fsiplate_status fp_watch_convection(void *owner, const fsiplate_state *state, double step,
                                    fp_limits *limits) {
  fp_convection *self = &limits->convection;
  const fsiplate_problem *problem = state->problem;
  const fp_index count = problem->model->velocity->value_count;
  const double *u = state->motion->velocity, fluidity = problem->density / problem->viscosity;
  double speed, length, travel = INFINITY;
  if (self->has_warned)
    return FSIPLATE_OK;
  if (self->extent == 0)
    FP_TRY(fp_measure_extent(problem, &self->extent));
  FP_TRY(find_largest(problem, u, &speed));
  const bool may_be_fast = mean_fraction * speed * self->extent * fluidity > largest_reynolds;
  if (isfinite(step) && may_be_fast && !self->displacement)
    FP_ARRAY(owner, self->displacement, count);
  if (isfinite(step) && self->displacement) {
    fp_axpby(owner, count, 1, self->displacement, step, u, self->displacement);
    self->path += step * speed;
  }
  if (!may_be_fast || (isfinite(step) && self->path < path_growth * self->checked_path))
    return FSIPLATE_OK;
  self->checked_path = self->path;
  FP_TRY(measure_length(problem, u, &length));
  if (isfinite(step))
    FP_TRY(find_largest(problem, self->displacement, &travel));
  length = fmin(length, self->extent);
  const double reynolds = mean_fraction * speed * length * fluidity;
  self->has_warned = reynolds > largest_reynolds && travel > length;
  if (self->has_warned)
    fp_warn(state,
            "%s the Reynolds number is about %.0f, from a mean speed of %.2g over a width of "
            "%.2g, but Stokes flow leaves out convection and holds only up to about %g; check the "
            "loads and the mesh's scale, or use a Navier-Stokes solver",
            limits->when, reynolds, mean_fraction * speed, length, largest_reynolds);
  return FSIPLATE_OK;
}
