/* The block-triangular preconditioner of [A −Pᵀ; −P 0], where A is W_f with the plates. */
#include "linalg/vector.h"
#include "solver/coupled.h"
#include "solver/pressure.h"

#include <math.h>

/* In a viscous flow the mass term has most modes right already, and Darcy's should add to the
 * longest alone. This factor on ψ took the fewest iterations on boxes, channels and graded meshes.
 */
static const double channel_mobility = 10;

typedef struct {
  fsiplate_operator base;
  fsiplate_operator *velocity, *pressure, *divergence;
  double *work;
} triangular;

/* u = A⁻¹ f, then p = −S⁻¹ (c + P u). */
static fsiplate_status apply_triangular(fsiplate_operator *op, const double *b, double *x) {
  const triangular *self = (triangular *)op;
  const fp_index split = self->velocity->rows;
  FP_TRY(fp_apply(self->velocity, b, x));
  FP_TRY(fp_apply(self->divergence, x, self->work));
  fp_combine(op, op->rows - split, -1, b + split, -1, self->work, self->work);
  return fp_apply(self->pressure, self->work, x + split);
}

/* The mean over each cell of the velocity that a unit force along an axis brings about. */
static fsiplate_status respond(const fp_velocity *velocity, int axis, double (*means)[3]) {
  FP_SCOPE(scope, velocity->problem);
  const fsiplate_space *space = velocity->space;
  double *values, *force, *load;
  FP_ARRAY(scope, values, space->value_count);
  FP_ARRAY(scope, force, velocity->fluid->rows);
  FP_ARRAY(scope, load, velocity->fluid->rows);
  for (fp_index node = 0; node < space->node_count; node++)
    values[3 * node + axis] = 1;
  fp_sparse_apply(space->contraction, values, force);
  fp_kernel_apply(velocity->kernel, (fp_stokes){.mass = 1}, force, NULL, load, NULL);
  FP_TRY(fp_apply(velocity->inverse, load, force));
  fp_sparse_apply(space->expansion, force, values);
  for (fp_index cell = 0; cell < space->mesh->cell_count; cell++)
    for (int a = 0; a < FP_MAX_CELL_NODES; a++)
      means[cell][axis] +=
          (a < 4 ? -0.05 : 0.2) * values[3 * fp_mesh_cell(space->mesh, cell)[a] + axis];
  return FSIPLATE_OK;
}

/* Takes each cell's freedom to its mobility. In viscous flow that is the median of the three axes,
 * as the one across a thin gap says nothing of flow along it. */
static fsiplate_status find_mobility(const fp_velocity *velocity, double *mobility) {
  const fsiplate_problem *problem = velocity->problem;
  const fsiplate_mesh *mesh = problem->mesh;
  fp_scale(problem, mesh->cell_count, 1 / problem->density, mobility, mobility);
  if (!velocity->viscous)
    return FSIPLATE_OK;
  FP_SCOPE(scope, problem);
  double(*means)[3];
  FP_ARRAY(scope, means, mesh->cell_count);
  for (int axis = 0; axis < 3; axis++)
    FP_TRY(respond(velocity, axis, means));
  for (fp_index cell = 0; cell < mesh->cell_count; cell++) {
    const double *m = means[cell];
    const double median = fmax(fmin(m[0], m[1]), fmin(fmax(m[0], m[1]), m[2]));
    double gradients[4][3];
    const double width = cbrt(fp_mesh_geometry(mesh, cell, gradients));
    const double least =
        1 / (problem->density + 30 * problem->viscosity * velocity->step / (width * width));
    mobility[cell] = fmin(fmax(channel_mobility * median, least), mobility[cell]);
  }
  return FSIPLATE_OK;
}

static double mean_weight(fp_index count, const double *weights, const bool *chosen) {
  double sum = 0, number = 0;
  for (fp_index i = 0; i < count; i++)
    if (!chosen || chosen[i]) {
      sum += weights[i];
      number++;
    }
  return sum / fmax(number, 1);
}

/* The norm weighs u by the diagonal of W_f alone, so a heavy plate does not drown out the fluid,
 * and p by that of its Schur complement. Where ẇ and g are unknowns, they go with u and p. */
static void weigh(const fp_coupled_layout *layout, const fp_velocity *velocity, double *weights) {
  const fp_index fluid = layout->space->unknown_count;
  fp_copy(velocity->problem, fluid, velocity->diagonal, weights);
  const double motion = mean_weight(fluid, weights, velocity->plates.kept);
  const double stress =
      mean_weight(layout->size - layout->pressure, weights + layout->pressure, NULL);
  for (fp_index i = fluid; i < layout->curvature; i++)
    weights[i] = motion;
  for (fp_index i = layout->traction; i < layout->pressure; i++)
    weights[i] = stress;
}

fsiplate_status fp_coupled_preconditioner(void *owner, const fp_coupled_layout *layout,
                                          const fp_velocity *velocity, fp_levels *levels,
                                          double *weights, fsiplate_operator **inverse) {
  FP_SCOPE(scope, owner);
  const fsiplate_problem *problem = velocity->problem;
  triangular *self;
  double *mobility;
  FP_OPERATOR(owner, self, layout->size, layout->size, apply_triangular);
  FP_TRY(fp_keep(self, self->velocity = velocity->inverse));
  FP_TRY(fp_kernel_operator(self, velocity->kernel, FP_KERNEL_DIVERGENCE,
                            (fp_stokes){.coupling = 1},
                            layout->pressure - layout->space->unknown_count, &self->divergence));
  FP_ARRAY(self, self->work, layout->size - layout->pressure);
  FP_TRY(fp_cell_freedom(scope, problem->model, &mobility));
  FP_TRY(find_mobility(velocity, mobility));
  FP_TRY(fp_pressure_inverse(self, problem, velocity->step, mobility, levels->rigid,
                             weights + layout->pressure, &self->pressure));
  FP_TRY(fp_levels_release(self, levels, &self->pressure));
  weigh(layout, velocity, weights);
  *inverse = &self->base;
  return FSIPLATE_OK;
}
