/* Multigrid for an elliptic matrix with a border: a term on a few unknowns that no smoother can
 * handle, such as a plate on a fluid.
 *
 * Those unknowns are kept as they are on every level. Smoothers leave them alone, and the direct
 * solve on the coarsest level takes the border exactly. So a cycle costs one solve of the border's
 * size, and converges alike whether the border is weak or dominant. */
#ifndef FP_LINALG_MULTIGRID_H
#define FP_LINALG_MULTIGRID_H

#include "linalg/chebyshev.h"

/* The system matrix + border. Both are symmetric. */
typedef struct {
  const fp_sparse *matrix; /* positive; its rows are empty for unknowns that only the border has */
  const fp_sparse *border; /* its entries are all among kept unknowns */
  const bool *kept;
  const fp_index *partners; /* for fp_ldl, among kept unknowns */
  const uint8_t *kinds;     /* unknowns of different kinds are never lumped together; may be NULL */
} fp_bordered;

/* The border, kept unknowns and partners on a coarser level, where the rows of `prolongation` for
 * kept unknowns are rows of the identity. The caller adds the matrix and kinds. */
fsiplate_status fp_bordered_coarsen(void *owner, const fp_bordered *fine,
                                    const fp_sparse *prolongation, fp_bordered *coarse);

/* The exact inverse. */
fsiplate_status fp_bordered_factorize(void *owner, const fp_bordered *system,
                                      fsiplate_operator **inverse);

/* One V-cycle of smoothed aggregation. */
fsiplate_status fp_multigrid(void *owner, const fp_bordered *system, fp_smoothing smoothing,
                             fsiplate_operator **inverse);

/* Smooth, correct on a coarse level, and smooth again. `a` is without the border. */
fsiplate_status fp_two_level(void *owner, fsiplate_operator *a, fsiplate_operator *smoother,
                             const fp_sparse *prolongation, fsiplate_operator *coarse,
                             fsiplate_operator **inverse);

/* The prolongation from aggregates of a system's unknowns, and the kinds of those. */
fsiplate_status fp_aggregate(void *owner, const fp_bordered *system, fp_sparse **prolongation,
                             const uint8_t **kinds);

#endif
