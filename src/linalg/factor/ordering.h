/* Fill-reducing orderings of a square matrix with a symmetric pattern. order[k] is the unknown that
 * is eliminated k-th. METIS is avoided, as it changes the host's rand() and signal handlers. */
#ifndef FP_LINALG_FACTOR_ORDERING_H
#define FP_LINALG_FACTOR_ORDERING_H

#include "linalg/sparse.h"

/* Approximate minimum degree. Unless `stages` is NULL, the unknowns go by ascending stage. */
fsiplate_status fp_order_by_degree(const fp_sparse *matrix, const int64_t *stages, int64_t *order);

/* Nested dissection of a matrix that has points. */
fsiplate_status fp_order_by_dissection(const fp_sparse *matrix, int64_t *order);

#endif
