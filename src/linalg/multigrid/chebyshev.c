#include "linalg/multigrid/chebyshev.h"

#include "linalg/krylov/lanczos.h"
#include "linalg/vector.h"

enum { LANCZOS_STEPS = 10 };

typedef struct {
  fsiplate_operator base;
  fsiplate_operator *a;
  const fp_dense_blocks *blocks;
  fsiplate_operator *inverse;
  int degree;
  double centre, radius; /* of the interval of eigenvalues */
  double *inverse_diagonal, *product, *other, *work;
} chebyshev;

/* The iterates follow x⁺ = x + momentum (x − x⁻) + gain D⁻¹ (b − A x), and x⁺ overwrites x⁻. */
typedef struct {
  double momentum, gain;
  const double *inverse_diagonal, *b, *product, *x;
  double *next;
} recurrence;

FP_VECTORIZED static void advance(recurrence r, int step, int64_t first, int64_t end) {
  // NOLINTNEXTLINE(bugprone-branch-clone): the check does not look inside OpenMP loops
  if (step == 0) {
#pragma omp simd
    for (int64_t i = first; i < end; i++)
      r.next[i] = r.gain * r.inverse_diagonal[i] * r.b[i];
  } else if (step == 1) {
#pragma omp simd
    for (int64_t i = first; i < end; i++)
      r.next[i] =
          (1 + r.momentum) * r.x[i] + r.gain * r.inverse_diagonal[i] * (r.b[i] - r.product[i]);
  } else {
#pragma omp simd
    for (int64_t i = first; i < end; i++)
      r.next[i] = r.x[i] + r.momentum * (r.x[i] - r.next[i]) +
                  r.gain * r.inverse_diagonal[i] * (r.b[i] - r.product[i]);
  }
}

/* The step's share of an operator that stands in for D⁻¹. It spoils the product. */
static fsiplate_status add_inverse(const chebyshev *self, recurrence r, int step) {
  const fp_index size = self->base.rows;
  if (step > 0)
    fp_axpby(self, size, 1, r.b, -1, self->product, self->product);
  FP_TRY(fp_apply(self->inverse, step > 0 ? self->product : r.b, self->work));
  fp_axpby(self, size, 1, r.next, r.gain, self->work, r.next);
  return FSIPLATE_OK;
}

static fsiplate_status apply_chebyshev(fsiplate_operator *op, const double *b, double *x) {
  const chebyshev *self = (chebyshev *)op;
  double *const iterates[] = {x, self->other}; /* they take turns, and the last lands in x */
  recurrence r = {.gain = 1 / self->centre,
                  .inverse_diagonal = self->inverse_diagonal,
                  .b = b,
                  .product = self->product};
  double ratio = self->radius / self->centre;
  for (int step = 0; step < self->degree; step++) {
    r.x = iterates[(self->degree - step) % 2];
    r.next = iterates[(self->degree - step + 1) % 2];
    if (step > 0) {
      FP_TRY(fp_apply(self->a, r.x, self->product));
      const double next_ratio = 1 / (2 * self->centre / self->radius - ratio);
      r.momentum = ratio * next_ratio;
      r.gain = 2 * next_ratio / self->radius;
      ratio = next_ratio;
    }
    FP_PARALLEL_FOR(op, (int64_t)4 * op->rows)
    for (int64_t first = 0; first < op->rows; first += FP_CHUNK)
      advance(r, step, first, FP_MIN(first + FP_CHUNK, op->rows));
    if (self->blocks)
      fp_dense_blocks_add(self->blocks, r.gain, b, step > 0 ? self->product : NULL, r.next);
    if (self->inverse)
      FP_TRY(add_inverse(self, r, step));
  }
  return FSIPLATE_OK;
}

fsiplate_status fp_chebyshev(void *owner, fsiplate_operator *a, fp_jacobi jacobi,
                             fp_smoothing smoothing, fsiplate_operator **inverse) {
  chebyshev *self;
  FP_OPERATOR(owner, self, a->rows, a->rows, apply_chebyshev);
  FP_TRY(fp_keep(self, self->a = a));
  FP_ARRAY(self, self->inverse_diagonal, a->rows);
  FP_ARRAY(self, self->product, a->rows);
  FP_ARRAY(self, self->other, a->rows);
  for (fp_index i = 0; i < a->rows && jacobi.diagonal; i++)
    if (!jacobi.held || !jacobi.held[i])
      self->inverse_diagonal[i] = 1 / jacobi.diagonal[i];
  if (jacobi.inverse) {
    FP_TRY(fp_keep(self, self->inverse = jacobi.inverse));
    FP_ARRAY(self, self->work, a->rows);
  }
  if (jacobi.blocks) {
    FP_TRY(fp_keep(self, self->blocks = jacobi.blocks));
    for (fp_index k = 0; k < self->blocks->starts[self->blocks->count]; k++)
      self->inverse_diagonal[self->blocks->members[k]] = 0;
  }

  /* Of degree 1 and with D⁻¹ scaled by 1, the operator is Jacobi's. */
  double smallest, largest;
  self->degree = 1;
  self->centre = 1;
  FP_TRY(fp_lanczos_estimate(a, &self->base, LANCZOS_STEPS, &smallest, &largest));
  /* The estimate is from below, and above the interval the polynomial grows fast. */
  largest *= 1.1;
  self->degree = smoothing.degree;
  self->centre = largest * (1 + 1 / smoothing.range) / 2;
  self->radius = largest - self->centre;
  *inverse = &self->base;
  return FSIPLATE_OK;
}

fsiplate_status fp_chebyshev_matrix(void *owner, const fp_sparse *a, const bool *held,
                                    fp_smoothing smoothing, fsiplate_operator **inverse) {
  FP_SCOPE(scope, owner);
  fsiplate_operator *op;
  double *diagonal;
  FP_TRY(fp_operator_from_matrix(scope, a, &op));
  FP_ARRAY(scope, diagonal, a->rows);
  fp_sparse_get_diagonal(a, diagonal);
  return fp_chebyshev(owner, op, (fp_jacobi){.diagonal = diagonal, .held = held}, smoothing,
                      inverse);
}
