#include "solver/schur.h"

#include "linalg/factor.h"
#include "linalg/vector.h"
#include "solver/velocity.h"

#include <math.h>

/* Where S is singular, or nearly so, its range sums to zero over a cavity. If b is small, its
 * rounding errors would keep GMRES from its tolerance, so they are spread over the volume. Outside
 * refine.c that holds for floating cavities only, as b has to give the other levels. */
static void keep_in_range(const fp_schur *self, double *b) {
  const fp_levels *levels = self->base.levels;
  const fp_model *model = self->problem->model;
  const fp_sparse *uniform = levels->uniform, *mean = levels->mean;
  const fp_index start = model->offsets.pressure;
  for (fp_index c = 0; c < levels->count; c++) {
    if (!levels->are_separate && !model->cavities->floating[c])
      continue;
    double sum = 0;
    for (int64_t k = uniform->starts[c]; k < uniform->starts[c + 1]; k++)
      sum += uniform->values[k] * b[uniform->indices[k] - start];
    for (int64_t k = mean->starts[c]; k < mean->starts[c + 1]; k++)
      b[mean->indices[k] - start] -= sum * mean->values[k];
  }
}

/* The outer iteration takes an inner one for exact, and its tolerance can change at any time. */
static void follow_tolerance(const fp_schur *self) {
  if (self->inner)
    self->inner->tolerance = fmax(1e-3 * self->outer->tolerance, 1e-14);
}

/* b = A_p W_p⁻¹ d − A_f W_f⁻¹ f − c */
static fsiplate_status eliminate(fp_method *method, const double *right_side,
                                 double *reduced_side) {
  const fp_schur *self = (fp_schur *)method;
  const fp_offsets at = self->problem->model->offsets;
  follow_tolerance(self);
  FP_TRY(fp_apply(self->fluid.inverse, right_side, self->fluid.response));
  FP_TRY(fp_apply(self->plates.inverse, right_side + at.displacement, self->plates.response));
  fp_scale(self, at.size - at.pressure, -1, right_side + at.pressure, reduced_side);
  fp_sparse_apply_add(self->plates.constraint, 1, self->plates.response, reduced_side);
  fp_sparse_apply_add(self->fluid.constraint, -1, self->fluid.response, reduced_side);
  keep_in_range(self, reduced_side);
  return FSIPLATE_OK;
}

/* x = W⁻¹ (load + sign Aᵀ y) */
static fsiplate_status respond(const fp_subdomain *part, const double *load, double sign,
                               const double *y, double *x) {
  fp_copy(part->inverse, part->inverse->rows, load, part->load);
  fp_sparse_apply_add(part->transpose, sign, y, part->load);
  return fp_apply(part->inverse, part->load, x);
}

static fsiplate_status substitute(fp_method *method, const double *right_side, const double *y,
                                  double *solution) {
  const fp_schur *self = (fp_schur *)method;
  const fp_offsets at = self->problem->model->offsets;
  FP_TRY(respond(&self->fluid, right_side, 1, y, solution));
  FP_TRY(respond(&self->plates, right_side + at.displacement, -1, y, solution + at.displacement));
  fp_copy(self, at.size - at.pressure, y, solution + at.pressure);
  return FSIPLATE_OK;
}

typedef struct {
  fsiplate_operator base;
  const fp_schur *schur; /* which holds this */
} whole_system;

static fsiplate_status apply_system(fsiplate_operator *op, const double *x, double *b) {
  const fp_schur *self = ((whole_system *)op)->schur;
  const fp_offsets at = self->problem->model->offsets;
  const double *motion = x + at.displacement, *y = x + at.pressure;
  FP_TRY(fp_apply(self->fluid.step, x, b));
  fp_sparse_apply_add(self->fluid.transpose, -1, y, b);
  FP_TRY(fp_apply(self->plates.step, motion, b + at.displacement));
  fp_sparse_apply_add(self->plates.transpose, 1, y, b + at.displacement);
  fp_sparse_apply(self->plates.constraint, motion, b + at.pressure);
  fp_sparse_apply_add(self->fluid.constraint, -1, x, b + at.pressure);
  return FSIPLATE_OK;
}

static fsiplate_status create_system(fp_schur *self) {
  FP_SCOPE(scope, self);
  const fsiplate_problem *problem = self->problem;
  const fp_model *model = problem->model;
  fp_kernel *kernel;
  fp_sparse *plates;
  whole_system *system;
  FP_TRY(fp_kernel_create(scope, model->velocity, model->pressure, &kernel));
  FP_TRY(fp_kernel_operator(self, kernel, FP_KERNEL_VELOCITY,
                            fp_fluid_stokes(problem, self->base.step), 0, &self->fluid.step));
  FP_TRY(fp_part_assemble(scope, problem, FSIPLATE_PART_PLATE_STEP, self->base.step, &plates));
  FP_TRY(fp_operator_from_matrix(self, plates, &self->plates.step));
  FP_OPERATOR(self, system, model->offsets.size, model->offsets.size, apply_system);
  system->schur = self;
  self->base.system = &system->base;
  return fp_sparse_diagonal(self, model->offsets.size, NULL, &self->base.spread);
}

