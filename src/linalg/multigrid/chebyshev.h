/* Chebyshev iteration on the operator as Jacobi's method scales it, by points or by blocks: an
 * approximate inverse that is a fixed polynomial, so it is linear and needs no inner products. */
#ifndef FP_LINALG_MULTIGRID_CHEBYSHEV_H
#define FP_LINALG_MULTIGRID_CHEBYSHEV_H

#include "linalg/multigrid/dense_blocks.h"
#include "linalg/operator.h"

typedef struct {
  int degree;   /* it costs one product fewer */
  double range; /* it is best for the eigenvalues from the largest down to the largest / range */
} fp_smoothing;

/* What stands for the diagonal of A. */
typedef struct {
  const double *diagonal;
  const bool *held;              /* unknowns that stay zero, or NULL */
  const fp_dense_blocks *blocks; /* for the unknowns that have one, or NULL */
  fsiplate_operator *inverse;    /* a symmetric D⁻¹, in place of all the above; or NULL */
} fp_jacobi;

/* For a symmetric positive definite A. */
fsiplate_status fp_chebyshev(void *owner, fsiplate_operator *a, fp_jacobi jacobi,
                             fp_smoothing smoothing, fsiplate_operator **inverse);

/* The same for an assembled A. */
fsiplate_status fp_chebyshev_matrix(void *owner, const fp_sparse *a, const bool *held,
                                    fp_smoothing smoothing, fsiplate_operator **inverse);

#endif
