/* The block-triangular preconditioner of [A −Pᵀ; −P 0], where A is W_f with the plates. */
#include "linalg/vector.h"
#include "solver/coupled/coupled.h"

#include <math.h>

/* u = A⁻¹ f, then p = −S⁻¹ (c + P u). */
static fsiplate_status apply_triangular(fsiplate_operator *op, const double *b, double *x) {
  const fp_triangular *self = (fp_triangular *)op;
  const fp_index split = self->velocity->rows;
  FP_TRY(fp_apply(self->velocity, b, x));
  FP_TRY(fp_apply(self->divergence, x, self->work));
  fp_axpby(op, op->rows - split, -1, b + split, -1, self->work, self->work);
  return fp_apply(self->pressure, self->work, x + split);
}

/* The structure, less a little of diag(T W_f⁻¹ Tᵀ) on the rows of g. That makes it quasi-definite,
 * so it is factorized without pivoting, which would ruin the ordering. */
static fsiplate_status assemble_border(void *owner, const fp_coupled_layout *layout,
                                       const fp_sparse *structure, const double *fluid_diagonal,
                                       fp_sparse **border) {
  const double share = 1e-7;
  FP_SCOPE(scope, owner);
  double *diagonal;
  fp_sparse *softness;
  FP_ARRAY(scope, diagonal, layout->pressure - layout->traction);
  for (fp_index i = layout->traction; i < layout->pressure; i++)
    for (int64_t k = structure->starts[i]; k < structure->starts[i + 1]; k++)
      if (structure->indices[k] < layout->space->unknown_count)
        diagonal[i - layout->traction] += share * structure->values[k] * structure->values[k] /
                                          fluid_diagonal[structure->indices[k]];
  FP_TRY(fp_sparse_diagonal(scope, layout->pressure - layout->traction, diagonal, &softness));
  const fp_block terms[] = {{structure, 1, 0, 0},
                            {softness, -1, layout->traction, layout->traction}};
  return fp_sparse_sum(owner, layout->pressure, layout->pressure, FP_COUNT(terms), terms, border);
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
static void weigh(const fp_coupled_layout *layout, const fp_velocity_block *velocity,
                  double *weights) {
  const fp_index fluid = layout->space->unknown_count;
  fp_copy(velocity->geometry, fluid, velocity->diagonal, weights);
  const double motion = mean_weight(fluid, weights, velocity->geometry->finest->kept);
  const double stress =
      mean_weight(layout->size - layout->pressure, weights + layout->pressure, NULL);
  for (fp_index i = fluid; i < layout->extras; i++)
    weights[i] = motion;
  for (fp_index i = layout->traction; i < layout->pressure; i++)
    weights[i] = stress;
}

static fsiplate_status create_triangular(fp_system *system, fsiplate_operator *velocity,
                                         fsiplate_operator *pressure, fsiplate_operator **op) {
  const fp_coupled *method = (fp_coupled *)system->method;
  const fp_coupled_layout *layout = &method->layout;
  fp_triangular *self;
  FP_OPERATOR(system, self, layout->size, layout->size, apply_triangular);
  FP_ARRAY(self, self->work, layout->size - layout->pressure);
  FP_TRY(fp_keep(self, self->velocity = velocity));
  FP_TRY(fp_keep(self, self->pressure = pressure));
  *op = &self->base;
  return fp_kernel_operator(self, method->velocity->kernel, FP_KERNEL_DIVERGENCE,
                            (fp_stokes){.coupling = 1},
                            layout->pressure - layout->space->unknown_count, &self->divergence);
}

fsiplate_status fp_coupled_precondition(fp_system *system, const fp_sparse *structure) {
  FP_SCOPE(scope, system);
  const fp_coupled *method = (fp_coupled *)system->method;
  const fp_coupled_layout *layout = &method->layout;
  fp_velocity_block velocity;
  fsiplate_operator *pressure;
  fp_sparse *border;
  double *weights;
  FP_ARRAY(system, weights, layout->size);
  FP_TRY(fp_velocity_prepare(scope, method->velocity, system->terms->coefficients, &velocity));
  FP_TRY(assemble_border(scope, layout, structure, velocity.diagonal, &border));
  FP_TRY(fp_velocity_invert(scope, &velocity, border));
  FP_TRY(fp_pressure_invert(scope, method->pressure, &velocity, system->terms->plates,
                            system->levels->rigid, weights + layout->pressure, &pressure));
  weigh(layout, &velocity, weights);
  system->weights = weights;
  FP_TRY(create_triangular(system, velocity.inverse, pressure, &system->deflated));
  FP_TRY(fp_levels_release(scope, system->levels, &pressure));
  return create_triangular(system, velocity.inverse, pressure, &system->preconditioner);
}
