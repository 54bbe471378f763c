/* Converged eigenpairs at one end of the spectrum of B A, by the Lanczos method. */
#ifndef FP_LINALG_KRYLOV_EIGEN_H
#define FP_LINALG_KRYLOV_EIGEN_H

#include "fsiplate/gmres.h"
#include "linalg/operator.h"

/* An eigenvalue below this fraction of the largest, or 64 ε, cannot be told from zero. */
#define FP_EIGEN_ROUNDING 0x1p-46

typedef enum { FP_SMALLEST = 1, FP_LARGEST = -1 } fp_spectrum_end;

typedef struct {
  fsiplate_operator *a, *b; /* symmetric, and positive at least semi-definite */
  fp_index rank;            /* of B; the eigenvectors lie in its range */
  double tolerance;         /* on the relative error of an eigenvalue */
  int64_t max_iterations;
  fsiplate_monitor_fn monitor; /* hears the largest such error; may be NULL */
  void *monitor_user;
  int64_t iterations; /* so far; each call adds its own */
} fp_eigenproblem;

/* Finds `count` eigenvalues, from 1 up to the rank, starting at the end of the spectrum. Each is
 * given as often as it occurs. `vectors`, unless NULL, takes the eigenvectors one after another. */
fsiplate_status fp_eigen_solve(fp_eigenproblem *problem, fp_spectrum_end end, int count,
                               double *values, double *vectors);

#endif
