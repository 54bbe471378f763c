/* Solves with a supernodal factor, on all threads. CHOLMOD's own solve is bound by the memory
 * bandwidth of one core on a large factor, and by the cost of BLAS calls on a small one. On two
 * threads this is about twice as fast, for the fluid's factor and for the plates'. */
#ifndef FP_LINALG_FACTOR_SUPERNODAL_H
#define FP_LINALG_FACTOR_SUPERNODAL_H

#include "base/context.h"

/* P A Pᵀ = L S Lᵀ, with S diagonal. Supernode s is the columns from columns[s] to columns[s + 1] of
 * L. They share the ascending rows from row_starts[s] on, which begin with those columns, and are
 * a dense block, by columns, from value_starts[s] on. The supernodes are in postorder. */
typedef struct {
  fp_index size, count;
  const int64_t *order; /* row k of P A Pᵀ is row order[k] of A */
  const int64_t *columns, *row_starts, *rows, *value_starts;
  const double *values;
  const double *middle; /* S⁻¹, or NULL for the identity */
} fp_supernodes;

/* A simplicial factor L D Lᵀ, in postorder. Column j has counts[j] entries from starts[j] on: D[j],
 * and then L below its unit diagonal. */
typedef struct {
  fp_index size;
  const int64_t *order, *starts, *counts, *rows;
  const double *values;
} fp_columns;

/* Copies the factor into arrays that `owner` holds. */
fsiplate_status fp_supernodes_from_columns(void *owner, const fp_columns *factor,
                                           fp_supernodes *nodes);

typedef struct fp_supernodal_solver fp_supernodal_solver;

/* The factor's arrays are borrowed, and must outlive the solver. */
fsiplate_status fp_supernodal_create(void *owner, const fp_supernodes *factor,
                                     fp_supernodal_solver **solver);

/* x = A⁻¹b */
void fp_supernodal_solve(const fp_supernodal_solver *self, const double *b, double *x);

#endif
