#include "solver/direct/direct.h"

#include "linalg/vector.h"

#include <math.h>

/* A constraint waits for this fraction of its pivot. In a trial build 0.3 failed on 18 of 120
 * random devices. To wait for all of it, which is Bridson's rule and the second try, adds 14% of
 * entries. */
static const double usual_delay = 0.7;

/* A pivot below this fraction of its estimate has two digits at most. */
static const double smallest_pivot = 1e-14;

/* Solutions that are kept to guess the next from. */
enum { HISTORY = 6 };

/* A factor is not to blame if the host allows it fewer iterations than this. */
enum { FAIR_TRIAL = 30 };

static int list_cell(const void *cells, fp_index cell, fp_index unknowns[FP_MAX_ELEMENT]) {
  return fp_cell_unknowns(cells, cell, unknowns);
}

static void fill_cell(const void *cells, fp_index cell,
                      double entries[FP_MAX_ELEMENT][FP_MAX_ELEMENT]) {
  fp_cell_matrix(cells, cell, FP_MAX_ELEMENT, *entries);
}

static fsiplate_status assemble_divergence(fp_direct *self) {
  FP_SCOPE(scope, self);
  const fp_coupled_layout *layout = &self->method->layout;
  fp_sparse *divergence, *gradient;
  FP_TRY(fp_assemble(scope, self->method->base.problem->model->pressure, layout->space,
                     (fp_form){.divergence = 1}, &divergence));
  FP_TRY(fp_sparse_transpose(scope, divergence, &gradient));
  const fp_block blocks[] = {{divergence, -1, layout->pressure, 0},
                             {gradient, -1, 0, layout->pressure}};
  return fp_sparse_sum(self, layout->size, layout->size, FP_COUNT(blocks), blocks,
                       &self->divergence);
}

/* diagonal −= Σ entry²/diagonal, over the unknowns before `end` that have the other sign. */
static void eliminate_neighbours(const fp_sparse *matrix, fp_index i, double sign, fp_index end,
                                 double *diagonal) {
  for (int64_t k = matrix->starts[i]; k < matrix->starts[i + 1] && matrix->indices[k] < end; k++)
    if (sign * diagonal[matrix->indices[k]] < 0)
      diagonal[i] -= matrix->values[k] * matrix->values[k] / diagonal[matrix->indices[k]];
}

/* A velocity's pivot is about its diagonal entry, once the split's z is eliminated, and a
 * constraint's is about its Schur complement's. */
static void estimate_pivots(const fp_direct *self, fp_coefficients coefficients,
                            const fp_sparse *structure, double *diagonal) {
  const fp_coupled_layout *layout = &self->method->layout;
  const fp_velocity *velocity = self->method->velocity;
  fp_sparse_get_diagonal(structure, diagonal);
  for (fp_index i = 0; i < layout->traction; i++)
    diagonal[i] += coefficients.mass * velocity->mass_diagonal[i] +
                   coefficients.viscosity * velocity->viscous_diagonal[i];
  for (fp_index i = 0; i < layout->traction; i++)
    if (diagonal[i] >= 0)
      eliminate_neighbours(structure, i, 1, layout->traction, diagonal);
  for (fp_index i = layout->traction; i < layout->size; i++)
    eliminate_neighbours(i < layout->pressure ? structure : self->divergence, i, -1,
                         layout->traction, diagonal);
}

/* All but W_f. The factor would lose the level of a rigid cavity in rounding, so that is held. */
static fsiplate_status assemble_rest(void *owner, const fp_direct *self, const fp_sparse *structure,
                                     const bool *held, const double *diagonal, fp_sparse **rest) {
  FP_SCOPE(scope, owner);
  const fp_cavities *cavities = self->method->base.problem->model->cavities;
  const fp_index size = structure->rows;
  fp_triplets entries = {.owner = scope};
  fp_sparse *anchors;
  for (fp_index c = 0; c < cavities->count; c++) {
    const fp_index anchor = self->method->layout.pressure + cavities->anchors[c];
    if (held[c])
      FP_TRY(fp_triplets_add(&entries, anchor, anchor, diagonal[anchor]));
  }
  FP_TRY(fp_sparse_from_triplets(scope, size, size, &entries, &anchors));
  const fp_block blocks[] = {{structure, 1, 0, 0}, {self->divergence, 1, 0, 0}, {anchors, 1, 0, 0}};
  return fp_sparse_sum(owner, size, size, FP_COUNT(blocks), blocks, rest);
}

