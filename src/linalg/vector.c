#include "linalg/vector.h"

#include <math.h>
#include <string.h>

enum {
  PIECES = 64, /* partial sums of a dot product, and so the most threads that share one */
  GROUP = 32,  /* vectors in one pass of fp_dot_many */
  LANES = 16,  /* independent sums, for the compiler to keep in vector registers */
};

void fp_zero(const void *object, int64_t size, double *x) {
  FP_PARALLEL_FOR(object, size)
  for (int64_t first = 0; first < size; first += FP_CHUNK)
    memset(x + first, 0, FP_MIN(FP_CHUNK, size - first) * sizeof *x);
}

void fp_copy(const void *object, int64_t size, const double *x, double *y) {
  FP_PARALLEL_FOR(object, size)
  for (int64_t first = 0; first < size; first += FP_CHUNK)
    memmove(y + first, x + first, FP_MIN(FP_CHUNK, size - first) * sizeof *x);
}

FP_VECTORIZED static void combine(int64_t size, double a, const double *x, double b,
                                  const double *y, double *z) {
#pragma omp simd
  for (int64_t i = 0; i < size; i++)
    z[i] = a * x[i] + b * y[i];
}

void fp_axpby(const void *object, int64_t size, double a, const double *x, double b,
              const double *y, double *z) {
  FP_PARALLEL_FOR(object, size)
  for (int64_t first = 0; first < size; first += FP_CHUNK)
    combine(FP_MIN(FP_CHUNK, size - first), a, x + first, b, y + first, z + first);
}

void fp_scale(const void *object, int64_t size, double a, const double *x, double *y) {
  fp_axpby(object, size, a, x, 0, x, y);
}

/* Four vectors at a time, so that memory has several streams to prefetch. */
FP_VECTORIZED static void add_chunk(int64_t first, int64_t end, int count, const double *factors,
                                    double *const *vectors, double *y) {
  int j = 0;
  for (; j + 4 <= count; j += 4) {
    const double *f = factors + j;
    const double *a = vectors[j], *b = vectors[j + 1], *c = vectors[j + 2], *d = vectors[j + 3];
#pragma omp simd
    for (int64_t i = first; i < end; i++)
      y[i] += f[0] * a[i] + f[1] * b[i] + f[2] * c[i] + f[3] * d[i];
  }
  for (; j < count; j++) {
    const double *a = vectors[j];
#pragma omp simd
    for (int64_t i = first; i < end; i++)
      y[i] += factors[j] * a[i];
  }
}

void fp_add_many(const void *object, int64_t size, int count, const double *factors,
                 double *const *vectors, double *y) {
  const int64_t stride = (int64_t)4 * FP_CHUNK;
  FP_PARALLEL_FOR(object, size * count)
  for (int64_t first = 0; first < size; first += stride)
    add_chunk(first, FP_MIN(first + stride, size), count, factors, vectors, y);
}

FP_VECTORIZED static double dot(int64_t size, const double *x, const double *y) {
  double sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(LANES)
  for (int64_t i = 0; i < size; i++)
    sum += x[i] * y[i];
  return sum;
}

FP_VECTORIZED static void add_four_dots(int64_t size, double *const *vectors, int64_t first,
                                        const double *x, double *sums) {
  const double *a = vectors[0] + first, *b = vectors[1] + first;
  const double *c = vectors[2] + first, *d = vectors[3] + first;
  double with_a = 0, with_b = 0, with_c = 0, with_d = 0;
#pragma omp simd reduction(+ : with_a, with_b, with_c, with_d)
  for (int64_t i = 0; i < size; i++) {
    with_a += a[i] * x[i];
    with_b += b[i] * x[i];
    with_c += c[i] * x[i];
    with_d += d[i] * x[i];
  }
  sums[0] += with_a;
  sums[1] += with_b;
  sums[2] += with_c;
  sums[3] += with_d;
}

FP_VECTORIZED static const double *weigh(int64_t size, const double *weights, const double *x,
                                         double *weighted) {
#pragma omp simd
  for (int64_t i = 0; i < size; i++)
    weighted[i] = weights[i] * x[i];
  return weighted;
}

void fp_multiply(const void *object, int64_t size, const double *x, const double *y, double *z) {
  FP_PARALLEL_FOR(object, size)
  for (int64_t first = 0; first < size; first += FP_CHUNK)
    weigh(FP_MIN(FP_CHUNK, size - first), x + first, y + first, z + first);
}

static int64_t piece_start(int64_t size, int piece) {
  return piece == PIECES ? size : size * piece / PIECES / LANES * LANES;
}

static void dot_piece(int64_t start, int64_t end, const double *weights, int count,
                      double *const *vectors, const double *x, double *sums) {
  double buffer[4 * FP_CHUNK];
  for (int64_t first = start; first < end; first += FP_COUNT(buffer)) {
    const int64_t size = FP_MIN(FP_COUNT(buffer), end - first);
    const double *weighted = weights ? weigh(size, weights + first, x + first, buffer) : x + first;
    int j = 0;
    for (; j + 4 <= count; j += 4)
      add_four_dots(size, vectors + j, first, weighted, sums + j);
    for (; j < count; j++)
      sums[j] += dot(size, vectors[j] + first, weighted);
  }
}

void fp_dot_many(const void *object, int64_t size, const double *weights, int count,
                 double *const *vectors, const double *x, double *dots) {
  const int pieces = size < (int64_t)4 * FP_CHUNK ? 1 : PIECES;
  for (int done = 0; done < count; done += GROUP) {
    const int group = FP_MIN(GROUP, count - done);
    double sums[PIECES][GROUP];
    FP_PARALLEL_FOR(object, size * group)
    for (int piece = 0; piece < pieces; piece++) {
      const int64_t end = piece + 1 == pieces ? size : piece_start(size, piece + 1);
      memset(sums[piece], 0, sizeof sums[piece]);
      dot_piece(piece_start(size, piece), end, weights, group, vectors + done, x, sums[piece]);
    }
    for (int j = 0; j < group; j++) {
      dots[done + j] = 0;
      for (int piece = 0; piece < pieces; piece++)
        dots[done + j] += sums[piece][j];
    }
  }
}

double fp_dot(const void *object, int64_t size, const double *x, const double *y) {
  double sums[PIECES], sum = 0;
  FP_PARALLEL_FOR(object, size)
  for (int piece = 0; piece < PIECES; piece++) {
    const int64_t first = piece_start(size, piece), end = piece_start(size, piece + 1);
    sums[piece] = end > first ? dot(end - first, x + first, y + first) : 0;
  }
  for (int piece = 0; piece < PIECES; piece++)
    sum += sums[piece];
  return sum;
}

void fp_sum_terms(const void *object, int64_t count, fp_term_fn add, const void *data, int width,
                  double *sums) {
  double parts[PIECES][FP_MAX_SUMS];
  FP_PARALLEL_FOR(object, 64 * count)
  for (int piece = 0; piece < PIECES; piece++) {
    double part[FP_MAX_SUMS] = {0};
    for (int64_t i = count * piece / PIECES; i < count * (piece + 1) / PIECES; i++)
      add(data, i, part);
    memcpy(parts[piece], part, sizeof part);
  }
  for (int piece = 0; piece < PIECES; piece++)
    for (int k = 0; k < width; k++)
      sums[k] += parts[piece][k];
}

int64_t fp_find_not_finite(int64_t size, const double *x) {
  for (int64_t i = 0; i < size; i++)
    if (!isfinite(x[i]))
      return i;
  return -1;
}
