#include "linalg/blas.h"

#include <omp.h>

fp_openmp_settings fp_blas_begin(int threads) {
  const fp_openmp_settings host = {omp_get_max_threads(), omp_get_dynamic()};
  /* OpenBLAS waits for every thread that it asked for, so it must get them all. */
  const bool can_fork = omp_get_active_level() < omp_get_max_active_levels();
  omp_set_dynamic(0);
  omp_set_num_threads(can_fork ? FP_MIN(threads, omp_get_thread_limit()) : 1);
  return host;
}

void fp_blas_end(const fp_openmp_settings *host) {
  omp_set_num_threads(host->threads);
  omp_set_dynamic(host->dynamic);
}
