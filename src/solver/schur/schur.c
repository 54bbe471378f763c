#include "solver/schur/schur.h"

#include "linalg/factor/factor.h"
#include "linalg/vector.h"

#include <math.h>

/* The inner tolerance is this fraction of the outer, down to rounding. Half or twice either leaves
 * the outer iterations and the error as they are. */
static const double inner_fraction = 1e-3, finest_inner = 1e-14;

/* Where S is singular, or nearly so, its range sums to zero over a cavity. If b is small, its
 * rounding errors would keep GMRES from its tolerance, so they are spread over the volume. Unless
 * b is deflated that holds for floating groups only, as b has to give the other levels. */
static void keep_in_range(const fp_schur *self, bool is_deflated, double *b) {
  const fp_levels *levels = self->base.levels;
  const fp_model *model = self->model;
  const fp_sparse *uniform = levels->uniform, *mean = levels->mean;
  const fp_index start = model->offsets.pressure;
  double *sums = levels->sums;
  for (fp_index c = 0; c < levels->count; c++) {
    sums[c] = 0;
    for (int64_t k = uniform->starts[c]; k < uniform->starts[c + 1]; k++)
      sums[c] += uniform->values[k] * b[uniform->indices[k] - start];
  }
  if (!is_deflated)
    fp_cavities_share(model->cavities, sums);
  for (fp_index c = 0; c < levels->count; c++)
    for (int64_t k = mean->starts[c]; k < mean->starts[c + 1]; k++)
      b[mean->indices[k] - start] -= sums[c] * mean->values[k];
}

/* The outer iteration takes an inner one for exact, and its tolerance can change at any time. */
static void follow_tolerance(const fp_schur *self) {
  if (self->inner)
    self->inner->tolerance = fmax(inner_fraction * self->outer->tolerance, finest_inner);
}

/* b = A_p W_p⁻¹ d − A_f W_f⁻¹ f − c */
static fsiplate_status eliminate(fp_system *system, const double *right_side, bool is_deflated,
                                 double *reduced_side) {
  const fp_schur *self = (fp_schur *)system;
  const fp_offsets at = self->model->offsets;
  follow_tolerance(self);
  FP_TRY(fp_apply(self->fluid.inverse, right_side, self->fluid.response));
  FP_TRY(fp_apply(self->plates.inverse, right_side + at.plates, self->plates.response));
  fp_scale(self, at.size - at.pressure, -1, right_side + at.pressure, reduced_side);
  fp_sparse_apply_add(self->plates.constraint, 1, self->plates.response, reduced_side);
  fp_sparse_apply_add(self->fluid.constraint, -1, self->fluid.response, reduced_side);
  keep_in_range(self, is_deflated, reduced_side);
  return FSIPLATE_OK;
}

/* x = W⁻¹ (load + sign Aᵀ y) */
static fsiplate_status respond(const fp_subdomain *domain, const double *load, double sign,
                               const double *y, double *x) {
  fp_copy(domain->inverse, domain->inverse->rows, load, domain->load);
  fp_sparse_apply_add(domain->transpose, sign, y, domain->load);
  return fp_apply(domain->inverse, domain->load, x);
}

static fsiplate_status substitute(fp_system *system, const double *right_side, const double *y,
                                  double *solution) {
  const fp_schur *self = (fp_schur *)system;
  const fp_offsets at = self->model->offsets;
  FP_TRY(respond(&self->fluid, right_side, 1, y, solution));
  FP_TRY(respond(&self->plates, right_side + at.plates, -1, y, solution + at.plates));
  fp_copy(self, at.size - at.pressure, y, solution + at.pressure);
  return FSIPLATE_OK;
}

typedef struct {
  fsiplate_operator base;
  const fp_schur *schur; /* which holds this */
} whole_system;

