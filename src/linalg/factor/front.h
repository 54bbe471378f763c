/* The dense work on one supernode. Its *front* is a symmetric matrix on the supernode's rows: the
 * sum of the matrix's own entries there, and of what the children have left. To eliminate the
 * supernode's columns gives those of L, and leaves an *update* on the other rows for the parent. */
#ifndef FP_LINALG_FACTOR_FRONT_H
#define FP_LINALG_FACTOR_FRONT_H

#include "linalg/factor/supernodal.h"

/* A factorization at work. */
typedef struct {
  const fp_symmetric *matrix;
  fp_pivots wanted;
  fp_factor *factor;
  double *pivots;   /* by rank */
  double **updates; /* of each supernode, from before it is eliminated until its parent is */
} fp_elimination;

/* What one front needs while it is eliminated. */
typedef struct {
  double *columns;     /* room for fp_columns_size */
  double *scales;      /* for each row, and for those that fill up the last tile */
  fp_index *positions; /* for each rank */
  double *products;    /* FP_PRODUCT_SIZE for each thread that works on it */
} fp_front_work;

enum { FP_PRODUCT_SIZE = 256 * 128 };

/* The reals in a supernode's columns of its front, and in its update. */
int64_t fp_columns_size(const fp_supernode *node);
int64_t fp_update_size(const fp_supernode *node);

/* The result is the same for any number of `threads`. */
void fp_eliminate(const fp_elimination *self, fp_index supernode, fp_front_work work, int threads);

#endif
