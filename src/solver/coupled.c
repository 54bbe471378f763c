#include "solver/coupled.h"

typedef struct {
  fsiplate_operator base;
  fsiplate_operator *stokes;
  const fp_sparse *structure;
} coupled_operator;

static fsiplate_status apply_coupled(fsiplate_operator *op, const double *x, double *y) {
  const coupled_operator *self = (coupled_operator *)op;
  FP_TRY(fp_apply(self->stokes, x, y));
  fp_sparse_apply_add(self->structure, 1, x, y);
  return FSIPLATE_OK;
}

fsiplate_status fp_coupled_system(fp_method *method, const fsiplate_problem *problem,
                                  const fp_coupled_layout *layout, fp_kernel *kernel,
                                  const fp_sparse *structure) {
  FP_SCOPE(scope, method);
  coupled_operator *self;
  FP_OPERATOR(method, self, layout->size, layout->size, apply_coupled);
  FP_TRY(fp_keep(self, self->structure = structure));
  FP_TRY(fp_kernel_operator(self, kernel, FP_KERNEL_STOKES, fp_fluid_stokes(problem, method->step),
                            layout->pressure - layout->space->unknown_count, &self->stokes));
  method->system = &self->base;
  FP_TRY(fp_keep(method, method->spread = layout->spread));

  fsiplate_operator *plate_inverse = NULL;
  if (fp_levels_need_plates(problem->model->cavities))
    FP_TRY(fp_plate_invert(scope, problem, 1, method->step * method->step, &plate_inverse));
  return fp_levels_create(method, problem, method->step, layout->spread, plate_inverse,
                          &method->levels);
}

/* A little of diag(T W_f⁻¹ Tᵀ) on the rows of g. That makes the border quasi-definite, so it is
 * factorized without pivoting, which would ruin the ordering. Only the preconditioner sees it. */
static fsiplate_status soften_interface(void *owner, const fp_velocity *velocity,
                                        const fp_coupled_layout *layout, const fp_sparse *structure,
                                        fp_sparse **softness) {
  const double share = 1e-7;
  FP_SCOPE(scope, owner);
  double *fluid, *diagonal;
  FP_ARRAY(scope, fluid, layout->space->unknown_count);
  FP_ARRAY(scope, diagonal, layout->pressure);
  FP_TRY(
      fp_assemble_diagonal(layout->space, fp_fluid_form(velocity->problem, velocity->step), fluid));
  for (fp_index i = layout->traction; i < layout->pressure; i++)
    for (int64_t k = structure->starts[i]; k < structure->starts[i + 1]; k++)
      if (structure->indices[k] < layout->space->unknown_count)
        diagonal[i] +=
            share * structure->values[k] * structure->values[k] / fluid[structure->indices[k]];
  return fp_sparse_diagonal(owner, layout->pressure, diagonal, softness);
}

/* The structure as the border of the velocity block, which is all that comes before p. */
static fsiplate_status describe_border(void *owner, const fp_coupled_layout *layout,
                                       const fp_sparse *structure, fp_velocity *velocity) {
  const fp_index size = layout->pressure;
  fp_sparse *border, *softness = NULL;
  bool *kept;
  fp_index *partners;
  if (!layout->joined)
    FP_TRY(soften_interface(owner, velocity, layout, structure, &softness));
  const fp_block terms[] = {{structure, 1, 0, 0}, {softness, -1, 0, 0}};
  FP_TRY(fp_sparse_sum(owner, size, size, FP_COUNT(terms), terms, &border));
  FP_ARRAY(owner, kept, size);
  FP_ARRAY(owner, partners, size);
  for (fp_index i = 0; i < size; i++) {
    kept[i] = border->starts[i + 1] > border->starts[i];
    partners[i] = -1;
  }
  fp_plate_partners(velocity->problem->model, layout->places, layout->curvature, partners);
  velocity->plates = (fp_bordered){.border = border, .kept = kept, .partners = partners};
  return FSIPLATE_OK;
}

typedef struct {
  fp_method base;
  fp_reaction *reaction;
} coupled_method;

static fsiplate_status complete(fp_method *method, const double *right_side, double *solution) {
  return fp_reaction_recover(((coupled_method *)method)->reaction, right_side, solution);
}

static fsiplate_status create_operators(coupled_method *self, const fsiplate_problem *problem,
                                        const fp_coupled_layout *layout) {
  FP_SCOPE(scope, self);
  fp_velocity velocity = {.problem = problem, .step = self->base.step, .space = layout->space};
  fp_sparse *structure;
  double *weights;
  FP_TRY(fp_coupled_structure(scope, problem, layout, velocity.step, &structure));
  FP_TRY(describe_border(scope, layout, structure, &velocity));
  FP_TRY(fp_velocity_prepare(scope, &velocity));
  FP_TRY(fp_coupled_system(&self->base, problem, layout, velocity.kernel, structure));
  FP_ARRAY(self, weights, layout->size);
  self->base.reduced = self->base.system;
  self->base.weights = weights;
  return fp_coupled_preconditioner(self, layout, &velocity, self->base.levels, weights,
                                   &self->base.preconditioner);
}

fsiplate_status fp_coupled_create(void *owner, const fsiplate_solver *solver, double step,
                                  fp_method **method) {
  FP_SCOPE(scope, owner);
  const fsiplate_problem *problem = solver->problem;
  fp_coupled_layout layout;
  FP_TRY(fp_coupled_lay_out(scope, problem, &layout));
  coupled_method *self;
  FP_OBJECT(owner, self);
  self->base.kind = FSIPLATE_METHOD_COUPLED;
  self->base.step = step;
  FP_TRY(create_operators(self, problem, &layout));
  if (layout.joined) {
    FP_TRY(fp_reaction_create(self, problem, step, &self->reaction));
    self->base.complete = complete;
  }
  *method = &self->base;
  return FSIPLATE_OK;
}