static fsiplate_status apply_system(fsiplate_operator *op, const double *x, double *b) {
  const fp_schur *self = ((whole_system *)op)->schur;
  const fp_offsets at = self->model->offsets;
  const double *motion = x + at.plates, *y = x + at.pressure;
  FP_TRY(fp_apply(self->fluid.w, x, b));
  fp_sparse_apply_add(self->fluid.transpose, -1, y, b);
  FP_TRY(fp_apply(self->plates.w, motion, b + at.plates));
  fp_sparse_apply_add(self->plates.transpose, 1, y, b + at.plates);
  fp_sparse_apply(self->plates.constraint, motion, b + at.pressure);
  fp_sparse_apply_add(self->fluid.constraint, -1, x, b + at.pressure);
  fp_sparse_apply_add(self->compliance, -1, y, b + at.pressure);
  return FSIPLATE_OK;
}

static fsiplate_status create_whole(fp_schur *self) {
  FP_SCOPE(scope, self);
  const fp_terms *terms = self->base.terms;
  const fp_offsets at = self->model->offsets;
  fp_sparse *plates;
  whole_system *whole;
  self->fluid.w = self->velocity.fluid;
  FP_TRY(fp_plates_as_published(scope, self->model->plates, terms->plates,
                                terms->coefficients.stiffness, &plates));
  FP_TRY(fp_operator_from_matrix(self, plates, &self->plates.w));
  const fp_block corner = {terms->others, -1, -at.pressure, -at.pressure}; /* all of it, here */
  FP_TRY(fp_sparse_sum(self, at.size - at.pressure, at.size - at.pressure, 1, &corner,
                       &self->compliance));
  FP_OPERATOR(self, whole, at.size, at.size, apply_system);
  whole->schur = self;
  self->base.whole = &whole->base;
  return FSIPLATE_OK;
}

static fsiplate_status invert_fluid(fp_schur *self, const fsiplate_solver *solver) {
  const fsiplate_space *u = self->model->velocity;
  fsiplate_operator **inverse = &self->fluid.inverse;
  FP_TRY(fp_solver_ask_host(self, solver, FSIPLATE_BLOCK_FLUID, u->unknown_count, inverse));
  if (*inverse)
    return FSIPLATE_OK;
  if (self->base.method->kind == FSIPLATE_METHOD_SCHUR_ITERATIVE) {
    FP_TRY(fp_velocity_solver(self, &self->velocity, &self->inner));
    FP_TRY(fp_keep(self, self->outer = solver->gmres));
    follow_tolerance(self);
    return fp_gmres_inverse(self, self->inner, inverse);
  }
  FP_SCOPE(scope, self);
  fp_sparse *matrix;
  FP_TRY(fp_assemble(scope, u, u, fp_fluid_form(self->base.terms->coefficients), &matrix));
  return fp_cholesky(self, matrix, inverse);
}

static fsiplate_status invert_plates(fp_schur *self, const fsiplate_solver *solver) {
  fsiplate_operator **inverse = &self->plates.inverse;
  FP_TRY(fp_solver_ask_host(self, solver, FSIPLATE_BLOCK_PLATE, self->plates.w->rows, inverse));
  const fsiplate_status status =
      *inverse ? FSIPLATE_OK : fp_lu(self, self->plates.w->matrix, inverse);
  if (status == FSIPLATE_ERROR_SINGULAR && self->model->plates->rigid_count > 0)
    return FP_FAIL(
        self, status,
        "nothing holds a plate that can move as a rigid body, as in so long a step its mass "
        "is lost in rounding; take shorter steps, or use the coupled method");
  return status;
}

/* A W⁻¹ Aᵀ */
static fsiplate_status compose_term(void *owner, fp_subdomain *domain) {
  fsiplate_operator *factors[] = {NULL, domain->inverse, NULL};
  FP_TRY(fp_operator_from_matrix(owner, domain->constraint, &factors[0]));
  FP_TRY(fp_operator_from_matrix(owner, domain->transpose, &factors[2]));
  FP_ARRAY(owner, domain->load, domain->inverse->rows);
  FP_ARRAY(owner, domain->response, domain->inverse->rows);
  return fp_operator_product(owner, FP_COUNT(factors), factors, &domain->term);
}

