/* The cell kernel two lanes wide, which every processor can run. */
#include "fem/kernel_cells.h"
