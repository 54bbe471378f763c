/* Extreme eigenvalues by the Lanczos method. */
#ifndef FP_LINALG_KRYLOV_LANCZOS_H
#define FP_LINALG_KRYLOV_LANCZOS_H

#include "linalg/operator.h"

/* Estimates the extreme eigenvalues of B A, from inside, in a fixed number of steps. A and B are
 * symmetric and positive; B may be zero on some unknowns, which then play no part. Scaling the
 * unknowns of a diagonal B, or A and B by inverse factors, does not change the result. With no
 * unknowns in play, both are 1. */
fsiplate_status fp_lanczos_estimate(fsiplate_operator *a, fsiplate_operator *b, int steps,
                                    double *smallest, double *largest);

#endif
