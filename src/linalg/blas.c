#include "linalg/blas.h"

#include <omp.h>

fp_openmp_settings fp_blas_begin(int threads) {
  fp_openmp_settings host = {omp_get_max_threads(), omp_get_dynamic(), .pthreads = 0};
  if (openblas_get_parallel() == OPENBLAS_THREAD && openblas_get_num_threads() != threads) {
    host.pthreads = openblas_get_num_threads();
    openblas_set_num_threads(threads);
  }
  /* OpenBLAS waits for every thread that it asked for, so it must get them all. */
  const bool can_fork = omp_get_active_level() < omp_get_max_active_levels();
  omp_set_dynamic(0);
  omp_set_num_threads(can_fork ? FP_MIN(threads, omp_get_thread_limit()) : 1);
  return host;
}

void fp_blas_end(const fp_openmp_settings *host) {
  if (host->pthreads > 0)
    openblas_set_num_threads(host->pthreads);
  omp_set_num_threads(host->threads);
  omp_set_dynamic(host->dynamic);
}
