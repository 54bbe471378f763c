/* The preconditioner of S where viscosity dominates, and the commutator fails. −S⁻¹ is a corner of
 * the whole system's inverse. So this is that corner of a block L D U factorization, made of the
 * coupled method's two blocks: its cycle for u, ẇ and g, and its viscous and Darcy terms for p.
 * A solve with W_f costs many cycles, so both blocks are applied more than once. */
#include "linalg/vector.h"
#include "solver/coupled/coupled.h"
#include "solver/schur/schur.h"

/* The pressure block alone leaves a condition number of 7 on cubes, and of 23 on flat cells. Degree
 * 1 takes 2.7 times the iterations, and 6 a third fewer in the same time. Half or twice the range
 * takes 10 or 29% more. */
static const fp_smoothing pressure_polynomial = {.degree = 3, .range = 15};

/* No smoother updates g, so one cycle takes 2.6 times the iterations. Four take no fewer. */
enum { CYCLES = 2 };

/* Both operators here: the Schur complement of p, and the factorization. */
typedef struct {
  fsiplate_operator base;
  fsiplate_operator *whole, *cycle;
  fsiplate_operator *pressure; /* in the second, the inverse of the first */
  fp_index split;              /* where p starts among the coupled method's unknowns */
  double *residual, *work;
} on_blocks;

static fsiplate_status set_up_blocks(on_blocks *self, const fp_system *coupled) {
  FP_TRY(fp_keep(self, coupled));
  self->whole = coupled->whole;
  self->cycle = ((const fp_triangular *)coupled->deflated)->velocity;
  self->split = self->cycle->rows;
  FP_ARRAY(self, self->residual, self->whole->rows);
  FP_ARRAY(self, self->work, self->whole->rows);
  return FSIPLATE_OK;
}

/* P A⁻¹ Pᵀ + W_g, with one cycle for A⁻¹ */
static fsiplate_status apply_complement(fsiplate_operator *op, const double *p, double *y) {
  const on_blocks *self = (on_blocks *)op;
  double *x = self->work;
  fp_zero(op, self->split, x);
  fp_copy(op, op->rows, p, x + self->split);
  FP_TRY(fp_apply(self->whole, x, self->residual));
  FP_TRY(fp_apply(self->cycle, self->residual, x));
  fp_scale(op, op->rows, -1, p, x + self->split);
  FP_TRY(fp_apply(self->whole, x, self->residual));
  fp_copy(op, op->rows, self->residual + self->split, y);
  return FSIPLATE_OK;
}

/* The residual of the negated system, which is −b − A x. */
static fsiplate_status find_residual(const on_blocks *self, const double *b, const double *x) {
  FP_TRY(fp_apply(self->whole, x, self->residual));
  fp_axpby(self, self->whole->rows, -1, b, -1, self->residual, self->residual);
  return FSIPLATE_OK;
}

/* Solves for all but p, which x gives. */
static fsiplate_status solve_motion(const on_blocks *self, const double *b, double *x) {
  fp_zero(self, self->split, x);
  for (int cycle = 0; cycle < CYCLES; cycle++) {
    FP_TRY(find_residual(self, b, x));
    FP_TRY(fp_apply(self->cycle, self->residual, self->work));
    fp_axpby(self, self->split, 1, x, 1, self->work, x);
  }
  return FSIPLATE_OK;
}

static fsiplate_status apply_factorization(fsiplate_operator *op, const double *b, double *x) {
  const on_blocks *self = (on_blocks *)op;
  double *p = x + self->split;
  fp_zero(op, self->pressure->rows, p);
  FP_TRY(solve_motion(self, b, x));
  FP_TRY(find_residual(self, b, x));
  FP_TRY(fp_apply(self->pressure, self->residual + self->split, p));
  fp_scale(op, self->pressure->rows, -1, p, p);
  return solve_motion(self, b, x);
}

static fsiplate_status create_factorization(void *owner, const fp_system *coupled,
                                            fsiplate_operator **op) {
  fsiplate_operator *block = ((const fp_triangular *)coupled->deflated)->pressure;
  on_blocks *self, *complement;
  FP_OPERATOR(owner, self, coupled->whole->rows, coupled->whole->rows, apply_factorization);
  FP_TRY(set_up_blocks(self, coupled));
  *op = &self->base;
  FP_OPERATOR(self, complement, block->rows, block->rows, apply_complement);
  FP_TRY(set_up_blocks(complement, coupled));
  return fp_chebyshev(self, &complement->base, (fp_jacobi){.inverse = block}, pressure_polynomial,
                      &self->pressure);
}

static fsiplate_status prepare_coupled(void *owner, const fp_schur *schur, fp_system **system) {
  fp_schur_method *method = (fp_schur_method *)schur->base.method;
  if (!method->coupled) {
    FP_SCOPE(scope, owner);
    fp_method *coupled;
    FP_TRY(fp_coupled_create_unjoined(scope, method->base.problem, &coupled));
    FP_TRY(fp_keep(method, coupled));
    coupled->problem = method->base.problem;
    method->coupled = coupled;
  }
  return method->coupled->prepare(owner, method->coupled, NULL, schur->base.terms, system);
}

fsiplate_status fp_schur_viscous(void *owner, const fp_schur *schur, fsiplate_operator **inverse) {
  FP_SCOPE(scope, owner);
  const fp_offsets at = schur->model->offsets;
  fp_system *coupled;
  fsiplate_operator *whole;
  fp_sparse *corner;
  FP_TRY(prepare_coupled(scope, schur, &coupled));
  FP_TRY(create_factorization(scope, coupled, &whole));
  const fp_block rows = {coupled->method->spread, 1, -at.pressure, 0}; /* of p and g */
  FP_TRY(fp_sparse_sum(scope, at.size - at.pressure, whole->rows, 1, &rows, &corner));
  return fp_operator_congruence(owner, corner, whole, inverse);
}
