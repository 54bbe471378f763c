/* Direct solvers. Each factorizes a square matrix, which may have no rows, and gives its inverse
 * as an operator that keeps no reference to the matrix. */
#ifndef FP_LINALG_FACTOR_FACTOR_H
#define FP_LINALG_FACTOR_FACTOR_H

#include "linalg/operator.h"

/* Of a symmetric positive definite matrix, which it refuses otherwise. */
fsiplate_status fp_cholesky(void *owner, const fp_sparse *matrix, fsiplate_operator **inverse);

enum { FP_LDL_LAST = -2 };

/* L D Lᵀ of a symmetric quasi-definite matrix. There is no pivoting, so the caller
 * says what keeps it stable: unknown partners[i], unless that is negative, is eliminated before
 * unknown i. A partner has no partner of its own. An unknown whose entry is FP_LDL_LAST is
 * eliminated after all others. */
fsiplate_status fp_ldl(void *owner, const fp_sparse *matrix, const fp_index *partners,
                       fsiplate_operator **inverse);

/* L U of any regular matrix, by UMFPACK. Its rows and columns may be in any units. */
fsiplate_status fp_lu(void *owner, const fp_sparse *matrix, fsiplate_operator **inverse);

#endif
