/* Minimum degree orderings, by AMD and CAMD. */
#include "linalg/factor/ordering.h"

#include <amd.h>
#include <camd.h>

fsiplate_status fp_order_by_degree(const fp_sparse *matrix, const int64_t *stages, int64_t *order) {
  const int64_t entries = fp_sparse_entries(matrix);
  FP_SCOPE(scope, matrix);
  int64_t *indices;
  FP_ARRAY(scope, indices, entries);
  for (int64_t k = 0; k < entries; k++)
    indices[k] = matrix->indices[k];
  FP_TRY(fp_reserve(scope, sizeof(int64_t) * (1.2 * (double)entries + 10.0 * matrix->rows)));
  const int64_t status =
      stages ? camd_l_order(matrix->rows, matrix->starts, indices, order, NULL, NULL, stages)
             : amd_l_order(matrix->rows, matrix->starts, indices, order, NULL, NULL);
  if (status < 0)
    return FP_FAIL(matrix, FSIPLATE_ERROR_MEMORY,
                   "out of memory while ordering a matrix of %d rows; use a coarser mesh",
                   matrix->rows);
  return FSIPLATE_OK;
}