/* Leaves `factor` NULL if it would take too much of the memory, unless it is demanded. */
static fsiplate_status factorize_matrix(void *owner, fp_direct *self, const fp_symmetric *matrix,
                                        const double *diagonal, fp_factor **factor) {
  const fp_pivots pivots = {diagonal, smallest_pivot};
  if (!self->symbolic)
    FP_TRY(fp_direct_analyse(self, matrix, diagonal, usual_delay));
  if (!fp_direct_is_demanded(self) && !fp_direct_fits(self))
    return FSIPLATE_OK;
  const fsiplate_status status = fp_factorize(owner, self->symbolic, matrix, pivots, true, factor);
  if (status != FSIPLATE_ERROR_SINGULAR)
    return status;
  FP_TRY(fp_direct_analyse(self, matrix, diagonal, 1));
  return fp_factorize(owner, self->symbolic, matrix, pivots, true, factor);
}

static void give_up(fp_direct *self) {
  self->has_failed = true;
  if (fp_direct_is_demanded(self))
    fp_warn(self, "rounding errors leave no usable factor of this system, so multigrid takes the "
                  "direct method's place; the results are as accurate");
}

/* Makes the `last` factor that of a step, or NULL. `structure` is the system's if that step is its
 * own, and else NULL. */
static fsiplate_status factorize(fp_direct *self, const fp_system *system, double step,
                                 const fp_sparse *structure) {
  FP_SCOPE(scope, self);
  const fp_coupled *method = self->method;
  struct fp_direct_factor *result;
  const fp_terms *terms = system->terms;
  fp_sparse *rest;
  fp_cell_assembler *cells;
  fp_factor *factor = NULL;
  FP_OBJECT(scope, result);
  FP_ARRAY(result, result->diagonal, method->layout.size);
  if (!self->divergence)
    FP_TRY(assemble_divergence(self));
  if (!structure) {
    fp_terms *its_terms;
    fp_sparse *its_structure;
    FP_TRY(fp_terms_create(scope, method->base.problem, step, &its_terms));
    FP_TRY(fp_coupled_structure(scope, method, its_terms, &its_structure));
    terms = its_terms;
    structure = its_structure;
  }
  estimate_pivots(self, terms->coefficients, structure, result->diagonal);
  FP_TRY(assemble_rest(scope, self, structure, system->levels->rigid, result->diagonal, &rest));
  FP_TRY(fp_cell_assembler_create(scope, method->layout.space, fp_fluid_form(terms->coefficients),
                                  &cells));
  const fp_symmetric matrix = {rest, method->base.problem->mesh->cell_count, cells, list_cell,
                               fill_cell};
  const fsiplate_status status = factorize_matrix(scope, self, &matrix, result->diagonal, &factor);
  if (status == FSIPLATE_ERROR_SINGULAR)
    give_up(self);
  if (!factor)
    return status == FSIPLATE_ERROR_SINGULAR ? FSIPLATE_OK : status;
  FP_TRY(fp_factor_inverse(result, factor, &result->inverse));
  FP_TRY(fp_keep(self, result));
  result->step = step;
  self->last = result;
  return FSIPLATE_OK;
}

/* The factor of a step that is another by `ratio`. The unknowns are τp, so they are scaled to that
 * step. That halves the iterations in a gas. */
