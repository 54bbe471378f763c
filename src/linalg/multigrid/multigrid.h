/* Multigrid for an elliptic matrix with a border: a term on a few unknowns that no smoother can
 * handle, such as a plate on a fluid.
 *
 * Every level keeps those unknowns. Smoothers skip them, and the coarsest level solves for them
 * exactly. So a cycle costs one solve of the border's size, and converges alike whether the border
 * is weak or dominant. The levels are built once, and serve any coefficients and border values. */
#ifndef FP_LINALG_MULTIGRID_MULTIGRID_H
#define FP_LINALG_MULTIGRID_MULTIGRID_H

#include "linalg/multigrid/chebyshev.h"

typedef struct fp_level {
  fp_object object;
  fp_index size;
  /* Both terms are symmetric, with empty rows for unknowns that only the border has. The first is
   * the elliptic one, and guides the coarsening. */
  fp_pencil matrix;
  bool *kept;
  fp_index *partners; /* for fp_ldl, among kept unknowns */
  uint8_t *kinds;     /* unknowns of different kinds are never aggregated */
  const fp_sparse *prolongation, *restriction; /* to and from the finer level, if there is one */
  struct fp_level *coarser;                    /* NULL on a level that is solved directly */
} fp_level;

/* The system on a level: first × matrix.first + second × matrix.second + border. */
typedef struct {
  double first, second;
  const fp_sparse *border; /* symmetric, with all its entries among kept unknowns */
} fp_level_terms;

/* A finest level, with no unknown kept and all of one kind. The caller fills it in. */
fsiplate_status fp_level_create(void *owner, fp_index size, fp_level **level);

/* A level below `fine`, whose matrix and kinds the caller fills in. The rows of `prolongation` for
 * kept unknowns are rows of the identity. */
fsiplate_status fp_level_coarsen(void *owner, const fp_level *fine, const fp_sparse *prolongation,
                                 fp_level **coarse);

/* Takes terms from the finer level to `coarse`. */
fsiplate_status fp_level_restrict(void *owner, const fp_level *coarse, fp_level_terms *terms);

/* Adds coarser levels by smoothed aggregation, until one is small. */
fsiplate_status fp_level_aggregate(fp_level *level);

/* One such level, without its matrix. */
fsiplate_status fp_aggregate(void *owner, const fp_level *level, fp_level **coarse);

/* One V-cycle from a level down. */
fsiplate_status fp_multigrid(void *owner, const fp_level *level, fp_level_terms terms,
                             fp_smoothing smoothing, fsiplate_operator **inverse);

/* Smooth, correct on a coarse level, and smooth again. `a` is without the border. */
fsiplate_status fp_two_level(void *owner, fsiplate_operator *a, fsiplate_operator *smoother,
                             const fp_level *coarse, fsiplate_operator *coarse_inverse,
                             fsiplate_operator **inverse);

#endif
