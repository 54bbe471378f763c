/* Initial guesses for a sequence of systems B x = c with one matrix. It keeps pairs (X, Q = B X)
 * that span the latest solutions. The guess is X α, where α minimizes ‖c − Q α‖; the correction d
 * that a solver then finds joins X, and B d joins Q. Corrections, unlike the solutions themselves,
 * are far from parallel, so the normal equations for α are safe. */
#ifndef FP_LINALG_KRYLOV_RECYCLE_H
#define FP_LINALG_KRYLOV_RECYCLE_H

#include "base/context.h"

typedef struct fp_recycler {
  fp_object object;
  int64_t size;
  const double *weights; /* of the norm; borrowed, and NULL for all 1 */
  int capacity, count;
  /* X and Q. Pair number `count` is free, and the solver builds d and B d in it. */
  double **corrections, **images;
  double *alpha;

  /* Square matrices of order capacity + 1, by columns. */
  double *cholesky;  /* R, upper triangular, with RᵀR = QᵀQ */
  double *solutions; /* column j combines X into the solution that pair j came from */
  double *transform;
  double *work; /* two columns */
} fp_recycler;

fsiplate_status fp_recycler_create(void *owner, int64_t size, const double *weights, int capacity,
                                   fp_recycler **recycler);

/* Finds α, and takes Q α from c. */
void fp_recycler_project(fp_recycler *self, double *c);

/* x += X α */
void fp_recycler_add_guess(const fp_recycler *self, double *x);

/* Takes in the free pair, as the correction to the last guess. */
void fp_recycler_append(fp_recycler *self);

#endif
