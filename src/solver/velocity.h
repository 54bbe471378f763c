/* An approximate inverse of W_f, with the plates as a border, that needs no matrix of its size. */
#ifndef FP_SOLVER_VELOCITY_H
#define FP_SOLVER_VELOCITY_H

#include "linalg/gmres.h"
#include "linalg/multigrid.h"
#include "model/parts.h"

/* The unknowns are those of `space`, then any that only the border has. */
typedef struct {
  const fsiplate_problem *problem;
  double step;
  const fsiplate_space *space;
  fp_bordered plates; /* without its matrix and kinds */

  /* Set by fp_velocity_prepare: */
  fp_kernel *kernel;
  fsiplate_operator *fluid;   /* W_f */
  fsiplate_operator *inverse; /* of W_f + border, roughly */
  double *diagonal;           /* of W_f */
  bool viscous; /* viscosity reaches across a cell in one step, so there are coarse levels */
} fp_velocity;

fsiplate_status fp_velocity_prepare(void *owner, fp_velocity *velocity);

/* The multigrid cycle from quadratic to linear elements and on, around a smoother. */
fsiplate_status fp_velocity_multigrid(void *owner, const fp_velocity *velocity,
                                      fsiplate_operator *smoother, fsiplate_operator **inverse);

/* A GMRES for W_f alone. */
fsiplate_status fp_velocity_solver(void *owner, const fsiplate_problem *problem, double step,
                                   fsiplate_gmres **solver);

/* Weights for fp_form: 1 for each cell that touches one of the `chosen` unknowns, else 0. */
fsiplate_status fp_cells_around(void *owner, const fsiplate_space *space, const bool *chosen,
                                const double **weights);

/* The columns of the identity, of `size` rows, that are `chosen`. */
fsiplate_status fp_choose_columns(void *owner, fp_index size, const bool *chosen,
                                  fp_sparse **columns);

#endif
