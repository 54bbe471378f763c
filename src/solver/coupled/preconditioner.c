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
  const double fraction = 1e-7;
  FP_SCOPE(scope, owner);
  double *diagonal;
  fp_sparse *softness;
  FP_ARRAY(scope, diagonal, layout->pressure - layout->traction);
  for (fp_index i = layout->traction; i < layout->pressure; i++)
    for (int64_t k = structure->starts[i]; k < structure->starts[i + 1]; k++)
      if (structure->indices[k] < layout->space->unknown_count)
        diagonal[i - layout->traction] += fraction * structure->values[k] * structure->values[k] /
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
fsiplate_status fp_coupled_weigh(fp_system *system, const double *extras, const double *diagonal) {
  const fp_coupled *method = (fp_coupled *)system->method;
  const fp_coupled_layout *layout = &method->layout;
  const fp_index fluid = layout->space->unknown_count, pressures = layout->size - layout->pressure;
  double *weights;
  FP_ARRAY(system, weights, layout->size);
  fp_axpby(system, fluid, system->terms->coefficients.mass, method->velocity->mass_diagonal,
           system->terms->coefficients.viscosity, method->velocity->viscous_diagonal, weights);
  for (fp_index i = 0; i < pressures; i++)
    weights[layout->pressure + i] = fabs(diagonal[i]);
  const double motion = mean_weight(fluid, weights, method->velocity->finest->kept);
  const double stress = mean_weight(pressures, weights + layout->pressure, NULL);
  for (fp_index i = fluid; i < layout->extras; i++)
    weights[i] = motion;
  for (fp_index i = layout->extras; i < layout->traction && extras; i++)
    weights[i] = fabs(extras[i - layout->extras]);
  for (fp_index i = layout->traction; i < layout->pressure; i++)
    weights[i] = stress;
  system->weights = weights;
  return FSIPLATE_OK;
}

fsiplate_status fp_coupled_precondition(fp_system *system, const fp_sparse *structure) {
  FP_SCOPE(scope, system);
  fp_coupled *method = (fp_coupled *)system->method;
  const fp_coupled_layout *layout = &method->layout;
  fp_triangular *self;
  fp_velocity_block velocity;
  fp_sparse *border;
  if (!method->pressure)
    FP_TRY(fp_pressure_create(method, method->base.problem, &method->pressure));
  FP_OPERATOR(system, self, layout->size, layout->size, apply_triangular);
  FP_ARRAY(self, self->work, layout->size - layout->pressure);
  FP_TRY(fp_velocity_prepare(scope, method->velocity, system->terms->coefficients, &velocity));
  FP_TRY(assemble_border(scope, layout, structure, velocity.diagonal, &border));
  FP_TRY(fp_velocity_invert(self, &velocity, border));
  self->velocity = velocity.inverse;
  FP_TRY(fp_kernel_operator(self, method->velocity->kernel, FP_KERNEL_DIVERGENCE,
                            (fp_stokes){.coupling = 1},
                            layout->pressure - layout->space->unknown_count, &self->divergence));
  FP_TRY(fp_pressure_invert(self, method->pressure, &velocity, system->terms->plates,
                            system->levels->rigid, self->work, &self->pressure));
  system->kind = FSIPLATE_METHOD_COUPLED;
  system->regime = velocity.regime;
  system->deflated = &self->base;
  return fp_coupled_weigh(system, NULL, self->work);
}

fsiplate_status fp_coupled_release(fp_system *system) {
  system->preconditioner = system->deflated;
  return fp_levels_release(system, system->levels, false, &system->preconditioner);
}
