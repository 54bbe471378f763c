/* Sets of long vectors, as Krylov methods keep them. */
#ifndef FP_LINALG_BASIS_H
#define FP_LINALG_BASIS_H

#include "linalg/vector.h"

enum { FP_MAX_TRANSFORMED = 256 };

/* `count` zeroed vectors. Those that are never written take no physical memory. */
fsiplate_status fp_basis_create(void *owner, int64_t size, int count, double ***vectors);

/* How many vectors fit in a `share` of what the memory limit has left. */
int64_t fp_basis_affordable(const void *object, int64_t size, double share);

/* V ← V T in one pass, for a `count` by `kept` matrix T, stored by columns. `kept` is at most
 * FP_MAX_TRANSFORMED. */
void fp_basis_transform(const void *object, int64_t size, int count, int kept, const double *matrix,
                        double *const *vectors);

/* √Σ weights[i] x[i]², also where the squares overflow or underflow. NULL weights are all 1. */
double fp_norm(const void *object, int64_t size, const double *weights, double *x);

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
