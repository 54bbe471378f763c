/* Factorizing a host's operator, and looking into a matrix beforehand. */
#include "linalg/factor/factor.h"

#include <math.h>

/* Assembly in another order may leave this much between a(i, j) and a(j, i), beside √(a_ii a_jj).
 */
static const double tolerated_asymmetry = 1e-10;

static double find_entry(const fp_sparse *matrix, fp_index row, fp_index column) {
  const int64_t k = fp_sparse_find(matrix, row, column);
  return k < 0 ? 0 : matrix->values[k];
}

static fsiplate_status check_symmetric(const fp_sparse *matrix) {
  FP_SCOPE(scope, matrix);
  double *roots;
  FP_ARRAY(scope, roots, matrix->rows);
  for (fp_index i = 0; i < matrix->rows; i++)
    roots[i] = sqrt(fabs(find_entry(matrix, i, i)));
  for (fp_index i = 0; i < matrix->rows; i++)
    for (int64_t k = matrix->starts[i]; k < matrix->starts[i + 1]; k++) {
      const fp_index j = matrix->indices[k];
      const double entry = matrix->values[k], mirrored = find_entry(matrix, j, i);
      FP_REQUIRE(matrix, fabs(entry - mirrored) <= tolerated_asymmetry * roots[i] * roots[j],
                 "Cholesky needs a symmetric matrix, but entry (%d, %d) is %.12g and entry (%d, "
                 "%d) is %.12g; use the LU factorization",
                 i, j, entry, j, i, mirrored);
    }
  return FSIPLATE_OK;
}

fsiplate_status fsiplate_operator_factorize(const fsiplate_operator *op,
                                            fsiplate_factorization kind,
                                            fsiplate_operator **inverse) {
  FP_REQUIRE_HANDLE(op);
  FP_REQUIRE_ENUM(op, kind, FSIPLATE_FACTORIZATION_LU);
  FP_REQUIRE_POINTER(op, inverse);
  FP_REQUIRE(op, op->matrix, "%s: the operator is matrix-free; this needs an assembled one",
             __func__);
  FP_REQUIRE(op, op->rows == op->columns, "%s: the operator is %d by %d, but must be square",
             __func__, op->rows, op->columns);
  FP_ACTIVITY(op, FACTORIZATION);
  FP_SCOPE(scope, op);
  fsiplate_operator *factors;
  if (kind == FSIPLATE_FACTORIZATION_CHOLESKY) {
    FP_TRY(check_symmetric(op->matrix));
    FP_TRY(fp_cholesky(scope, op->matrix, &factors));
  } else {
    FP_TRY(fp_lu(scope, op->matrix, &factors));
  }
  *inverse = fp_retain(factors);
  return FSIPLATE_OK;
}