static fsiplate_status borrow(fp_system *system, fsiplate_operator *inverse, double ratio) {
  fp_sparse *scaling;
  FP_TRY(fp_sparse_embedding(system, inverse->rows, 0, inverse->rows, &scaling));
  for (fp_index i = ((fp_coupled *)system->method)->layout.pressure; i < inverse->rows; i++)
    scaling->values[i] = ratio;
  return fp_operator_congruence(system, scaling, inverse, &system->deflated);
}

static fsiplate_status precondition(fp_system *system, const fsiplate_solver *solver,
                                    const struct fp_direct_factor *factor) {
  const fp_coupled_layout *layout = &((fp_coupled *)system->method)->layout;
  const fp_index size = layout->size + system->levels->count;
  double *weights;
  FP_TRY(fp_keep(system, system->deflated = factor->inverse));
  if (factor->step != solver->step)
    FP_TRY(borrow(system, factor->inverse, solver->step / factor->step));
  FP_TRY(fp_coupled_weigh(system, factor->diagonal + layout->extras,
                          factor->diagonal + layout->pressure));
  system->kind = FSIPLATE_METHOD_DIRECT;
  system->is_exact = factor->step == solver->step;
  if (!system->is_exact || solver->gmres->recycling == 0)
    return FSIPLATE_OK;
  FP_ARRAY(system, weights, size);
  for (fp_index i = 0; i < layout->size; i++)
    weights[i] = 1 / fabs(factor->diagonal[i]);
  return fp_recycler_create(system, size, weights, (int)FP_MIN(HISTORY, solver->gmres->recycling),
                            &system->history);
}

/* A borrowed factor that fails gives way to the step's own, and that to multigrid. */
static bool review(const fsiplate_solver *solver, fsiplate_status status) {
  fp_direct *self = ((fp_coupled *)solver->method)->direct;
  const fsiplate_gmres *gmres = solver->gmres;
  const bool fails =
      status == FSIPLATE_ERROR_CONVERGENCE && solver->system->kind == FSIPLATE_METHOD_DIRECT;
  if (fails && solver->system->is_exact) {
    if (gmres->stop != FSIPLATE_STOP_ITERATIONS || gmres->iterations >= FAIR_TRIAL)
      give_up(self);
    return self->has_failed;
  }
  const bool is_overdue = self->overdue_step != solver->step &&
                          (fails || (status == FSIPLATE_OK && fp_direct_is_overdue(self, solver)));
  self->overdue_step = is_overdue ? solver->step : self->overdue_step;
  return is_overdue;
}

static fsiplate_status prepare(void *owner, fp_method *method, const fsiplate_solver *solver,
                               const fp_terms *terms, fp_system **system) {
  fp_direct *self = ((fp_coupled *)method)->direct;
  const fp_sparse *structure;
  double step;
  FP_TRY(fp_coupled_create_system(owner, method, terms, system, &structure));
  (*system)->review = review;
  if (self->revision != terms->revision) {
    fp_drop(self, self->symbolic);
    fp_drop(self, self->last);
    self->symbolic = NULL;
    self->last = NULL;
    self->revision = terms->revision;
  }
  FP_TRY(fp_direct_choose(self, solver, *system, &step));
  if (self->last && self->last->step != step) {
    fp_drop(self, self->last);
    self->last = NULL;
  }
  if (step > 0 && !self->last)
    FP_TRY(factorize(self, *system, step, step == solver->step ? structure : NULL));
  if (self->last)
    FP_TRY(precondition(*system, solver, self->last));
  else
    FP_TRY(fp_coupled_precondition(*system, structure));
  if (step > 0 && !self->last)
    self->overdue_step = solver->step; /* so that it is not tried again */
  return fp_coupled_release(*system);
}

fsiplate_status fp_direct_create(void *owner, const fsiplate_problem *problem, fp_method **method) {
  FP_TRY(fp_coupled_create(owner, problem, method));
  fp_coupled *coupled = (fp_coupled *)*method;
  FP_OBJECT(coupled, coupled->direct);
  coupled->direct->method = coupled;
  coupled->base.prepare = prepare;
  return FSIPLATE_OK;
}
