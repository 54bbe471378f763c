#include "solver/coupled/coupled.h"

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

fsiplate_status fp_coupled_fill_system(fp_system *system, const fp_sparse *structure) {
  FP_SCOPE(scope, system);
  const fp_coupled *method = (fp_coupled *)system->method;
  const fp_coupled_layout *layout = &method->layout;
  const fsiplate_problem *problem = method->base.problem;
  const fp_coefficients coefficients = system->coefficients;
  coupled_operator *self;
  FP_OPERATOR(system, self, layout->size, layout->size, apply_coupled);
  FP_TRY(fp_keep(self, self->structure = structure));
  FP_TRY(fp_kernel_operator(self, method->velocity->kernel, FP_KERNEL_STOKES,
                            fp_fluid_stokes(coefficients),
                            layout->pressure - layout->space->unknown_count, &self->stokes));
  system->whole = &self->base;

  fsiplate_operator *plate_inverse = NULL;
  if (fp_levels_need_plates(problem->model->cavities))
    FP_TRY(fp_plates_invert(scope, problem->model->plates, coefficients.inertia,
                            coefficients.stiffness, &plate_inverse));
  return fp_levels_create(system, problem, coefficients, layout->spread, plate_inverse,
                          &system->levels);
}

static fsiplate_status prepare(void *owner, fp_method *method, const fsiplate_solver *solver,
                               fp_coefficients coefficients, fp_system **system) {
  (void)solver;
  FP_SCOPE(scope, owner);
  struct {
    fp_system base;
  } * self;
  fp_sparse *plates, *structure;
  FP_SYSTEM(owner, self, method, coefficients);
  FP_TRY(fp_plates_assemble(scope, method->problem->model->plates, coefficients.inertia,
                            coefficients.stiffness, &plates));
  FP_TRY(fp_coupled_structure(scope, &self->base, plates, &structure));
  FP_TRY(fp_coupled_fill_system(&self->base, structure));
  self->base.reduced = self->base.whole;
  *system = &self->base;
  return fp_coupled_precondition(&self->base, plates, structure);
}

static fsiplate_status complete(const fp_system *system, const double *right_side,
                                double *solution) {
  return fp_reaction_recover(((fp_coupled *)system->method)->reaction, system->coefficients,
                             right_side, solution);
}

/* The structure is the border of the velocity block. */
static void keep_structure(const fp_coupled_layout *layout, const fp_plates *plates,
                           const fp_level *level) {
  for (fp_index i = 0; i < level->size && layout->interface; i++)
    level->kept[i] = layout->interface->starts[i + 1] > layout->interface->starts[i];
  for (fp_index i = 0; i < plates->unknown_count; i++) {
    level->kept[layout->places[i]] = true;
    if (plates->partners[i] >= 0)
      level->partners[layout->places[i]] = layout->places[plates->partners[i]];
  }
}

static fsiplate_status create(void *owner, const fsiplate_problem *problem, bool may_join,
                              fp_method **method) {
  fp_coupled *self;
  FP_OBJECT(owner, self);
  const fp_coupled_layout *layout = &self->layout;
  FP_TRY(fp_coupled_lay_out(self, problem, may_join, &self->layout));
  FP_TRY(fp_velocity_create(self, problem, layout->space, layout->pressure, &self->velocity));
  keep_structure(layout, problem->model->plates, self->velocity->finest);
  FP_TRY(fp_pressure_create(self, problem, &self->pressure));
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
