/* The coupled method on one part of a distributed problem. It inverts nothing: the host solves the
 * sum of the parts' systems, and builds its preconditioner from their shares.
 *
 * With the unknowns x of coupled.h, the host's are y = scale × x, and its equations are those of
 * coupled.h divided by the scale, with the sign of the pressure's turned. A field has one scale,
 * the same in all parts, so that constants stay constants for algebraic multigrid. */
#ifndef FP_SOLVER_DISTRIBUTED_DISTRIBUTED_H
#define FP_SOLVER_DISTRIBUTED_DISTRIBUTED_H

#include "solver/coupled/coupled.h"

typedef struct {
  fp_system base;
  const fp_coupled *method;
  fp_velocity_block velocity; /* not scaled */
  double velocity_scale, extra_scale, pressure_scale;
  double *mobility;          /* of each cell, scaled */
  fp_sparse *structure;      /* the plates' terms, scaled */
  fp_sparse *rows, *columns; /* diag(1/scale); the first has the pressure's sign turned */
} fp_distributed;

/* W_f and −P, scaled. */
static inline fp_stokes fp_distributed_stokes(const fp_distributed *system) {
  const fp_coefficients coefficients = system->base.terms->coefficients;
  const double square = system->velocity_scale * system->velocity_scale;
  return (fp_stokes){coefficients.mass / square, coefficients.viscosity / square,
                     -1 / (system->velocity_scale * system->pressure_scale), coefficients.grad_div};
}

/* Gives the block an inverse that the parts apply together, to their shares of a load. It is good
 * to two digits, with the plates held still. */
fsiplate_status fp_distributed_invert(void *owner, fp_velocity_block *velocity);

#endif
