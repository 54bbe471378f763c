/* Chebyshev iteration on the Jacobi-scaled operator: an approximate inverse that is a fixed
 * polynomial, so it is linear and needs no inner products. */
#ifndef FP_LINALG_CHEBYSHEV_H
#define FP_LINALG_CHEBYSHEV_H

#include "linalg/operator.h"

typedef struct {
  int degree;   /* it costs one product fewer */
  double range; /* it is best for the eigenvalues from the largest down to the largest / range */
} fp_smoothing;

/* For a symmetric positive definite A. Unknowns that are `held`, which may be NULL, stay zero. */
fsiplate_status fp_chebyshev(void *owner, fsiplate_operator *a, const double *diagonal,
                             const bool *held, fp_smoothing smoothing, fsiplate_operator **inverse);

/* The same for an assembled A. */
fsiplate_status fp_chebyshev_matrix(void *owner, const fp_sparse *a, const bool *held,
                                    fp_smoothing smoothing, fsiplate_operator **inverse);

#endif
