/* The cell kernel for AVX-512. */
#include "fem/kernel_layout.h"

#if defined(__x86_64__)
#define CELLS fp_cells_avx512
#define WIDTH 8
#define TARGET __attribute__((target("avx512f,avx512vl,avx512dq,fma")))
#include "fem/kernel_cells.h"
#endif
