/* The paper's block Jacobi preconditioner: the blocks of S for p and for g. They are dense, so
 * they are formed, a column at a time, and factorized by LAPACK. */
#include "linalg/blas.h"
#include "linalg/vector.h"
#include "solver/schur/schur.h"

#include <cblas.h>
#include <lapacke.h>

enum { MAX_BLOCK = 20000 };

typedef struct {
  fp_index start, size;
  double *factor; /* by columns; the lower triangle */
} dense_block;

typedef struct {
  fsiplate_operator base;
  dense_block blocks[2];
} block_jacobi;

static fsiplate_status apply_block_jacobi(fsiplate_operator *op, const double *x, double *y) {
  const block_jacobi *self = (block_jacobi *)op;
  FP_BLAS_THREADS(op);
  fp_copy(op, op->rows, x, y);
  for (int b = 0; b < 2; b++) {
    const dense_block block = self->blocks[b];
    if (block.size == 0)
      continue;
    cblas_dtrsv(CblasColMajor, CblasLower, CblasNoTrans, CblasNonUnit, block.size, block.factor,
                block.size, y + block.start, 1);
    cblas_dtrsv(CblasColMajor, CblasLower, CblasTrans, CblasNonUnit, block.size, block.factor,
                block.size, y + block.start, 1);
  }
  return FSIPLATE_OK;
}

/* Adds the block's part of A W⁻¹ Aᵀ. */
static fsiplate_status add_term(const fp_subdomain *domain, dense_block block) {
  const fp_sparse *a = domain->constraint;
  if (a->starts[block.start + block.size] == a->starts[block.start])
    return FSIPLATE_OK;
  FP_SCOPE(scope, a);
  double *load, *response, *column;
  FP_ARRAY(scope, load, a->columns);
  FP_ARRAY(scope, response, a->columns);
  FP_ARRAY(scope, column, a->rows);
  for (fp_index j = 0, row = block.start; j < block.size; j++, row++) {
    double *target = block.factor + (int64_t)j * block.size;
    if (a->starts[row] == a->starts[row + 1])
      continue;
    fp_zero(a, a->columns, load);
    for (int64_t k = a->starts[row]; k < a->starts[row + 1]; k++)
      load[a->indices[k]] = a->values[k];
    FP_TRY(fp_apply(domain->inverse, load, response));
    fp_sparse_apply(a, response, column);
    fp_axpby(a, block.size, 1, target, 1, column + block.start, target);
  }
  return FSIPLATE_OK;
}

static fsiplate_status factorize_block(const fp_schur *schur, dense_block block) {
  const fp_cavities *cavities = schur->model->cavities;
  FP_TRY(add_term(&schur->fluid, block));
  FP_TRY(add_term(&schur->plates, block));
  for (fp_index i = 0; i < block.size && block.start == 0; i++)
    for (int64_t k = schur->compliance->starts[i]; k < schur->compliance->starts[i + 1]; k++)
      block.factor[(int64_t)i * block.size + schur->compliance->indices[k]] +=
          schur->compliance->values[k];
  for (fp_index c = 0; c < cavities->count && block.start == 0; c++)
    if (cavities->floating[c]) /* as fp_cavities_hold does for a sparse matrix */
      block.factor[(int64_t)cavities->anchors[c] * (block.size + 1)] *= 2;
  FP_ACTIVITY(schur, FACTORIZATION);
  FP_BLAS_THREADS(schur);
  if (block.size > 0 &&
      LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', block.size, block.factor, block.size) != 0)
    return FP_FAIL(schur, FSIPLATE_ERROR_SINGULAR,
                   "a diagonal block of S is not positive definite");
  return FSIPLATE_OK;
}

fsiplate_status fp_schur_block_jacobi(void *owner, const fp_schur *schur,
                                      fsiplate_operator **inverse) {
  const fp_offsets at = schur->model->offsets;
  const fp_index size = at.size - at.pressure, split = at.traction - at.pressure;
  FP_REQUIRE(schur, split <= MAX_BLOCK && size - split <= MAX_BLOCK,
             "block Jacobi forms dense blocks, of %d rows at most, but there are %d pressures and "
             "%d tractions; use the commutator",
             MAX_BLOCK, split, size - split);
  block_jacobi *self;
  FP_OPERATOR(owner, self, size, size, apply_block_jacobi);
  self->blocks[0] = (dense_block){.size = split};
  self->blocks[1] = (dense_block){.start = split, .size = size - split};
  for (int b = 0; b < 2; b++) {
    FP_ARRAY(self, self->blocks[b].factor, (int64_t)self->blocks[b].size * self->blocks[b].size);
    FP_TRY(factorize_block(schur, self->blocks[b]));
  }
  *inverse = &self->base;
  return FSIPLATE_OK;
}
