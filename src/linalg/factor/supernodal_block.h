/* The dense arithmetic on one supernode and its front f, for supernodal.c alone. Most supernodes
 * are a few columns of a few dozen rows, so all of it is inlined, on short vectors. */
#ifndef FP_LINALG_FACTOR_SUPERNODAL_BLOCK_H
#define FP_LINALG_FACTOR_SUPERNODAL_BLOCK_H

#include "base/object.h"

#define INLINE static inline __attribute__((always_inline))

enum { GROUP = 4 }; /* rows, and columns, that pass through the registers together */

typedef double group __attribute__((vector_size(GROUP * sizeof(double)), aligned(8), may_alias));

#define GROUP_AT(pointer) (*(const group *)(pointer))

typedef struct {
  int64_t width, height;
  const double *values;      /* by columns */
  const double *reciprocals; /* of the diagonal */
  double *front;
} block;

/* f[rows] −= L[rows, columns] f[columns], for `count` columns from j and rows top to bottom. */
INLINE void subtract_columns(const block *node, int64_t j, int count, int64_t top, int64_t bottom) {
  const int64_t height = node->height;
  const double *columns = node->values + j * height;
  double *f = node->front, factors[2 * GROUP];
#pragma GCC unroll 8
  for (int k = 0; k < count; k++)
    factors[k] = f[j + k];
  int64_t i = top;
  for (; i + GROUP <= bottom; i += GROUP) {
    group sum = GROUP_AT(f + i);
#pragma GCC unroll 8
    for (int k = 0; k < count; k++)
      sum -= factors[k] * GROUP_AT(columns + k * height + i);
    *(group *)(f + i) = sum;
  }
  for (; i < bottom; i++) {
    double sum = f[i];
#pragma GCC unroll 8
    for (int k = 0; k < count; k++)
      sum -= factors[k] * columns[k * height + i];
    f[i] = sum;
  }
}

/* f[columns] −= L[rows, columns]ᵀ f[rows] */
INLINE void subtract_dots(const block *node, int64_t j, int count, int64_t top, int64_t bottom) {
  const int64_t height = node->height;
  const double *columns = node->values + j * height;
  double *f = node->front;
  group sums[2 * GROUP];
#pragma GCC unroll 8
  for (int k = 0; k < count; k++)
    sums[k] = (group){0};
  int64_t i = top;
  for (; i + GROUP <= bottom; i += GROUP) {
#pragma GCC unroll 8
    for (int k = 0; k < count; k++)
      sums[k] += GROUP_AT(columns + k * height + i) * GROUP_AT(f + i);
  }
#pragma GCC unroll 8
  for (int k = 0; k < count; k++) {
    double sum = (sums[k][0] + sums[k][2]) + (sums[k][1] + sums[k][3]);
    for (int64_t rest = i; rest < bottom; rest++)
      sum += columns[k * height + rest] * f[rest];
    f[j + k] -= sum;
  }
}

/* The same two for the columns from first to end, as many at a time as there are. */
INLINE void subtract_product(const block *node, int64_t first, int64_t end, int64_t top,
                             int64_t bottom) {
  int64_t j = first;
  for (; j + 8 <= end; j += 8)
    subtract_columns(node, j, 8, top, bottom);
  for (; j + 4 <= end; j += 4)
    subtract_columns(node, j, 4, top, bottom);
  for (; j + 2 <= end; j += 2)
    subtract_columns(node, j, 2, top, bottom);
  if (j < end)
    subtract_columns(node, j, 1, top, bottom);
}

INLINE void subtract_transposed(const block *node, int64_t first, int64_t end, int64_t top,
                                int64_t bottom) {
  int64_t j = first;
  for (; j + 8 <= end; j += 8)
    subtract_dots(node, j, 8, top, bottom);
  for (; j + 4 <= end; j += 4)
    subtract_dots(node, j, 4, top, bottom);
  for (; j + 2 <= end; j += 2)
    subtract_dots(node, j, 2, top, bottom);
  if (j < end)
    subtract_dots(node, j, 1, top, bottom);
}

/* Solves with the triangle of the rows and columns from first to end. */
INLINE void substitute_forward(const block *node, int64_t first, int64_t end) {
  double *f = node->front;
  for (int64_t start = first; start < end; start += GROUP) {
    const int64_t stop = FP_MIN(start + GROUP, end);
    for (int64_t j = start; j < stop; j++) {
      double sum = f[j];
      for (int64_t k = start; k < j; k++)
        sum -= node->values[j + k * node->height] * f[k];
      f[j] = sum * node->reciprocals[j];
    }
    if (stop < end)
      subtract_columns(node, start, GROUP, stop, end);
  }
}

/* The same with its transpose. */
INLINE void substitute_back(const block *node, int64_t first, int64_t end) {
  double *f = node->front;
  for (int64_t stop = end; stop > first; stop -= GROUP) {
    const int64_t start = FP_MAX(stop - GROUP, first);
    if (stop < end)
      subtract_transposed(node, start, stop, stop, end);
    for (int64_t j = stop - 1; j >= start; j--) {
      double sum = f[j];
      for (int64_t i = stop - 1; i > j; i--)
        sum -= node->values[i + j * node->height] * f[i];
      f[j] = sum * node->reciprocals[j];
    }
  }
}

#endif
