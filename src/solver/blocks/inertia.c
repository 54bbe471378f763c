/* An approximate inverse of a W_f that is nearly its mass matrix M. It shares a load among the
 * cells around each node, solves on each cell alone, and averages the results:
 *
 *     D⁻¹ (Σ D_c M_c⁻¹ D_c) D⁻¹,    with the diagonals D of M, and D_c of a cell's M_c.
 *
 * That leaves M eigenvalues from 1 to 3.3, where Jacobi leaves a ratio of 14. The viscous term
 * joins both D and the sum with its diagonal alone. */
#include "linalg/vector.h"
#include "solver/blocks/velocity.h"

/* These put most eigenvalues just below 1. Half or twice the first takes 30 to 40% more iterations,
 * and of the second up to 16%. */
static const double mass_gain = 0.4, viscous_gain = 0.7;

typedef struct {
  fsiplate_operator base;
  fsiplate_operator *cells;
  double *inverse_diagonal, *viscous_term, *scaled;
} cell_inverse;

FP_VECTORIZED static void average(const cell_inverse *self, int64_t first, int64_t end, double *x) {
#pragma omp simd
  for (int64_t i = first; i < end; i++)
    x[i] = self->inverse_diagonal[i] * x[i] + self->viscous_term[i] * self->scaled[i];
}

static fsiplate_status apply_cell_inverse(fsiplate_operator *op, const double *b, double *x) {
  const cell_inverse *self = (cell_inverse *)op;
  fp_multiply(op, op->rows, self->inverse_diagonal, b, self->scaled);
  FP_TRY(fp_apply(self->cells, self->scaled, x));
  FP_PARALLEL_FOR(op, op->rows)
  for (int64_t first = 0; first < op->rows; first += FP_CHUNK)
    average(self, first, FP_MIN(first + FP_CHUNK, op->rows), x);
  return FSIPLATE_OK;
}

fsiplate_status fp_velocity_invert_cells(void *owner, const fp_velocity_block *block,
                                         fsiplate_operator **inverse) {
  const fp_velocity *velocity = block->geometry;
  const fp_index size = block->fluid->rows, fluid = velocity->space->unknown_count;
  cell_inverse *self;
  FP_OPERATOR(owner, self, size, size, apply_cell_inverse);
  FP_TRY(fp_kernel_operator(self, velocity->kernel, FP_KERNEL_CELL_INVERSES,
                            (fp_stokes){.mass = mass_gain * block->coefficients.mass}, size - fluid,
                            &self->cells));
  FP_ARRAY(self, self->inverse_diagonal, size);
  FP_ARRAY(self, self->viscous_term, size);
  FP_ARRAY(self, self->scaled, size);
  for (fp_index i = 0; i < fluid; i++) {
    if (velocity->finest->kept[i])
      continue;
    self->inverse_diagonal[i] = 1 / block->diagonal[i];
    self->viscous_term[i] = viscous_gain * block->coefficients.viscosity *
                            velocity->viscous_diagonal[i] / block->diagonal[i];
  }
  *inverse = &self->base;
  return FSIPLATE_OK;
}
