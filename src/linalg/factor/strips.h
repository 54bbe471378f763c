/* How a supernode's entries are stored, and the arithmetic of a substitution on them.
 *
 * Its columns are cut into *strips* of four, or fewer in the last, and each strip's rows into
 * *tiles* of four, from the diagonal down. Tiles follow each other in memory, and each is stored by
 * columns. So a substitution reads one stream of whole vectors, forward and then back, which is
 * what lets it reach the memory's bandwidth. The unit diagonal, what is above it, and the rows
 * that fill up the last tile are stored as zeros. */
#ifndef FP_LINALG_FACTOR_STRIPS_H
#define FP_LINALG_FACTOR_STRIPS_H

#include "linalg/factor/supernodal.h"

#define FP_INLINE static inline __attribute__((always_inline))

enum { FP_TILE = 4 };

typedef double fp_quad
    __attribute__((vector_size(FP_TILE * sizeof(double)), aligned(8), may_alias));

static inline int64_t fp_padded(int64_t rows) {
  return (rows + FP_TILE - 1) / FP_TILE * FP_TILE;
}

/* The entries of a supernode before the strip that starts at `column`, or all for its width. */
static inline int64_t fp_strip_start(const fp_supernode *node, int64_t column) {
  const int64_t height = fp_padded(node->height), whole = column / FP_TILE * FP_TILE;
  return whole * height - whole * (whole - FP_TILE) / 2 + (column - whole) * (height - whole);
}

/* The functions below are inlined with constants for `count` and `is_single`. */
typedef struct {
  const void *values; /* of the whole factor */
  bool is_single;
  int64_t start; /* of this strip */
  int64_t first; /* its first column and row */
  int count;     /* of its columns */
} fp_strip;

/* Sets `entries` to column k of the tile that starts at `row`. */
FP_INLINE void fp_read_tile(fp_strip strip, int64_t row, int k, fp_quad *entries) {
  const int64_t at = strip.start + (row - strip.first) * strip.count + (int64_t)FP_TILE * k;
  const float *single = (const float *)strip.values + at;
  if (strip.is_single)
    *entries = (fp_quad){single[0], single[1], single[2], single[3]};
  else
    *entries = *(const fp_quad *)((const double *)strip.values + at);
}

/* Asks for the memory that the stream reaches once that has come. */
FP_INLINE void fp_prefetch(fp_strip strip, int64_t row, int64_t direction) {
  const int64_t size = strip.is_single ? sizeof(float) : sizeof(double);
  const char *tile =
      (const char *)strip.values + size * (strip.start + (row - strip.first) * strip.count);
  __builtin_prefetch(tile + direction * 1024);
}

/* f[rows] −= L[rows, strip] f[strip], for the rows from `top` to `bottom`, below its diagonal. */
FP_INLINE void fp_strip_subtract(fp_strip strip, int64_t top, int64_t bottom, double *f) {
  double factors[FP_TILE];
#pragma GCC unroll 4
  for (int k = 0; k < strip.count; k++)
    factors[k] = f[strip.first + k];
  for (int64_t row = top; row < bottom; row += FP_TILE) {
    fp_quad sum = *(fp_quad *)(f + row), entries;
    fp_prefetch(strip, row, 1);
#pragma GCC unroll 4
    for (int k = 0; k < strip.count; k++) {
      fp_read_tile(strip, row, k, &entries);
      sum -= factors[k] * entries;
    }
    *(fp_quad *)(f + row) = sum;
  }
}

/* f[strip] −= L[rows, strip]ᵀ f[rows] */
FP_INLINE void fp_strip_subtract_transposed(fp_strip strip, int64_t top, int64_t bottom,
                                            double *f) {
  fp_quad sums[FP_TILE] = {{0}}, entries;
  for (int64_t row = bottom - FP_TILE; row >= top; row -= FP_TILE) {
    fp_prefetch(strip, row, -1);
#pragma GCC unroll 4
    for (int k = 0; k < strip.count; k++) {
      fp_read_tile(strip, row, k, &entries);
      sums[k] += entries * *(fp_quad *)(f + row);
    }
  }
#pragma GCC unroll 4
  for (int k = 0; k < strip.count; k++)
    f[strip.first + k] -= (sums[k][0] + sums[k][2]) + (sums[k][1] + sums[k][3]);
}

/* Solves with the tile on the diagonal, and then with its transpose. */
FP_INLINE void fp_strip_forward(fp_strip strip, double *f) {
  fp_quad own = *(fp_quad *)(f + strip.first), entries;
#pragma GCC unroll 4
  for (int k = 0; k < strip.count; k++) {
    fp_read_tile(strip, strip.first, k, &entries);
    own -= own[k] * entries;
  }
  *(fp_quad *)(f + strip.first) = own;
}

FP_INLINE void fp_strip_back(fp_strip strip, double *f) {
  fp_quad entries;
#pragma GCC unroll 4
  for (int k = strip.count - 1; k >= 0; k--) {
    fp_read_tile(strip, strip.first, k, &entries);
#pragma GCC unroll 4
    for (int i = FP_TILE - 1; i > k; i--)
      f[strip.first + k] -= entries[i] * f[strip.first + i];
  }
}

#endif
