/* Groups the columns of a simplicial factor into supernodes, so that one solver serves both. */
#include "linalg/factor/supernodal.h"

#include <string.h>

/* Whether column j has the rows of the column before it, but for that one's diagonal. */
static bool continues_supernode(const fp_columns *factor, int64_t j) {
  const int64_t *starts = factor->starts, *counts = factor->counts, *rows = factor->rows;
  return j > 0 && counts[j - 1] == counts[j] + 1 && rows[starts[j - 1] + 1] == j;
}

static fsiplate_status find_supernodes(void *owner, const fp_columns *factor,
                                       fp_supernodes *nodes) {
  const int64_t *counts = factor->counts;
  const fp_index size = factor->size;
  int64_t *columns, *row_starts, *value_starts;
  FP_ARRAY(owner, columns, size + 1);
  FP_ARRAY(owner, row_starts, size + 1);
  FP_ARRAY(owner, value_starts, size + 1);
  fp_index count = 0;
  for (int64_t j = 0; j < size; j++) {
    if (!continues_supernode(factor, j)) {
      count++;
      row_starts[count] = row_starts[count - 1] + counts[j];
      value_starts[count] = value_starts[count - 1];
    }
    columns[count] = j + 1;
    value_starts[count] += counts[columns[count - 1]];
  }
  *nodes = (fp_supernodes){.size = size,
                           .count = count,
                           .columns = columns,
                           .row_starts = row_starts,
                           .value_starts = value_starts};
  return FSIPLATE_OK;
}

static fsiplate_status fill_supernodes(void *owner, const fp_columns *factor,
                                       fp_supernodes *nodes) {
  const int64_t *starts = factor->starts, *counts = factor->counts, *indices = factor->rows;
  const double *entries = factor->values;
  int64_t *order, *rows;
  double *values, *middle;
  FP_ARRAY(owner, order, nodes->size);
  FP_ARRAY(owner, middle, nodes->size);
  FP_ARRAY(owner, rows, nodes->row_starts[nodes->count]);
  FP_ARRAY(owner, values, nodes->value_starts[nodes->count]);
  for (fp_index s = 0; s < nodes->count; s++) {
    const int64_t first = nodes->columns[s], height = counts[first];
    memcpy(rows + nodes->row_starts[s], indices + starts[first], height * sizeof *rows);
    for (int64_t j = first; j < nodes->columns[s + 1]; j++) {
      double *diagonal = values + nodes->value_starts[s] + (j - first) * (height + 1);
      memcpy(diagonal, entries + starts[j], counts[j] * sizeof *values);
      middle[j] = 1 / *diagonal;
      *diagonal = 1;
    }
  }
  nodes->order = memcpy(order, factor->order, nodes->size * sizeof *order);
  nodes->rows = rows;
  nodes->values = values;
  nodes->middle = middle;
  return FSIPLATE_OK;
}

fsiplate_status fp_supernodes_from_columns(void *owner, const fp_columns *factor,
                                           fp_supernodes *nodes) {
  FP_TRY(find_supernodes(owner, factor, nodes));
  return fill_supernodes(owner, factor, nodes);
}
