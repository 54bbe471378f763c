/* BLAS and LAPACK, and the threads that they run on. An OpenMP build of OpenBLAS follows the
 * calling thread's OpenMP settings, and a pthread build one count for the whole process. These are
 * set for a block, and then put back. */
#ifndef FP_LINALG_BLAS_H
#define FP_LINALG_BLAS_H

#include "base/context.h"

#include <cblas.h>
#include <lapacke.h>

typedef struct {
  int threads, dynamic;
  int pthreads; /* the count of a pthread build, or 0 if that is not to be put back */
} fp_openmp_settings;

#define FP_BLAS_THREAD_COUNT(count)                                                        \
  __attribute__((cleanup(fp_blas_end), unused)) const fp_openmp_settings fp_host_openmp_ = \
      fp_blas_begin(count)

/* Gives BLAS the context's threads to the end of the block. No callback may run inside it. */
#define FP_BLAS_THREADS(object) FP_BLAS_THREAD_COUNT(fp_threads(object))

/* The same with one thread, for small problems. Our own loops keep the context's count. */
#define FP_BLAS_SERIAL() FP_BLAS_THREAD_COUNT(1)

fp_openmp_settings fp_blas_begin(int threads);
void fp_blas_end(const fp_openmp_settings *host);

/* The threads that a factorization of so many operations can keep busy. */
static inline int fp_blas_threads_for(const void *object, double flops) {
  return flops > 2e8 ? fp_threads(object) : 1;
}

#endif
