/* Direct solves with a matrix on the plates, whether or not the problem is distributed. */
#ifndef FP_MODEL_GATHER_H
#define FP_MODEL_GATHER_H

#include "linalg/operator.h"
#include "model/problem.h"

/* What names an unknown in every part that has it. */
typedef struct {
  fp_index node; /* of the fluid */
  fp_index slot; /* tells apart the unknowns at one node */
} fp_label;

/* The inverse of the sum of the parts' shares of a matrix: it takes a share of a right side to the
 * solution at this part's unknowns. The plates are small beside the fluid, so each part gathers the
 * whole matrix and factorizes it: by fp_ldl, or by fp_lu if `partners` is NULL. A problem that is
 * whole does not read the labels. */
fsiplate_status fp_invert_gathered(void *owner, const fsiplate_problem *problem,
                                   const fp_sparse *share, const fp_label *labels,
                                   const fp_index *partners, fsiplate_operator **inverse);

#endif
