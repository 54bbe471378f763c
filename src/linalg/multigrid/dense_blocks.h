/* The inverses of small diagonal blocks of a symmetric positive definite matrix. */
#ifndef FP_LINALG_MULTIGRID_DENSE_BLOCKS_H
#define FP_LINALG_MULTIGRID_DENSE_BLOCKS_H

#include "linalg/sparse.h"

enum { FP_MAX_BLOCK = 60 };

typedef struct {
  fp_object object;
  fp_index count;
  fp_index *starts, *members; /* the unknowns of each block */
  int64_t *offsets;           /* where the factor of each starts */
  float *factors;             /* the rows of L⁻¹; to round them keeps the inverse definite */
  double *scales;             /* of each inverse */
} fp_dense_blocks;

/* `block_of` has the block of each unknown, or −1. None has more than FP_MAX_BLOCK. Only entries
 * within a block are read. */
fsiplate_status fp_dense_blocks_invert(void *owner, const fp_sparse *matrix,
                                       const fp_index *block_of, fp_dense_blocks **blocks);

/* y += factor × inverse (b − c) on the blocks' unknowns. `c` may be NULL for zero. */
void fp_dense_blocks_add(const fp_dense_blocks *blocks, double factor, const double *b,
                         const double *c, double *y);

#endif
