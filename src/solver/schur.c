#include "solver/schur.h"

#include "linalg/factor.h"
#include "linalg/vector.h"
#include "solver/velocity.h"

#include <math.h>

/* Where the pressure floats, S is singular, and its range sums to zero over the cavity. If b is
 * small, its rounding errors would keep GMRES from its tolerance; the anchor's row takes them. */
static void keep_in_range(const fp_model *model, double *b) {
  const fsiplate_space *p = model->pressure;
  for (fp_index c = 0; c < model->cavity_count; c++)
    if (fp_cavity_floats(&model->cavities[c]))
      b[model->cavities[c].anchor] = 0;
  for (fp_index i = 0; i < p->unknown_count; i++) {
    const fp_cavity *cavity = &model->cavities[model->vertex_cavities[p->positions[i]]];
    if (fp_cavity_floats(cavity) && i != cavity->anchor)
      b[cavity->anchor] -= b[i];
  }
}

/* The outer iteration takes an inner one for exact, and its tolerance can change at any time. */
static void follow_tolerance(const fp_schur *self) {
  if (self->inner)
    self->inner->tolerance = fmax(1e-3 * self->outer->tolerance, 1e-14);
}

/* b = A_p W_p⁻¹ d − A_f W_f⁻¹ f − c */
static fsiplate_status reduce(fp_method *method, const double *right_side, double *reduced_side) {
  const fp_schur *self = (fp_schur *)method;
  const fp_offsets at = self->problem->model->offsets;
  follow_tolerance(self);
  FP_TRY(fp_apply(self->fluid.inverse, right_side, self->fluid.response));
  FP_TRY(fp_apply(self->plates.inverse, right_side + at.displacement, self->plates.response));
  fp_scale(self, at.size - at.pressure, -1, right_side + at.pressure, reduced_side);
  fp_sparse_apply_add(self->plates.constraint, 1, self->plates.response, reduced_side);
  fp_sparse_apply_add(self->fluid.constraint, -1, self->fluid.response, reduced_side);
  keep_in_range(self->problem->model, reduced_side);
  return FSIPLATE_OK;
}

/* x = W⁻¹ (load + sign Aᵀ y) */
static fsiplate_status respond(const fp_subdomain *part, const double *load, double sign,
                               const double *y, double *x) {
  fp_copy(part->inverse, part->inverse->rows, load, part->load);
  fp_sparse_apply_add(part->transpose, sign, y, part->load);
  return fp_apply(part->inverse, part->load, x);
}

static fsiplate_status recover(fp_method *method, const double *right_side, const double *y,
                               double *solution) {
  const fp_schur *self = (fp_schur *)method;
  const fp_offsets at = self->problem->model->offsets;
  FP_TRY(respond(&self->fluid, right_side, 1, y, solution));
  FP_TRY(respond(&self->plates, right_side + at.displacement, -1, y, solution + at.displacement));
  fp_copy(self, at.size - at.pressure, y, solution + at.pressure);
  return FSIPLATE_OK;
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
  if (*inverse)
    return FSIPLATE_OK;
  FP_SCOPE(scope, self);
  fp_sparse *matrix;
  FP_TRY(
      fp_part_assemble(scope, self->problem, FSIPLATE_PART_PLATE_STEP, self->base.step, &matrix));
  return fp_lu(self, matrix, inverse);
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
  self->base.reduce = reduce;
  self->base.recover = recover;
  FP_TRY(assemble_constraints(self));
  FP_TRY(invert_fluid(self, solver));
  FP_TRY(invert_plates(self, solver));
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