static fsiplate_status compose_complement(fp_schur *self) {
  fsiplate_operator *compliance;
  FP_TRY(compose_term(self, &self->fluid));
  FP_TRY(compose_term(self, &self->plates));
  FP_TRY(fp_operator_from_matrix(self, self->compliance, &compliance));
  FP_TRY(fp_operator_sum(self, self->plates.term, compliance, &self->elastic));
  return fp_operator_sum(self, self->fluid.term, self->elastic, &self->base.reduced);
}

static fsiplate_status prepare(void *owner, fp_method *method, const fsiplate_solver *solver,
                               const fp_terms *terms, fp_system **system) {
  const fp_coefficients coefficients = terms->coefficients;
  const fp_schur_method *geometry = (fp_schur_method *)method;
  fp_schur *self;
  FP_SYSTEM(owner, self, method, terms);
  self->model = method->problem->model;
  self->fluid = geometry->fluid;
  self->plates = geometry->plates;
  self->base.eliminate = eliminate;
  self->base.substitute = substitute;
  FP_TRY(fp_velocity_prepare(self, geometry->velocity, coefficients, &self->velocity));
  FP_TRY(create_whole(self));
  FP_TRY(invert_fluid(self, solver));
  FP_TRY(invert_plates(self, solver));
  FP_TRY(fp_levels_create(self, method->problem, coefficients, method->spread, self->plates.inverse,
                          &self->base.levels));
  FP_TRY(compose_complement(self));
  const fsiplate_status status =
      fp_schur_preconditioner(self, self, solver->preconditioner, &self->base.deflated);
  if (status == FSIPLATE_ERROR_SINGULAR)
    return FP_FAIL(self, status,
                   "the Schur complement is singular, as the mesh has too few free velocity nodes "
                   "for its pressures; refine it, or use the coupled method");
  FP_TRY(status);
  *system = &self->base;
  self->base.preconditioner = self->base.deflated;
  return solver->preconditioner == FSIPLATE_PRECONDITIONER_COMMUTATOR
             ? fp_levels_release(self, self->base.levels, true, &self->base.preconditioner)
             : FSIPLATE_OK;
}

/* A_f = [P; T] and A_p = [0; V] */
static fsiplate_status assemble_constraints(fp_schur_method *self, const fp_model *model) {
  FP_SCOPE(scope, self);
  const fp_offsets at = model->offsets;
  const fp_index size = at.size - at.pressure, split = at.traction - at.pressure;
  fp_sparse *p, *t, *v;
  FP_TRY(fp_assemble_divergence(scope, model, &p));
  FP_TRY(fp_assemble_fluid_trace(scope, model, &t));
  FP_TRY(fp_assemble_plate_trace(scope, model, &v));
  FP_TRY(fp_sparse_sum(self, size, at.plates, 2, (fp_block[]){{p, 1, 0, 0}, {t, 1, split, 0}},
                       &self->fluid.constraint));
  FP_TRY(fp_sparse_sum(self, size, at.pressure - at.plates, 1, &(fp_block){v, 1, split, 0},
                       &self->plates.constraint));
  FP_TRY(fp_sparse_transpose(self, self->fluid.constraint, &self->fluid.transpose));
  return fp_sparse_transpose(self, self->plates.constraint, &self->plates.transpose);
}

fsiplate_status fp_schur_create(void *owner, const fsiplate_problem *problem, fp_method **method) {
  const fp_model *model = problem->model;
  fp_schur_method *self;
  FP_OBJECT(owner, self);
  self->base.prepare = prepare;
  FP_TRY(
      fp_velocity_create(self, problem, model->velocity, model->offsets.plates, &self->velocity));
  FP_TRY(assemble_constraints(self, model));
  *method = &self->base;
  return fp_sparse_diagonal(self, model->offsets.size, NULL, &self->base.spread);
}
