/* Threaded operations on long vectors. Sums are taken over fixed pieces, in a fixed order, so no
 * result depends on the number of threads. `object` supplies the context. */
#ifndef FP_LINALG_VECTOR_H
#define FP_LINALG_VECTOR_H

#include "base/context.h"

/* Compiles a static function for each width of vector, and lets the loader choose. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12
#define FP_VECTORIZED __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define FP_VECTORIZED
#endif

/* Entries that a thread takes at a time. They stay in the first cache while several vectors pass.
 */
enum { FP_CHUNK = 512 };

void fp_zero(const void *object, int64_t size, double *x);
void fp_copy(const void *object, int64_t size, const double *x, double *y);

/* z = a x + b y, where z may be x or y. */
void fp_axpby(const void *object, int64_t size, double a, const double *x, double b,
              const double *y, double *z);

/* y = a x, where y may be x. */
void fp_scale(const void *object, int64_t size, double a, const double *x, double *y);

/* z[i] = x[i] y[i] */
void fp_multiply(const void *object, int64_t size, const double *x, const double *y, double *z);

/* y += Σ factors[j] vectors[j] */
void fp_add_many(const void *object, int64_t size, int count, const double *factors,
                 double *const *vectors, double *y);

double fp_dot(const void *object, int64_t size, const double *x, const double *y);

/* dots[j] = Σ weights[i] vectors[j][i] x[i]. NULL weights are all 1. */
void fp_dot_many(const void *object, int64_t size, const double *weights, int count,
                 double *const *vectors, const double *x, double *dots);

/* Adds term i of up to FP_MAX_SUMS sums, which costs about as much as a cell's geometry. */
typedef void (*fp_term_fn)(const void *data, int64_t i, double *sums);
enum { FP_MAX_SUMS = 3 };

/* Adds `count` terms to `width` sums. */
void fp_sum_terms(const void *object, int64_t count, fp_term_fn add, const void *data, int width,
                  double *sums);

/* The position of the first infinity or NaN, or -1. */
int64_t fp_find_not_finite(int64_t size, const double *x);

/* A number in (−1, 1) that looks random, and depends on `index` alone. */
static inline double fp_noise(uint64_t index) {
  uint64_t bits = index + 1;
  for (int round = 0; round < 3; round++) {
    bits *= UINT64_C(0x9e3779b97f4a7c15); /* 2⁶⁴ over the golden ratio */
    bits ^= bits >> 29;
  }
  return ((double)(bits >> 12) + 0.5) * 0x1p-51 - 1;
}

#endif