/* A_f = [P; T] and A_p = [0 0; V 0] */
static fsiplate_status assemble_constraints(fp_schur *self) {
  FP_SCOPE(scope, self);
  const fp_offsets at = self->problem->model->offsets;
  const fp_index size = at.size - at.pressure, split = at.traction - at.pressure;
  fp_sparse *p, *t, *v;
  FP_TRY(fp_part_assemble(scope, self->problem, FSIPLATE_PART_DIVERGENCE, 0, &p));
  FP_TRY(fp_part_assemble(scope, self->problem, FSIPLATE_PART_TRACE, 0, &t));
  FP_TRY(fp_part_assemble(scope, self->problem, FSIPLATE_PART_PLATE_TRACE, 0, &v));
  FP_TRY(fp_sparse_sum(self, size, at.displacement, 2, (fp_block[]){{p, 1, 0, 0}, {t, 1, split, 0}},
                       &self->fluid.constraint));
  return fp_sparse_sum(self, size, at.pressure - at.displacement, 1, &(fp_block){v, 1, split, 0},
                       &self->plates.constraint);
}

static fsiplate_status invert_fluid(fp_schur *self, const fsiplate_solver *solver) {
  const double step = self->base.step;
  fsiplate_operator **inverse = &self->fluid.inverse;
  FP_TRY(fp_solver_ask_host(self, solver, FSIPLATE_BLOCK_FLUID, step,
                            self->fluid.constraint->columns, inverse));
  if (*inverse)
    return FSIPLATE_OK;
  if (self->base.kind == FSIPLATE_METHOD_SCHUR_ITERATIVE) {
    FP_TRY(fp_velocity_solver(self, self->problem, step, &self->inner));
    FP_TRY(fp_keep(self, self->outer = solver->gmres));
    follow_tolerance(self);
    return fp_gmres_inverse(self, self->inner, inverse);
  }
  FP_SCOPE(scope, self);
  fp_sparse *matrix;
  FP_TRY(fp_part_assemble(scope, self->problem, FSIPLATE_PART_FLUID_STEP, step, &matrix));
  return fp_cholesky(self, matrix, inverse);
}

static fsiplate_status invert_plates(fp_schur *self, const fsiplate_solver *solver) {
  fsiplate_operator **inverse = &self->plates.inverse;
  FP_TRY(fp_solver_ask_host(self, solver, FSIPLATE_BLOCK_PLATE, self->base.step,
                            self->plates.constraint->columns, inverse));
  return *inverse ? FSIPLATE_OK : fp_lu(self, self->plates.step->matrix, inverse);
}

/* A W⁻¹ Aᵀ */
static fsiplate_status compose_term(void *owner, fp_subdomain *part) {
  fsiplate_operator *factors[] = {NULL, part->inverse, NULL};
  FP_TRY(fp_sparse_transpose(owner, part->constraint, &part->transpose));
  FP_TRY(fp_operator_from_matrix(owner, part->constraint, &factors[0]));
  FP_TRY(fp_operator_from_matrix(owner, part->transpose, &factors[2]));
  FP_ARRAY(owner, part->load, part->inverse->rows);
  FP_ARRAY(owner, part->response, part->inverse->rows);
  return fp_operator_product(owner, FP_COUNT(factors), factors, &part->term);
}

fsiplate_status fp_schur_create(void *owner, const fsiplate_solver *solver, fsiplate_method kind,
                                double step, fp_method **method) {
  fp_schur *self;
  FP_OBJECT(owner, self);
  FP_TRY(fp_keep(self, self->problem = solver->problem));
  self->base.kind = kind;
  self->base.step = step;
  self->base.eliminate = eliminate;
  self->base.substitute = substitute;
  FP_TRY(create_system(self));
  FP_TRY(assemble_constraints(self));
  FP_TRY(invert_fluid(self, solver));
  FP_TRY(invert_plates(self, solver));
  FP_TRY(fp_levels_create(self, self->problem, step, self->base.spread, self->plates.inverse,
                          &self->base.levels));
  FP_TRY(compose_term(self, &self->fluid));
  FP_TRY(compose_term(self, &self->plates));
  FP_TRY(fp_operator_sum(self, self->fluid.term, self->plates.term, &self->base.reduced));
  const fsiplate_status status =
      fp_schur_preconditioner(self, self, solver->preconditioner, &self->base.preconditioner);
  if (status == FSIPLATE_ERROR_SINGULAR)
    return FP_FAIL(self, status,
                   "the Schur complement is singular, as the mesh has too few free velocity nodes "
                   "for its pressures; refine it, or use the coupled method");
  *method = &self->base;
  return status;
}
