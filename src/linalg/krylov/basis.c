#include "linalg/krylov/basis.h"

#include <math.h>
#include <string.h>

enum {
  LINE = 8,  /* entries in a cache line */
  TILE = 32, /* entries of each vector that fp_basis_transform holds at a time */
};

fsiplate_status fp_basis_create(void *owner, int64_t size, int count, double ***vectors) {
  /* An odd number of lines apart, the vectors do not compete for the same cache sets. */
  const int64_t stride = (((size + LINE - 1) / LINE) | 1) * LINE;
  double *entries, **starts;
  FP_ARRAY(owner, entries, stride * count);
  FP_ARRAY(owner, starts, count);
  for (int j = 0; j < count; j++)
    starts[j] = entries + j * stride;
  *vectors = starts;
  return FSIPLATE_OK;
}

int64_t fp_basis_affordable(const void *object, int64_t size, double share) {
  const fsiplate_context *context = fp_context(object);
  const double bytes = share * (double)(context->memory_limit - context->bytes);
  return (int64_t)(bytes / sizeof(double) / (double)(size + LINE));
}

FP_VECTORIZED static void transform_tile(int64_t first, int width, int count, int kept,
                                         const double *matrix, double *const *vectors) {
  double sums[FP_MAX_TRANSFORMED][TILE];
  memset(sums, 0, kept * sizeof sums[0]);
  for (int j = 0; j < count; j++) {
    double entries[TILE] = {0};
    if (width == TILE)
      memcpy(entries, vectors[j] + first, sizeof entries);
    else
      memcpy(entries, vectors[j] + first, width * sizeof(double));
    for (int k = 0; k < kept; k++) {
      const double factor = matrix[j + k * count];
#pragma omp simd simdlen(TILE)
      for (int i = 0; i < TILE; i++)
        sums[k][i] += factor * entries[i];
    }
  }
  for (int k = 0; k < kept; k++)
    memcpy(vectors[k] + first, sums[k], width * sizeof(double));
}

void fp_basis_transform(const void *object, int64_t size, int count, int kept, const double *matrix,
                        double *const *vectors) {
  FP_PARALLEL_FOR(object, size * count)
  for (int64_t first = 0; first < size; first += TILE)
    transform_tile(first, (int)FP_MIN(TILE, size - first), count, kept, matrix, vectors);
}

double fp_norm(const void *object, int64_t size, const double *weights, double *x) {
  double square;
  fp_dot_many(object, size, weights, 1, &x, x, &square);
  if (square > 0x1p-900 && isfinite(square))
    return sqrt(square);
  if (fp_find_not_finite(size, x) >= 0)
    return NAN;
  double norm = 0;
  for (int64_t i = 0; i < size; i++)
    if (x[i] != 0)
      norm = hypot(norm, weights ? sqrt(weights[i]) * x[i] : x[i]);
  return norm;
}

double fp_orthogonalize(const void *object, int64_t size, int count, double *const *vectors,
                        double *x) {
  for (int j = 0; j < count; j++)
    fp_axpby(object, size, 1, x, -fp_dot(object, size, x, vectors[j]), vectors[j], x);
  return fp_norm(object, size, NULL, x);
}
