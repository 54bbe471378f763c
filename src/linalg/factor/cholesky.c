/* The signed factor of an assembled matrix, in double precision. */
#include "linalg/factor/factor.h"
#include "linalg/factor/ordering.h"
#include "linalg/factor/supernodal.h"

#include <float.h>

/* A pivot that is this small beside its diagonal entry is rounding error. */
static const double smallest_pivot = 16 * DBL_EPSILON;

static fsiplate_status invert(void *owner, const fp_sparse *matrix, const int64_t *order,
                              fp_pivots pivots, fsiplate_operator **inverse) {
  FP_SCOPE(scope, matrix);
  const fp_symmetric whole = {.matrix = matrix};
  fp_symbolic *symbolic;
  fp_factor *factor;
  FP_TRY(fp_analyse(scope, &whole, order, NULL, &symbolic));
  FP_TRY(fp_factorize(scope, symbolic, &whole, pivots, false, &factor));
  return fp_factor_inverse(owner, factor, inverse);
}

fsiplate_status fp_cholesky(void *owner, const fp_sparse *matrix, fsiplate_operator **inverse) {
  if (matrix->rows == 0)
    return fp_operator_identity(owner, 0, inverse);
  FP_ACTIVITY(matrix, FACTORIZATION);
  FP_SCOPE(scope, matrix);
  int64_t *order;
  double *diagonal;
  FP_ARRAY(scope, order, matrix->rows);
  FP_ARRAY(scope, diagonal, matrix->rows);
  fp_sparse_get_diagonal(matrix, diagonal);
  for (fp_index i = 0; i < matrix->rows; i++)
    diagonal[i] = FP_MAX(diagonal[i], DBL_MIN);
  FP_TRY(matrix->points ? fp_order_by_dissection(matrix, order)
                        : fp_order_by_degree(matrix, NULL, order));
  return invert(owner, matrix, order, (fp_pivots){diagonal, smallest_pivot}, inverse);
}

/* Minimum degree, with each partner that would come too late moved directly ahead. */
static fsiplate_status order_with_partners(const fp_sparse *matrix, const fp_index *partners,
                                           int64_t *order) {
  FP_SCOPE(scope, matrix);
  int64_t *by_degree;
  bool *placed;
  FP_ARRAY(scope, by_degree, matrix->rows);
  FP_ARRAY(scope, placed, matrix->rows);
  FP_TRY(fp_order_by_degree(matrix, NULL, by_degree));
  fp_index count = 0;
  for (fp_index k = 0; k < matrix->rows; k++) {
    const int64_t pair[2] = {partners[by_degree[k]], by_degree[k]};
    if (pair[0] == FP_LDL_LAST)
      continue;
    for (int m = 0; m < 2; m++)
      if (pair[m] >= 0 && !placed[pair[m]]) {
        placed[pair[m]] = true;
        order[count++] = pair[m];
      }
  }
  for (fp_index i = 0; i < matrix->rows; i++)
    if (!placed[i])
      order[count++] = i;
  return FSIPLATE_OK;
}

fsiplate_status fp_ldl(void *owner, const fp_sparse *matrix, const fp_index *partners,
                       fsiplate_operator **inverse) {
  if (matrix->rows == 0)
    return fp_operator_identity(owner, 0, inverse);
  FP_ACTIVITY(matrix, FACTORIZATION);
  FP_SCOPE(scope, matrix);
  int64_t *order;
  FP_ARRAY(scope, order, matrix->rows);
  FP_TRY(partners ? order_with_partners(matrix, partners, order)
                  : fp_order_by_degree(matrix, NULL, order));
  return invert(owner, matrix, order, (fp_pivots){0}, inverse);
}
