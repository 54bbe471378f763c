#include "solver/coupled/coupled.h"

typedef struct {
  fsiplate_operator base;
  fsiplate_operator *stokes;
  fp_sparse *structure;
} coupled_operator;

static fsiplate_status apply_coupled(fsiplate_operator *op, const double *x, double *y) {
  const coupled_operator *self = (coupled_operator *)op;
  FP_TRY(fp_apply(self->stokes, x, y));
  fp_sparse_apply_add(self->structure, 1, x, y);
  return FSIPLATE_OK;
}

fsiplate_status fp_coupled_structure(void *owner, const fp_coupled *method, const fp_terms *terms,
                                     fp_sparse **structure) {
  FP_SCOPE(scope, owner);
  const fp_coupled_layout *layout = &method->layout;
  const fp_offsets at = method->base.problem->model->offsets;
  const fp_block blocks[] = {{terms->plates, 1, at.plates, at.plates}, {terms->others, 1, 0, 0}};
  fp_sparse *whole, *own;
  FP_TRY(fp_sparse_sum(scope, at.size, at.size, FP_COUNT(blocks), blocks, &whole));
  FP_TRY(fp_sparse_galerkin(scope, layout->spread, whole, layout->spread, &own));
  return fp_sparse_add(owner, own, 1, layout->interface, structure);
}

/* The structure is the border of the velocity block. */
static void keep_structure(const fp_coupled *method, const fp_sparse *structure) {
  const fp_plates *plates = method->base.problem->model->plates;
  const fp_level *level = method->velocity->finest;
  const fp_index *places = method->layout.places;
  for (fp_index i = 0; i < level->size; i++)
    level->kept[i] = structure->starts[i + 1] > structure->starts[i];
  for (fp_index i = 0; i < plates->unknown_count; i++)
    if (plates->partners[i] >= 0)
      level->partners[places[i]] = places[plates->partners[i]];
}

fsiplate_status fp_coupled_fill_system(fp_system *system, const fp_sparse **structure) {
  FP_SCOPE(scope, system);
  const fp_coupled *method = (fp_coupled *)system->method;
  const fp_coupled_layout *layout = &method->layout;
  const fp_model *model = method->base.problem->model;
  coupled_operator *self;
  FP_OPERATOR(system, self, layout->size, layout->size, apply_coupled);
  FP_TRY(fp_coupled_structure(self, method, system->terms, &self->structure));
  keep_structure(method, *structure = self->structure);
  FP_TRY(fp_kernel_operator(self, method->velocity->kernel, FP_KERNEL_STOKES,
                            fp_fluid_stokes(system->terms->coefficients),
                            layout->pressure - layout->space->unknown_count, &self->stokes));
  system->whole = &self->base;

  fsiplate_operator *plate_inverse = NULL;
  if (fp_levels_need_plates(model->cavities))
    FP_TRY(fp_plates_invert(scope, model->plates, system->terms->plates, &plate_inverse));
  return fp_levels_create(system, method->base.problem, system->terms->coefficients, layout->spread,
                          plate_inverse, &system->levels);
}

fsiplate_status fp_coupled_create_system(void *owner, fp_method *method, const fp_terms *terms,
                                         fp_system **system, const fp_sparse **structure) {
  struct {
    fp_system base;
  } * self;
  FP_SYSTEM(owner, self, method, terms);
  FP_TRY(fp_coupled_fill_system(&self->base, structure));
  self->base.reduced = self->base.whole;
  *system = &self->base;
  return FSIPLATE_OK;
}

static fsiplate_status prepare(void *owner, fp_method *method, const fsiplate_solver *solver,
                               const fp_terms *terms, fp_system **system) {
  (void)solver;
  const fp_sparse *structure;
  FP_TRY(fp_coupled_create_system(owner, method, terms, system, &structure));
  FP_TRY(fp_coupled_precondition(*system, structure));
  return fp_coupled_release(*system);
}

static fsiplate_status complete(const fp_system *system, const double *right_side,
                                double *solution) {
  return fp_reaction_recover(((fp_coupled *)system->method)->reaction, system->terms->coefficients,
                             right_side, solution);
}

static fsiplate_status create(void *owner, const fsiplate_problem *problem, bool may_join,
                              fp_method **method) {
  fp_coupled *self;
  FP_OBJECT(owner, self);
  const fp_coupled_layout *layout = &self->layout;
  FP_TRY(fp_coupled_lay_out(self, problem, may_join, &self->layout));
  FP_TRY(fp_velocity_create(self, problem, layout->space, layout->pressure, &self->velocity));
  if (layout->joined) {
    FP_TRY(fp_reaction_create(self, problem, &self->reaction));
    self->base.complete = complete;
  }
  self->base.spread = layout->spread;
  self->base.prepare = prepare;
  *method = &self->base;
  return FSIPLATE_OK;
}

fsiplate_status fp_coupled_create(void *owner, const fsiplate_problem *problem,
                                  fp_method **method) {
  return create(owner, problem, true, method);
}

fsiplate_status fp_coupled_create_unjoined(void *owner, const fsiplate_problem *problem,
                                           fp_method **method) {
  return create(owner, problem, false, method);
}
