/* The cell kernel for AVX2. */
#include "fem/kernel_layout.h"

#if defined(__x86_64__)
#define CELLS fp_cells_avx2
#define WIDTH 4
#define TARGET __attribute__((target("avx2,fma")))
#include "fem/kernel_cells.h"
#endif
