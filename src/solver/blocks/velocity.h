/* The velocity block: W_f without a matrix of its size, and an approximate inverse of it with the
 * plates as a border. */
#ifndef FP_SOLVER_BLOCKS_VELOCITY_H
#define FP_SOLVER_BLOCKS_VELOCITY_H

#include "linalg/krylov/gmres.h"
#include "linalg/multigrid/multigrid.h"
#include "model/operators.h"

/* What depends on the geometry alone. The unknowns are those of `space`, then any that only the
 * border has. */
typedef struct {
  fp_object object;
  const fsiplate_problem *problem;
  const fsiplate_space *space;
  fp_kernel *kernel;
  double *mass_diagonal, *viscous_diagonal;
  const fp_index *lines; /* of the nodes, across thin cells; NULL if there are none */
  fp_level *finest;      /* has no matrix; the caller marks the border's unknowns as kept */
  /* Each is built when an inverse first needs it: */
  fp_level *linear, *border; /* the second has the kept unknowns alone */
  fp_pencil border_rows;     /* of W_f, for those */
} fp_velocity;

fsiplate_status fp_velocity_create(void *owner, const fsiplate_problem *problem,
                                   const fsiplate_space *space, fp_index size,
                                   fp_velocity **velocity);

/* How far viscosity reaches in a step: over a small part of a cell, over more of it, or so far
 * that no polynomial inverts W_f. */
typedef enum { FP_INERTIAL, FP_MIXED, FP_VISCOUS } fp_regime;

fsiplate_status fp_find_regime(const fsiplate_problem *problem, fp_coefficients coefficients,
                               fp_regime *regime);

/* The block for some coefficients. */
typedef struct {
  fp_velocity *geometry;
  fp_coefficients coefficients;
  fsiplate_operator *fluid; /* W_f */
  double *diagonal;         /* of W_f */
  fp_regime regime;
  fsiplate_operator *inverse; /* of W_f + border, roughly; set by fp_velocity_invert */
} fp_velocity_block;

fsiplate_status fp_velocity_prepare(void *owner, fp_velocity *velocity,
                                    fp_coefficients coefficients, fp_velocity_block *block);

/* `border` may be NULL if no unknown is kept. */
fsiplate_status fp_velocity_invert(void *owner, fp_velocity_block *block, const fp_sparse *border);

/* For a block in which inertia dominates, without grad-div. It is zero on the kept unknowns. */
fsiplate_status fp_velocity_invert_cells(void *owner, const fp_velocity_block *block,
                                         fsiplate_operator **inverse);

/* A GMRES for W_f alone. */
fsiplate_status fp_velocity_solver(void *owner, fp_velocity_block *block, fsiplate_gmres **solver);

/* The level of linear elements, and the aggregates below it. */
fsiplate_status fp_velocity_coarsen(void *owner, const fp_velocity *velocity, fp_level **linear);

/* The viscous and the mass term of W_f between two spaces, on the cells that `weights` has. */
fsiplate_status fp_velocity_assemble(void *owner, const fsiplate_problem *problem,
                                     const fsiplate_space *test, const fsiplate_space *trial,
                                     const double *weights, fp_pencil *terms);

#endif
