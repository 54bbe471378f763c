/* Sets of long vectors, as Krylov methods keep them. */
#ifndef FP_LINALG_KRYLOV_BASIS_H
#define FP_LINALG_KRYLOV_BASIS_H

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

/* Takes from x its parts along `count` orthonormal vectors, by modified Gram–Schmidt, and gives the
 * length of what is left. */
double fp_orthogonalize(const void *object, int64_t size, int count, double *const *vectors,
                        double *x);

#endif
